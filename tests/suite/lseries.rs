//! Seeded properties of L-series and of what is read off them.

use crate::common::cases::{coefficient, matches_euler_product, prime, random_motive, random_place};
use crate::common::{field, motive, place, rng};
use chacha20::ChaCha8Rng;
use rand::RngExt;
use tmotive::{BigInt, ErrorKind, Field, FiniteField, LSeries, Method, Motive, Options, Place, Route, Series};

fn cases(seed: u64, count: usize, mut check: impl FnMut(&FiniteField, Motive, Place, &mut ChaCha8Rng)) {
    let mut rng = rng(seed);
    for field in [2, 3, 4, 5, 9].map(field).iter().cycle().take(count) {
        check(field, random_motive(field, &mut rng), random_place(field, &mut rng), &mut rng);
    }
}

fn agree_below(a: &LSeries, b: &LSeries, precision: usize) -> bool {
    let cut = |series, n| coefficient(series, n).truncated(precision as i64);
    (0..a.coefficients().len().max(b.coefficients().len())).all(|n| cut(a, n) == cut(b, n))
}

#[test]
fn the_first_coefficients_are_those_of_the_euler_product() {
    cases(1, 150, |field, motive, place, rng| {
        let series = motive.lseries(&place, rng.random_range(1..60)).unwrap();
        assert!(
            matches_euler_product(&motive, &series, 30u64.ilog(field.order()) as usize, &Options::new()),
            "{motive} at {place}"
        );
    });
}

#[test]
fn large_fields_and_large_places_match_the_euler_product() {
    let mut rng = rng(2);
    for (q, degree, precision) in [(65521, 1, 3), (521, 2, 520), (101, 3, 30), (256, 2, 300), (2, 62, 5), (3, 39, 4)] {
        let (motive, place) =
            (motive(q, "twist([[theta + 1]], 1)"), Place::finite(&prime(&field(q), degree, &mut rng)).unwrap());
        let as_given = |precision| motive.lseries_with(&place, precision, &Options::new().as_given(true)).unwrap();
        let series = as_given(precision);
        if q < 2000 {
            // Adding up the primes of degree 1 as series needs no common denominator.
            let term = |c| tmotive::Polynomial::new(&field(q), &[c]).unwrap().to_string();
            let sum: Vec<_> = (0..q).map(|c| format!("({0} + 1)/(t - ({0}))", term(c))).collect();
            assert_eq!(coefficient(&series, 1), Series::parse(&place, &sum.join(" + "), precision).unwrap());
        }
        assert!(agree_below(&series, &as_given(precision / 2), precision / 2));
    }
}

#[test]
fn a_higher_precision_extends_a_lower_one() {
    cases(3, 150, |_, motive, place, rng| {
        let low = rng.random_range(1..40);
        assert!(agree_below(
            &motive.lseries(&place, low).unwrap(),
            &motive.lseries(&place, low + rng.random_range(1..200)).unwrap(),
            low
        ));
    });
}

/// These are long enough for the arena, and for steps that are shared by tiles of digits.
#[test]
fn a_long_recurrence_extends_the_matrix_on_any_threads() {
    let jobs = [
        (3, "inf", "zeta(4)", 300_000),
        (3, "inf", "twist([[t + theta, 1], [2*theta, 1]], 2)", 60_000),
        (5, "t^2 + 2", "twist([[theta^2, theta + 3], [theta, theta^2 + 1]], 3)", 12_000),
        (2, "t + 1", "twist([[0, 1, 0], [0, 0, 1], [t + theta, theta, 1]], 2)", 40_000),
    ];
    for (q, at, text, precision) in jobs {
        let motive = motive(q, text);
        let place = place(q, at);
        let by_matrix = motive.lseries_with(&place, 2000, &Options::new().method(Method::Matrix)).unwrap();
        let on = |threads| Options::new().method(Method::Recurrence).threads(threads);
        let alone = motive.lseries_with(&place, precision, &on(1)).unwrap();
        assert!(agree_below(&alone, &by_matrix, 2000), "{text}");
        assert!(alone == motive.lseries_with(&place, precision, &on(5)).unwrap(), "{text}");
        let value = motive.special_value_with(&place, precision, &on(3)).unwrap();
        assert!(value.value() == alone.special_value().value(), "{text}");
    }
}

