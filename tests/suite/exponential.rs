//! The exponential and the logarithm of Drinfeld modules, and the unit.

use crate::common::cases::{polynomial, random_place};
use crate::common::{self, field, motive, place};
use rand::{Rng, RngExt};
use tmotive::{ErrorKind, Method, Motive, Options, Place, RationalFunction, Series};

/// A module of rank up to 3, of which some coefficients are zero or have a denominator, with those coefficients.
fn random_module(q: u64, rng: &mut impl Rng) -> (Motive, Vec<RationalFunction>) {
    let field = field(q);
    let rank = rng.random_range(1..=3);
    let mut texts = Vec::new();
    for j in 1..=rank {
        let [top, bottom] = [rng.random_range(0..4), rng.random_range(0..2) * rng.random_range(0..2)]
            .map(|degree| polynomial(&field, degree, rng));
        texts.push(if j < rank && rng.random_bool(0.3) { "0".into() } else { format!("({top})/({bottom})") });
    }
    let module = motive(q, &format!("drinfeld(theta, {})", texts.join(", ").replace('t', "theta")));
    (module, texts.iter().map(|text| RationalFunction::parse(&field, text).unwrap()).collect())
}

fn random_number(place: &Place, valuation: i64, digits: i64, rng: &mut impl Rng) -> Series {
    let codes: Vec<_> =
        (0..digits).map(|i| rng.random_range(u64::from(i == 0)..place.residue_field().order())).collect();
    Series::new(place, valuation, &codes, valuation + digits).unwrap()
}

/// Σ coefficients[i]·x^(q^i).
fn linear_sum(coefficients: &[RationalFunction], x: &Series, precision: i64) -> Series {
    let mut sum = Series::new(x.place(), 0, &[], precision).unwrap();
    let mut power = x.clone();
    for c in coefficients {
        let c = Series::expand(x.place(), c.clone(), precision - power.valuation().min(0)).unwrap();
        sum = (&c * &power + &sum).unwrap();
        power = power.frobenius().unwrap();
    }
    sum
}

#[test]
fn the_exponential_undoes_the_logarithm_and_turns_theta_into_phi() {
    let mut inverted = 0;
    for seed in 0..300 {
        let mut rng = common::rng(seed);
        let q = [2, 3, 4, 5][rng.random_range(0..4)];
        let (module, coefficients) = random_module(q, &mut rng);
        let place = random_place(&field(q), &mut rng);
        let x = random_number(&place, rng.random_range(-1..4), 60, &mut rng);
        match module.logarithm(&x) {
            Ok(logarithm) => {
                assert_eq!(logarithm.precision(), x.precision(), "seed {seed}");
                let larger = random_number(&place, x.valuation() - 1, 60, &mut rng);
                if place.prime().is_none() || module.logarithm(&larger).is_ok() {
                    assert_eq!(module.exponential(&logarithm).unwrap(), x, "seed {seed}");
                    inverted += 1;
                }
            }
            Err(error) => assert!(error.to_string().contains("disc"), "seed {seed}: {error}"),
        }
        let exponential = match module.exponential(&x) {
            Err(error) if place.prime().is_some() && error.to_string().contains("disc") => continue,
            result => result.unwrap(),
        };
        let theta = RationalFunction::parse(&field(q), "t").unwrap();
        let left = module.exponential(&linear_sum(std::slice::from_ref(&theta), &x, 100)).unwrap();
        let right = linear_sum(&[vec![theta], coefficients].concat(), &exponential, 100);
        assert!(left.agrees_with(&right) && left.precision() > 50, "seed {seed}");
        // The digits of a less precise number decide fewer digits, and the same.
        let rough = module.exponential(&x.clone().truncated(x.valuation() + rng.random_range(0..6))).unwrap();
        assert!(rough.agrees_with(&exponential), "seed {seed}");
    }
    assert!(inverted > 100, "{inverted}");
}

#[test]
fn the_edge_of_the_disc_at_a_finite_place_may_hold_torsion() {
    let torsion = Series::new(&place(2, "t + 1"), 1, &[1], 40).unwrap();
    assert_eq!(motive(2, "carlitz").logarithm(&torsion).unwrap().to_string(), "O(u^40)");
}

