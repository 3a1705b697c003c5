//! Linear relations between numbers, and numbers over F_q beside those over F_q(w).

use crate::common::cases::{polynomial, random_place};
use crate::common::{self, field, motive, place};
use rand::{Rng, RngExt};
use tmotive::{Latex, Options, Place, Polynomial, Relation, Relations, Series};

fn random_number(place: &Place, valuation: i64, precision: i64, rng: &mut impl Rng) -> Series {
    let codes: Vec<_> = (valuation..precision).map(|_| rng.random_range(0..place.residue_field().order())).collect();
    Series::new(place, valuation, &codes, precision).unwrap()
}

#[test]
fn a_planted_relation_is_found_and_random_numbers_have_none() {
    for seed in 0..40 {
        let mut rng = common::rng(seed);
        let field = field([2, 3, 4, 101][rng.random_range(0..4)]);
        let place = random_place(&field, &mut rng);
        let count = rng.random_range(1..5);
        let mut numbers: Vec<_> =
            (0..count).map(|_| random_number(&place, rng.random_range(-3..4), 300, &mut rng)).collect();
        let none = Series::relation(&numbers).unwrap();
        assert!(
            none.coefficients().is_none() && none.least_degree() >= 270 * place.degree() / count,
            "seed {seed}: {none}"
        );

        let factors: Vec<_> = (0..count).map(|_| polynomial(&field, rng.random_range(0..20), &mut rng)).collect();
        let mut minus_sum = Series::new(&place, 0, &[], 300).unwrap();
        for (p, x) in factors.iter().zip(&numbers) {
            minus_sum = minus_sum.minus(&x.times(&Series::expand(&place, p.clone(), 400).unwrap()).unwrap()).unwrap();
        }
        numbers.insert(0, minus_sum);
        let found = Series::relation(&numbers).unwrap();
        let expected = [vec![Polynomial::new(&field, &[1]).unwrap()], factors].concat();
        assert_eq!(found.coefficients(), Some(&expected[..]), "seed {seed}");
        assert_eq!(Some(found.least_degree()), expected.iter().filter_map(Polynomial::degree).max(), "seed {seed}");
        assert!((150..310).contains(&found.spare_digits()), "seed {seed}: {found}");
    }
}

#[test]
fn digits_that_only_a_small_number_hides_confirm_nothing() {
    let mut rng = common::rng(1);
    let infinity = place(3, "inf");
    let numbers = [0, 90, 90].map(|valuation| random_number(&infinity, valuation, 100, &mut rng));
    assert_eq!(Series::relation(&numbers).unwrap().coefficients(), None);
    let beyond = [random_number(&infinity, 0, 50, &mut rng), random_number(&infinity, 60, 100, &mut rng)];
    assert_eq!(
        Series::relation(&beyond).unwrap().to_string(),
        "the digits are too few to show a relation, or to exclude one"
    );
    let many: Vec<_> = (0..60).map(|_| random_number(&infinity, 0, 50, &mut rng)).collect();
    assert_eq!(Series::relation(&many).unwrap().coefficients(), None);
    assert!(Series::relation(&[]).is_err());
    assert!(Series::relation(&[numbers[0].clone(), random_number(&place(3, "t"), 0, 9, &mut rng)]).is_err());
}

#[test]
fn a_number_over_the_constants_mixes_with_one_at_a_place_above() {
    let large = "t^67 + t^2 + 2";
    let f9 = field(3).coefficient_field(&[1, 0, 1]).unwrap();
    for (below, above) in
        [("inf", "inf"), ("t + 1", "t + 1"), ("t^2 + 1", "t + w"), ("t^3 + 2*t + 1", "t^3 + 2*t + 1"), (large, large)]
    {
        let above = Place::parse(&f9, above).unwrap();
        let x = Series::parse(&place(3, below), "1/(t^4 + t + 2)", 12).unwrap();
        let y = Series::parse(&above, "w + t^2", 12).unwrap();
        assert!(
            (&x * &y).unwrap().agrees_with(&Series::parse(&above, "(w + t^2)/(t^4 + t + 2)", 12).unwrap()),
            "{below}"
        );
        assert!(
            (&y / &x - &x)
                .unwrap()
                .agrees_with(&Series::parse(&above, "(w + t^2)*(t^4 + t + 2) - 1/(t^4 + t + 2)", 12).unwrap())
        );
        assert!(x.agrees_with(&(&x + &y - &y).unwrap()) && !x.agrees_with(&y));
    }
    let elsewhere = motive(3, "zeta(1)").special_value(&place(3, "t"), 5).unwrap();
    assert!((elsewhere.value() + &Series::parse(&Place::parse(&f9, "t + w").unwrap(), "w", 5).unwrap()).is_err());
}