#[test]
fn congruent_twists_agree() {
    cases(4, 80, |field, motive, place, rng| {
        // The congruence is one at finite places.
        let place = if place.prime().is_some() { place } else { crate::common::place(field.order(), "t + 1") };
        let period = field.order().pow(rng.random_range(0..3));
        let step =
            BigInt::from((place.residue_field().order() - 1) * period) * BigInt::from(rng.random_range(1..99)).pow(40);
        assert_eq!(
            motive.lseries(&place, period as usize),
            motive.twist(step).unwrap().lseries(&place, period as usize)
        );
    });
}

#[test]
fn the_polynomial_is_the_series() {
    cases(5, 80, |_, motive, place, _| match motive.lpolynomial(&place) {
        Err(error) => assert!(error.kind() == ErrorKind::NotEffective && !motive.is_effective()),
        Ok(exact) => {
            let series = motive.lseries(&place, 50).unwrap();
            assert!(series.coefficients().len() <= exact.coefficients().len());
            for (n, c) in exact.coefficients().iter().enumerate() {
                assert_eq!(Series::parse(&place, &c.to_string(), 50).unwrap(), coefficient(&series, n));
            }
            let special = motive.special_value(&place, 1).unwrap();
            assert_eq!((special.order(), special.is_proved()), (exact.special_value().0, true));
        }
    });
}

