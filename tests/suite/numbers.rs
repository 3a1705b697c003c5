//! Arithmetic on numbers, zeros and characters.

use crate::common::cases::{coefficient, polynomial, random_motive, random_place};
use crate::common::{field, motive, place, rng};
use rand::RngExt;
use tmotive::{Character, LSeries, Method, Options, Place, RationalFunction, Series, Zeros};

#[test]
fn arithmetic_claims_no_digit_that_a_higher_precision_contradicts() {
    let mut rng = rng(1);
    for round in 0..300 {
        let field = field([2, 3, 4, 5][round % 4]);
        let at = if round % 40 == 0 { place(2, "t^127 + t + 1") } else { random_place(&field, &mut rng) };
        let mut number = || {
            let len = 30 * at.codes_per_digit();
            let codes: Vec<_> = (0..len).map(|_| rng.random_range(0..at.residue_field().order())).collect();
            let fine = Series::new(&at, rng.random_range(-5..5), &codes, 25).unwrap();
            [fine.clone().truncated(rng.random_range(-3..12)), fine]
        };
        let [x, y] = [number(), number()];
        let exponent = rng.random_range(-4..7);
        let results = |i: usize| {
            [&x[i] + &y[i], &x[i] - &y[i], &x[i] * &y[i], &x[i] / &y[i], x[i].pow(exponent), x[i].frobenius()]
        };
        for (rough, fine) in results(0).into_iter().zip(results(1)) {
            assert!(
                rough
                    .as_ref()
                    .map_or(x[0].is_zero() || y[0].is_zero(), |rough| fine.unwrap().truncated(rough.precision())
                        == *rough)
            );
        }
        let [x, y] = [&x[1], &y[1]];
        assert!((&(&(x * y).unwrap() / y).unwrap() - x).unwrap().is_zero());
        assert!((&x.frobenius().unwrap() - &x.pow(at.field().order() as i64).unwrap()).unwrap().is_zero());
    }
}

#[test]
fn fractions_are_reconstructed_and_other_numbers_are_not() {
    let mut rng = rng(2);
    for q in [2, 3, 9, 101].into_iter().cycle().take(60) {
        let field = field(q);
        let at = random_place(&field, &mut rng);
        let text = format!(
            "({})/({})",
            polynomial(&field, rng.random_range(0..9), &mut rng),
            polynomial(&field, rng.random_range(0..9), &mut rng)
        );
        let fraction = RationalFunction::parse(&field, &text).unwrap();
        assert_eq!(Series::expand(&at, fraction.clone(), 60).unwrap().rational().unwrap(), Some(fraction));
        let codes: Vec<_> = (0..60).map(|_| rng.random_range(0..at.residue_field().order())).collect();
        assert_eq!(Series::new(&at, 0, &codes, 60).unwrap().rational().unwrap(), None);
    }
}

#[test]
fn zeta_at_q_minus_1_is_the_period_over_t_minus_t_to_the_q() {
    for q in [2, 3, 4, 7] {
        let infinity = place(q, "inf");
        let zeta = motive(q, &format!("twist(unit, {})", q - 1)).special_value(&infinity, 400).unwrap();
        let period = Series::period(&infinity, 400).unwrap();
        let quotient = (&period / &period.parse_beside(&format!("t - t^{q}")).unwrap()).unwrap();
        assert_eq!(&quotient.truncated(400), zeta.value());
    }
}