#[test]
fn the_values_are_the_sums_of_the_exact_coefficients() {
    for seed in 0..60 {
        let mut rng = common::rng(seed);
        let (module, _) = random_module(2, &mut rng);
        let x = random_number(&random_place(&field(2), &mut rng), 4, 100, &mut rng);
        // The terms after z^(2^7) have a valuation above 2^8.
        let exponential = linear_sum(&module.exponential_coefficients(8).unwrap(), &x, 104);
        assert_eq!(module.exponential(&x).unwrap(), exponential, "seed {seed}");
        let logarithm = linear_sum(&module.logarithm_coefficients(8).unwrap(), &x, 104);
        assert_eq!(module.logarithm(&x).unwrap(), logarithm, "seed {seed}");
    }
}

#[test]
fn zeta_of_one_is_the_carlitz_logarithm_of_one() {
    for q in [2, 3, 9, 101] {
        let zeta = motive(q, "zeta(1)").special_value(&place(q, "inf"), 3000).unwrap();
        let one = Series::parse(&place(q, "inf"), "1", 3000).unwrap();
        assert_eq!(motive(q, "carlitz").exponential(zeta.value()).unwrap(), one);
        assert_eq!(&motive(q, "taelman(theta, 1)").logarithm(&one).unwrap(), zeta.value());
    }
}

#[test]
fn what_may_not_converge_or_is_too_large_is_refused() {
    let at = |q, name, text| Series::parse(&place(q, name), text, 20).unwrap();
    for (result, cause) in [
        (motive(3, "carlitz").logarithm(&at(3, "inf", "t^2")), "disc of valuation -1 or more"),
        (motive(3, "carlitz").logarithm(&at(3, "t", "1")), "disc of valuation 1 or more"),
        (motive(2, "carlitz").exponential(&at(2, "t", "t")), "disc of valuation 2 or more"),
        (motive(3, "carlitz").exponential(&at(3, "inf", "t^100")), "limit"),
        (motive(3, "zeta(1)").exponential(&at(3, "inf", "1")), "Drinfeld module"),
        (motive(3, "carlitz").exponential(&at(5, "inf", "1")), "different fields"),
    ] {
        assert!(result.as_ref().unwrap_err().to_string().contains(cause), "{result:?}");
    }
    assert!(motive(2, "carlitz").exponential(&at(2, "t^2 + t + 1", "t^2 + t + 1")).is_ok());
    assert_eq!(motive(3, "carlitz").exponential_coefficients(usize::MAX).unwrap_err().kind(), ErrorKind::TooLarge);
    let large = motive(3, "drinfeld(theta, theta^2000 + 1)").class_formula_with_unit(20, &Options::new());
    assert!(large.unwrap_err().to_string().contains("degree of the unit"));
}

/// The determinant over F_q is taken for the high degrees, and a named method takes the series.
#[test]
fn the_class_formula_has_the_value_of_the_series_and_the_unit_its_exponential() {
    for seed in 0..60 {
        let mut rng = common::rng(seed);
        let q = [2, 3, 4, 5][rng.random_range(0..4)];
        let highest = if seed % 2 == 0 { 3 * q as usize } else { 60 };
        let coefficients: Vec<_> = (0..rng.random_range(1..=2))
            .map(|_| polynomial(&field(q), rng.random_range(0..highest), &mut rng))
            .collect();
        let module = Motive::drinfeld(&coefficients).unwrap();
        let precision = rng.random_range(1..30);
        let formula = module.class_formula(precision, &Options::new()).unwrap();
        assert_eq!(
            formula,
            module.class_formula(precision, &Options::new().method(Method::Recurrence)).unwrap(),
            "seed {seed}"
        );
        if seed % 2 == 0 {
            let with_unit = module.class_formula_with_unit(30, &Options::new()).unwrap();
            let unit = with_unit.unit().unwrap();
            let sum = unit[1..].iter().fold(unit[0].clone(), |sum, c| (&sum + c).unwrap());
            assert_eq!(
                module.exponential(with_unit.value()),
                Series::expand(with_unit.value().place(), sum, 30),
                "seed {seed}"
            );
            assert_eq!(
                serde_json::from_str::<tmotive::ClassFormula>(&serde_json::to_string(&with_unit).unwrap()).unwrap(),
                with_unit
            );
        }
    }
}