#[test]
fn no_approximation_of_zeta_is_strong_and_the_precision_that_is_named_refutes_it() {
    for (q, at) in [(2, "inf"), (3, "inf"), (3, "t"), (3, "t^2 + 1"), (5, "inf"), (9, "inf"), (101, "inf")] {
        let place = place(q, at);
        let numbers = |precision: usize| {
            let zeta = motive(q, "zeta(1)").special_value(&place, precision).unwrap();
            [zeta.value().clone(), Series::parse(&place, "1", precision).unwrap()]
        };
        let mut candidates = 0;
        for precision in (20..=400).step_by(10).chain([q as usize]) {
            let [zeta, one] = numbers(precision);
            let of_fraction = zeta.rational().unwrap().map(|fraction| Relation::of_fraction(&zeta, &fraction).unwrap());
            let found = Series::relation(&[zeta, one]).unwrap();
            for candidate in of_fraction.iter().chain([&found]).filter(|relation| relation.coefficients().is_some()) {
                let testing = candidate.strong_precision().expect("it is not strong");
                let caution = format!("this may be a mere approximation: check it at precision {testing}");
                assert!(!candidate.is_strong() && candidate.to_string().starts_with(&caution));
                assert!(candidate.latex().to_string().starts_with(&format!(r"\text{{{caution}")));
                let refuted = candidate.check(&numbers(testing as usize)).unwrap();
                assert_eq!(refuted.to_string(), "the relation is false (proved)", "q = {q}, precision {precision}");
                candidates += 1;
            }
        }
        assert!(candidates > 0 || q == 2 || at != "inf", "q = {q}");
    }
}

#[test]
fn a_true_relation_is_strong_from_the_precision_that_is_named() {
    for at in ["inf", "t", "t^2 + 2"] {
        let place = place(5, at);
        let numbers =
            |precision| ["(t^9 + 1)/(t^12 + 2*t^3)", "t"].map(|text| Series::parse(&place, text, precision).unwrap());
        let weak = Series::relation(&numbers(50)).unwrap();
        let precision = weak.strong_precision().unwrap() as usize;
        let [short, long] = [precision - 1, precision].map(|precision| weak.check(&numbers(precision)).unwrap());
        assert_eq!([weak.is_strong(), short.is_strong(), long.is_strong()], [false, false, true], "{at}");
        assert_eq!(long.coefficients(), weak.coefficients());
        assert!(
            Series::relation(&numbers(precision)).unwrap().is_strong() && !long.to_string().contains("approximation")
        );
        for relation in [&weak, &long] {
            assert_eq!(serde_json::from_str::<Relation>(&serde_json::to_string(relation).unwrap()).unwrap(), *relation);
        }
        assert!(weak.check(&numbers(50)[..1]).is_err());
        assert!(weak.check(&["1", "t"].map(|text| Series::parse(&common::place(3, "t"), text, 9).unwrap())).is_err());
    }
}

#[test]
fn a_stored_relation_gets_its_strength() {
    let stored = include_str!("../stored/results-3.jsonl")
        .lines()
        .filter_map(|line| serde_json::from_str::<Relation>(line).ok());
    let verdicts: Vec<_> =
        stored.map(|relation| (relation.is_strong(), relation.to_string().contains("approximation"))).collect();
    assert_eq!(verdicts, [(true, false), (false, true), (false, false)]);
}

