//! Pellarin's L-series.

use crate::common::cases::{coefficient, prime, random_motive};
use crate::common::{self, field, motive, place};
use rand::RngExt;
use tmotive::{Character, ErrorKind, Field, Options, PellarinSeries, Place, Series};

/// The roots are in a field of degree 5, which the interpolation does not use for these sizes.
#[test]
fn roots_in_the_place_of_the_variables_give_the_series_of_a_character() {
    for seed in 0..60 {
        let mut rng = common::rng(seed);
        let field = field([2, 3, 4, 5, 13][rng.random_range(0..5)]);
        let larger = field.coefficient_field(prime(&field, 5, &mut rng).coefficients()).unwrap();
        let mut motive = random_motive(&field, &mut rng);
        if seed % 5 == 0 {
            motive = motive.direct_sum(&common::motive(field.order(), "zeta(2)")).unwrap();
        }
        let name =
            if seed % 2 == 0 { "inf".into() } else { prime(&field, rng.random_range(1..=2), &mut rng).to_string() };
        let [below, above] = [&field, &larger].map(|field| Place::parse(field, &name).unwrap());
        let count = if motive.rank() == 1 { rng.random_range(1..=2) } else { 1 };
        let precision = rng.random_range(1..8);
        let options = if seed % 7 == 0 { Options::new().goss_exponent(1, 7) } else { Options::new() };
        let series = motive.pellarin(&below, precision, count, &options).unwrap();

        let roots: Vec<u64> = (0..count).map(|_| rng.random_range(0..larger.order())).collect();
        let character =
            Character::new(&larger, &roots.iter().map(|&root| (root, 1.into())).collect::<Vec<_>>()).unwrap();
        let expected = motive.lseries_with(&above, precision, &options.character(character)).unwrap();
        let mut sums = vec![Series::new(&above, 0, &[], precision as i64).unwrap(); 200];
        for (exponents, c) in series.monomials() {
            let power = roots
                .iter()
                .zip(&exponents[1..])
                .fold(1, |power, (root, &e)| larger.mul(&power, &larger.pow(root, e as u64)));
            sums[exponents[0]] =
                (c * &Series::new(&above, 0, &[power], 1 << 20).unwrap() + &sums[exponents[0]]).unwrap();
        }
        for (n, sum) in sums.iter().enumerate() {
            assert_eq!(*sum, coefficient(&expected, n), "seed {seed}, T^{n}");
        }
        assert_eq!(serde_json::from_str::<PellarinSeries>(&serde_json::to_string(&series).unwrap()).unwrap(), series);
    }
}

/// The value is Π_(i≥1) (1 − x·u^(q^i))/(1 − u^(q^i − 1)). Its coefficient of x^e has the u^n with e digits 1 after a digit 0.
#[test]
fn the_value_of_zeta_is_pellarins_product() {
    let infinity = place(3, "inf");
    let series = motive(3, "zeta(1)").pellarin(&infinity, 100, 1, &Options::new()).unwrap();
    let numerators = ["1", "-u^3 - u^9 - u^27 - u^81", "u^12 + u^30 + u^36 + u^84 + u^90", "-u^39 - u^93"];
    let expected = (0..).zip(numerators).map(|(e, numerator)| {
        (
            vec![e],
            Series::parse(&infinity, &format!("({numerator})/((1 - u^2)*(1 - u^8)*(1 - u^26)*(1 - u^80))"), 100)
                .unwrap(),
        )
    });
    assert_eq!(series.value(), expected.collect::<Vec<_>>());
}

#[test]
fn what_is_too_large_is_refused() {
    let kind = |precision, count, options: Options| {
        motive(3, "zeta(1)").pellarin(&place(3, "inf"), precision, count, &options).unwrap_err().kind()
    };
    assert_eq!(
        [kind(1000, 12, Options::new()), kind(20, usize::MAX, Options::new()), kind(1 << 29, 2, Options::new())],
        [ErrorKind::TooLarge; 3]
    );
    assert_eq!(kind(100_000, 3, Options::new().max_memory(1 << 20)), ErrorKind::TooLarge);
    assert_eq!(kind(20, 0, Options::new()), ErrorKind::InvalidArgument);
}

#[test]
fn a_value_has_only_digits_that_a_longer_series_confirms() {
    let mut digits = 0;
    for seed in 0..60 {
        let mut rng = common::rng(seed);
        let field = field([2, 3, 4, 5][rng.random_range(0..4)]);
        let motive = if seed % 2 == 0 { random_motive(&field, &mut rng) } else { motive(field.order(), "zeta(1)") };
        let place = Place::parse(&field, ["inf", "inf", "t"][rng.random_range(0..3)]).unwrap();
        let count = if motive.rank() == 1 { rng.random_range(1..=2) } else { 1 };
        let mut point = || Series::parse(&place, &format!("(1 + u)*u^({})", rng.random_range(-4..2)), 200).unwrap();
        let points: Vec<_> = (0..count).map(|_| point()).collect();
        let value =
            |precision| motive.pellarin(&place, precision, count, &Options::new()).unwrap().evaluate(&points).unwrap();
        let [short, long] = [rng.random_range(1..30), 60].map(value);
        assert!(short.agrees_with(&long), "seed {seed}: {short}, {long}");
        digits += short.precision().min(long.precision()) - short.valuation().min(long.precision());
    }
    assert!(digits > 300, "{digits}");
}

/// Pellarin's product vanishes at x = t^(q^i) for i ≥ 1, and is 1 at x = t.
#[test]
fn the_zeros_of_pellarins_product_have_no_digits() {
    let infinity = place(3, "inf");
    let at = |series: &PellarinSeries, x| series.evaluate(&[Series::parse(&infinity, x, 400).unwrap()]);
    for precision in (1..400).step_by(7) {
        let series = motive(3, "zeta(1)").pellarin(&infinity, precision, 1, &Options::new()).unwrap();
        assert!(["t^3", "t^9", "t^27", "t^81"].into_iter().all(|x| at(&series, x).unwrap().is_zero()), "{precision}");
        assert!(at(&series, "t").unwrap().agrees_with(&Series::parse(&infinity, "1", 400).unwrap()), "{precision}");
    }
    let series = motive(3, "zeta(1)").pellarin(&infinity, 20, 1, &Options::new()).unwrap();
    let mut stored = serde_json::to_value(&series).unwrap();
    stored.as_object_mut().unwrap().remove("tail").unwrap();
    let without_tail: PellarinSeries = serde_json::from_value(stored).unwrap();
    assert_eq!((&without_tail, at(&without_tail, "1/t")), (&series, at(&series, "1/t")));
    assert!(at(&without_tail, "t").unwrap_err().to_string().contains("compute it again"));
    assert!(
        series.evaluate(&[]).is_err() && series.evaluate(&[Series::parse(&place(3, "t"), "1", 9).unwrap()]).is_err()
    );
}