#[test]
fn zeros_and_factors_keep_their_digits_and_divide_the_series() {
    let mut rng = rng(3);
    let mut long_sides = 0;
    for q in [2, 3, 4].into_iter().cycle().take(90) {
        let field = field(q);
        let motive = random_motive(&field, &mut rng).direct_sum(&motive(q, "dual(carlitz)")).unwrap();
        let at = random_place(&field, &mut rng);
        let [rough, fine] =
            [rng.random_range(1..9), 40].map(|digits| motive.zeros(&at, digits, 2, &Options::new()).unwrap());
        assert_eq!(serde_json::from_str::<Zeros>(&serde_json::to_string(&rough).unwrap()).unwrap(), rough);
        let series = motive.lseries(&at, 600).unwrap();
        for (rough, fine) in rough.sides().iter().zip(fine.sides()) {
            long_sides += usize::from(fine.length > 1);
            assert!(rough.factor.iter().zip(&fine.factor).all(|(a, b)| b.clone().truncated(a.precision()) == *a));
            assert!(
                fine.zero
                    .iter()
                    .all(|zero| zero.precision() == zero.valuation() + 40 && series.evaluate(zero).unwrap().is_zero())
            );
            let mut rest = series.coefficients().to_vec();
            while rest.len() > fine.length {
                let ratio = (&rest.pop().unwrap() / &fine.factor[fine.length]).unwrap();
                for (a, c) in rest.iter_mut().rev().zip(fine.factor[..fine.length].iter().rev()) {
                    *a = (&*a - &(&ratio * c).unwrap()).unwrap();
                }
            }
            assert!(rest.iter().all(Series::is_zero), "{motive} at {at}");
        }
    }
    assert!(long_sides > 10);
    let all = motive(3, "carlitz^5").zeros(&place(3, "inf"), 5, 9, &Options::new()).unwrap();
    assert!(all.is_complete() && all.sides().len() == 1);
}

fn product(a: &LSeries, b: &LSeries, n: usize) -> Series {
    let terms = (0..=n).map(|i| (&coefficient(a, i) * &coefficient(b, n - i)).unwrap());
    terms.reduce(|sum, term| (&sum + &term).unwrap()).unwrap()
}

/// Multiplication by w − θ on F_3(w) is a matrix over F_3[θ], whose motive has χ(𝔭) = 𝔭(w) and its conjugate.
#[test]
fn conjugate_characters_multiply_to_the_series_of_their_motive() {
    let mut rng = rng(4);
    let f9 = field(3).coefficient_field(&[1, 0, 1]).unwrap();
    let both = motive(3, "[[-theta, 1], [-1, -theta]]");
    for round in 0..60 {
        let motive = random_motive(&field(3), &mut rng);
        // Each pair is one completion: at t − w the root a is w.
        let (above, below) = [("inf", "inf"), ("t + 1", "t + 1"), ("t - w", "t^2 + 1")][round % 3];
        let mut options = Options::new().method([Method::Matrix, Method::Recurrence][round % 2]);
        options = options.goss_exponent(if round % 5 == 0 { 7 } else { 0 }, 2);
        let above = Place::parse(&f9, above).unwrap();
        let twisted = |text| {
            motive.lseries_with(&above, 60, &options.clone().character(Character::parse(&f9, text).unwrap())).unwrap()
        };
        let [first, second] = ["w:1", "w:3"].map(twisted);
        assert_eq!(serde_json::from_str::<LSeries>(&serde_json::to_string(&first).unwrap()).unwrap(), first);
        let whole = motive.tensor(&both).unwrap().lseries_with(&place(3, below), 60, &options).unwrap();
        // The maximal model of the tensor product may differ at the conductor.
        if motive.has_good_reduction(place(3, "t^2 + 1").prime().unwrap()).unwrap() {
            for n in 0..8 {
                let found = product(&first, &second, n);
                let expected = coefficient(&whole, n).truncated(found.precision());
                assert_eq!((found.valuation(), found.digits()), (expected.valuation(), expected.digits()), "{motive}");
            }
        }
    }
}

#[test]
fn an_exact_series_with_a_character_is_the_approximate_one() {
    let f8 = field(2).coefficient_field(&[1, 1, 0, 1]).unwrap();
    let options = Options::new().character(Character::parse(&f8, "w:3, 0:1").unwrap());
    let motive = motive(2, "[[theta^2 + theta + 1]] * carlitz^3");
    for text in ["inf", "t + 1", "t + w", "t + w + 1", "t^2 + t + 1"] {
        let at = Place::parse(&f8, text).unwrap();
        let exact = motive.lpolynomial_with(&at, &options).unwrap();
        let series = motive.lseries_with(&at, 50, &options).unwrap();
        let expanded = exact.coefficients().iter().map(|c| Series::expand(&at, c.clone(), 50).unwrap());
        assert!(expanded.eq(series.coefficients().iter().cloned()), "{text}");
    }
    assert!(Place::parse(&f8, "t^3 + t + 1").unwrap_err().to_string().contains("such as t + w"));
    assert_eq!(Character::parse(&field(2), "w:1").unwrap_err().remedy(), Some(&tmotive::Remedy::Extension));
}