/// The L-series of a power of Carlitz is 1 when the digits of the power sum to less than q − 1, and only then.
#[test]
fn every_digit_of_a_huge_effective_twist_counts() {
    let at_infinity = |q, power: &str| motive(q, &format!("carlitz^({power})")).lseries(&place(q, "inf"), 5);
    assert_eq!(at_infinity(5, "5^99 + 2").unwrap().to_string(), "1 + O(u^5)");
    assert_eq!(at_infinity(5, "5^99 + 3").unwrap_err().kind(), ErrorKind::TooLarge);
    assert_eq!(at_infinity(65536, "2^60 + 65535").unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn the_twists_of_carlitz_have_the_published_orders() {
    let order = |n| {
        motive(3, &format!("[[theta^(3^{n}) - theta]] * carlitz")).special_value(&place(3, "inf"), 1).unwrap().order()
    };
    assert_eq!([1, 2, 3, 4, 5].map(order), [1, 1, 4, 2, 4]);
}

#[test]
fn certified_vertices_and_evaluations_survive_a_higher_precision() {
    let mut certified = 0;
    cases(6, 100, |_, motive, place, rng| {
        let (low, high) =
            (motive.lseries(&place, rng.random_range(1..60)).unwrap(), motive.lseries(&place, 400).unwrap());
        assert!(high.newton_polygon().vertices().starts_with(low.newton_polygon().certified_vertices()));
        certified += low.newton_polygon().certified_vertices().len() - 1;
        for point in ["1", "u", "1/u + 1", "t/u^3"] {
            let value = low.evaluate(&Series::parse(&place, point, 500).unwrap()).unwrap();
            assert_eq!(
                high.evaluate(&Series::parse(&place, point, 500).unwrap()).unwrap().truncated(value.precision()),
                value
            );
        }
        let at_one = motive.evaluate_expression(&place, "1", 400, &Options::new()).unwrap();
        assert!(if high.special_value().order() == 0 {
            at_one == *high.special_value().value()
        } else {
            at_one.is_zero()
        });
    });
    assert!(certified > 100);
}

#[test]
fn v_adic_digits_sum_to_the_number() {
    cases(7, 40, |_, motive, place, _| {
        let v = place.prime().map_or("1/t".into(), ToString::to_string);
        let series = motive.lseries(&place, 25).unwrap();
        for number in series.coefficients().iter().chain([&Series::parse(&place, &format!("t/({v})^2"), 25).unwrap()]) {
            let digits = number.v_adic_digits().unwrap();
            assert!(digits.iter().all(|c| c.degree() < Some(place.degree())));
            let sum: String =
                digits.iter().zip(number.valuation()..).map(|(c, i)| format!(" + ({c})*({v})^({i})")).collect();
            assert_eq!(Series::parse(&place, &format!("0{sum}"), 25).unwrap(), *number);
        }
    });
}

#[test]
fn goss_exponents_match_large_twists() {
    cases(8, 80, |field, motive, place, rng| {
        let (p, units) = (BigInt::from(field.characteristic()), BigInt::from(place.residue_field().order() - 1));
        let (top, bottom) = (BigInt::from(rng.random_range(-50..50)), BigInt::from(7));
        let series =
            motive.lseries_with(&place, 20, &Options::new().goss_exponent(top.clone(), bottom.clone())).unwrap();
        // An integer that is y in Z_p to 40 digits, and that the Teichmüller character does not see.
        let period = p.pow(40);
        let near = top * (&bottom * &units).modinv(&period).unwrap() * units;
        if place.prime().is_some() {
            assert_eq!(series, motive.twist(near).unwrap().lseries(&place, 20).unwrap());
        } else {
            assert_eq!(series, motive.lseries_with(&place, 20, &Options::new().goss_exponent(near, 1)).unwrap());
        }
    });
    let refused = motive(3, "unit").lseries_with(&place(3, "t"), 5, &Options::new().goss_exponent(1, 6));
    assert_eq!(refused.unwrap_err().kind(), ErrorKind::InvalidArgument);
}

/// At infinity ⟨𝔭⟩ = 𝔭/t^d, so an integer y is a twist with T replaced by t^y·T.
#[test]
fn goss_exponents_at_infinity_match_the_euler_product() {
    cases(9, 40, |field, motive, _, rng| {
        let (place, y) = (Place::infinity(field).unwrap(), rng.random_range(-5..9));
        let series = motive.lseries_with(&place, 30, &Options::new().goss_exponent(y, 1)).unwrap();
        for (a, n) in motive
            .twist(y)
            .unwrap()
            .euler_product(None, 30u64.ilog(field.order()) as usize, &Options::new())
            .unwrap()
            .iter()
            .zip(0..)
        {
            assert_eq!(
                Series::parse(&place, &format!("({a})*t^({})", y * n), 30).unwrap(),
                coefficient(&series, n as usize)
            );
        }
    });
}

#[test]
fn less_memory_gives_the_same_series_until_it_is_refused() {
    let (motive, place) = (motive(3, "twist([[t + theta^3, theta], [theta^2 + 1, 1]], 2)"), place(3, "t^2 + 1"));
    let expected = motive.lseries(&place, 2000).unwrap();
    for method in [Method::Auto, Method::Matrix, Method::Recurrence] {
        let limited =
            |bytes: u64| motive.lseries_with(&place, 2000, &Options::new().method(method).max_memory(bytes).threads(2));
        let results: Vec<_> = (0..30).map(|step| limited((1.3f64.powi(step) * 1e5) as u64)).collect();
        assert_eq!(results[0].as_ref().unwrap_err().kind(), ErrorKind::TooLarge);
        assert!(results.iter().flatten().count() >= 6 && results.iter().flatten().all(|series| *series == expected));
    }
}

#[test]
fn a_ring_of_the_caller_gives_the_same_series() {
    cases(11, 20, |_, motive, place, _| {
        let ring = |precision| tmotive::NativeRing::new(place.residue_field(), precision).ok();
        assert_eq!(motive.lseries_over(ring, &place, 40, &Options::new()), motive.lseries(&place, 40));
        let too_short = |_| tmotive::NativeRing::new(place.residue_field(), 1).ok();
        assert!(Motive::zeta(place.field(), 1).unwrap().lseries_over(too_short, &place, 40, &Options::new()).is_err());
    });
}

/// At infinity a twist h makes the series 1 modulo u^h, whatever the factors of its model that are exchanged.
#[test]
fn a_value_that_is_1_at_its_precision_is_not_corrected() {
    let not_maximal = "[[2*theta^2 + theta + 2, theta^2 + theta + 2], [0, 2*theta^2 + 2*theta + 2]]";
    for (factor, twist) in [("1", 3), ("theta^200 + theta + 2", 3), ("theta^200 + theta + 2", 3000)] {
        let motive = motive(3, &format!("twist({not_maximal} * [[{factor}]], {twist})"));
        for method in [Method::Auto, Method::Matrix, Method::Recurrence] {
            for precision in [1, twist] {
                let options = Options::new().method(method).route(Route::Local);
                let value = motive.special_value_with(&place(3, "inf"), precision, &options).unwrap();
                assert_eq!(
                    *value.value(),
                    Series::parse(&place(3, "inf"), "1", precision).unwrap(),
                    "{factor}, {method}"
                );
            }
        }
    }
}