#[test]
fn a_basis_spans_the_planted_relations_and_does_not_depend_on_the_precision() {
    for seed in 0..60 {
        let mut rng = common::rng(seed);
        let field = field([2, 3, 4, 101][rng.random_range(0..4)]);
        let place = random_place(&field, &mut rng);
        let dimension = rng.random_range(1..4);
        let free: Vec<_> = (0..dimension).map(|_| random_number(&place, 0, 500, &mut rng)).collect();
        let mut numbers = free.clone();
        for _ in 0..rng.random_range(0..5) {
            let mut sum = Series::new(&place, 0, &[], 500).unwrap();
            for x in &free {
                let factor = Series::expand(&place, polynomial(&field, rng.random_range(0..9), &mut rng), 600).unwrap();
                sum = (&factor * x + &sum).unwrap();
            }
            numbers.insert(rng.random_range(0..=numbers.len()), sum);
        }
        let found = Series::relations(&numbers, &Options::new()).unwrap();
        assert_eq!(found.basis().len(), numbers.len() - dimension, "seed {seed}: {found}");
        assert!(found.further_degree() >= Some(400 / numbers.len()), "seed {seed}: {found}");
        let shorter: Vec<_> = numbers.iter().map(|x| x.clone().truncated(300)).collect();
        let again = Series::relations(&shorter, &Options::new()).unwrap();
        assert_eq!(again.basis().len(), found.basis().len(), "seed {seed}");
        for (relation, same) in found.basis().iter().zip(again.basis()) {
            assert_eq!(relation.coefficients(), same.coefficients(), "seed {seed}");
            assert_eq!(same.check(&numbers).unwrap().is_strong(), relation.is_strong(), "seed {seed}");
        }
        assert_eq!(serde_json::from_str::<Relations>(&serde_json::to_string(&found).unwrap()).unwrap(), found);
    }
}

/// Each of the 39 relations has more coefficients than there are digits, but few that are free.
#[test]
fn many_multiples_of_one_number_have_all_their_relations() {
    let mut rng = common::rng(2);
    let infinity = place(3, "inf");
    let x = random_number(&infinity, 0, 600, &mut rng);
    let mut numbers = vec![x.clone(); 39];
    numbers.push((&x * &Series::parse(&infinity, "1/(t^50 + t + 1)", 700).unwrap()).unwrap());
    let found = Series::relations(&numbers, &Options::new()).unwrap();
    assert_eq!((found.basis().len(), found.basis()[38].least_degree()), (39, 50));
}

#[test]
fn a_basis_marks_approximations_and_leaves_them_out_of_the_dimension() {
    let infinity = place(3, "inf");
    let zeta = motive(3, "zeta(1)").special_value(&infinity, 39).unwrap().value().clone();
    let number = |text| Series::parse(&infinity, text, 39).unwrap();
    let found = Series::relations(&[zeta, number("1")], &Options::new()).unwrap();
    assert_eq!((found.basis().len(), found.dimension()), (1, 2));
    assert!(found.to_string().starts_with("(this may be a mere approximation: check it at precision 75)   (t^12"));
    assert!(found.latex().to_string().contains("mere approximation"));
    let zeros = Series::relations(&[number("0"), number("0")], &Options::new()).unwrap();
    assert_eq!((zeros.dimension(), zeros.further_degree()), (0, None));
    assert!(Series::relations(&[], &Options::new()).is_err());
}

/// The relations with the first number hold for 40 digits only, and so does their difference, which later digits refute.
#[test]
fn a_basis_holds_no_relation_that_a_known_digit_refutes() {
    for seed in 0..40 {
        let mut rng = common::rng(seed);
        let place = random_place(&field(3), &mut rng);
        let x = random_number(&place, 0, 200, &mut rng);
        let near = (&x + &random_number(&place, 60, 200, &mut rng)).unwrap();
        let mut numbers = [x.clone().truncated(40), x, near];
        numbers.rotate_left(seed as usize % 3);
        let found = Series::relations(&numbers, &Options::new()).unwrap();
        assert!(
            found.basis().iter().all(|relation| relation.check(&numbers).unwrap().coefficients().is_some()),
            "seed {seed}"
        );
        assert!(found.basis().len() == 2 || found.further_degree() == Some(0), "seed {seed}: {found}");
    }
}