#[test]
fn an_integer_exponent_that_makes_a_polynomial_gives_all_its_zeros() {
    let zeros = |q, text, at, y: i32, count| {
        motive(q, text).zeros(&place(q, at), 6, count, &Options::new().goss_exponent(y, 1)).unwrap()
    };
    let count_of = |zeros: &tmotive::Zeros| zeros.sides().iter().map(|side| side.length).sum::<usize>();
    for (q, text, y) in [
        (3, "unit", -5),
        (3, "unit", -26),
        (3, "unit", -1),
        (2, "zeta(2) + unit", -9),
        (4, "carlitz^9", 2),
        (3, "twist([[t, 1], [theta, 1]], 1)", -4),
        (3, "dual(drinfeld(theta, theta^9, theta^8))", -3),
    ] {
        // At infinity this is the L-polynomial of the twist, with T scaled.
        let polynomial = motive(q, text).twist(y).unwrap().lpolynomial(&place(q, "inf")).unwrap();
        let found = zeros(q, text, "inf", y, 1000);
        assert!(found.is_complete() && count_of(&found) + 1 == polynomial.coefficients().len(), "{text}, {y}");
        let sides = found.sides().len();
        assert!(sides == 0 || zeros(q, text, "inf", y, sides) == found);
        assert!(sides <= 1 || !zeros(q, text, "inf", y, sides - 1).is_complete());
        for at in ["t + 1", "t^3 + t^2 + 2*t + 1"].into_iter().filter(|&at| q == 3 || at == "t + 1") {
            let long = motive(q, text).lseries_with(&place(q, at), 3000, &Options::new().goss_exponent(y, 1)).unwrap();
            let found = zeros(q, text, at, y, 1000);
            assert!(found.is_complete() && count_of(&found) + 1 == long.coefficients().len(), "{text}, {y} at {at}");
        }
    }
    assert_eq!(count_of(&zeros(3, "unit", "inf", 1 - 3i32.pow(7), 9)), 7);
    assert!(!zeros(3, "zeta(2)", "inf", -1, 2).is_complete() && !zeros(3, "unit", "t", 1, 2).is_complete());
}

#[test]
fn a_number_is_read_back_at_the_precision_that_its_text_has() {
    for name in ["inf", "t + 1", "t^2 + 1"] {
        let place = place(3, name);
        for text in ["1/(t^2 + t + 2)", "1/u^3", "0"] {
            let x = Series::parse(&place, text, 9).unwrap();
            assert_eq!(Series::parse(&place, &x.to_string(), 50).unwrap(), x);
            assert_eq!(Series::parse(&place, &x.to_string(), 4).unwrap(), x.clone().truncated(4));
            assert_eq!(Series::parse(&place, "1/(1 + u)", 50).unwrap().parse_beside(&x.to_string()).unwrap(), x);
        }
        let long = Series::parse(&place, "1/(t^9 + t + 2)", 20_000).unwrap();
        assert!(Series::parse(&place, &long.to_string(), 30_000).unwrap() == long);
        let value = |point| motive(3, "zeta(1)").evaluate_expression(&place, point, 30, &Options::new()).unwrap();
        let rough = value("1/u + O(u^6)");
        assert!(rough.agrees_with(&value("1/u + u^6")) && (1..30).contains(&rough.precision()), "{rough}");
        for text in ["O(u)*(u)", "1 - O(u)", "2*O(u)", "O(u) + O(u)", "1/(1 + O(u))", "1 + O()"] {
            assert!(Series::parse(&place, text, 9).is_err(), "{text}");
        }
    }
}
