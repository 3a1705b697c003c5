//! Wide jobs: the dense layout, and values as determinants, each against a way that uses neither.

use crate::common::cases::{polynomial, prime};
use crate::common::{engines, field, rng, seeds};
use rand::{Rng, RngExt};
use rayon::prelude::*;
use tmotive::axioms::{PlainRing, random_coefficients};
use tmotive::charpoly::{Algorithm, Matrix, determinant, hessenberg};
use tmotive::{ErrorKind, FiniteField, Method, Motive, NativeRing, Options, Place, Route, SeriesRing};

#[test]
fn a_users_matrix_has_the_same_polynomial_on_every_engine_and_on_a_ring_of_their_own() {
    let cases = [(2, 1, 70), (3, 1, 66), (3, 4, 33), (4, 2, 30), (9, 1, 40), (101, 2, 30), (65521, 1, 65)];
    cases.into_par_iter().for_each(|(q, precision, n)| {
        let field = field(q);
        let mut rng = rng(q);
        // An entry may have fewer or more digits than the precision.
        let entries: Vec<_> = (0..n * n).map(|index| random_coefficients(&field, index % 7, &mut rng)).collect();
        let entry = |i: usize, j: usize| &entries[i * n + j][..];
        let plain = PlainRing::new(field.clone(), precision);
        let of_plain = Matrix::from_fn(n, |i, j| plain.series(entry(i, j))).unwrap();
        let expected = hessenberg(&plain, &of_plain);
        let last = if n % 2 == 0 { expected[n].clone() } else { plain.neg(&expected[n]) };
        assert_eq!(determinant(&plain, &of_plain), last);

        let ring = NativeRing::new(&field, precision).unwrap();
        let matrix = Matrix::from_fn(n, |i, j| ring.series(entry(i, j))).unwrap();
        assert_eq!(hessenberg(&ring, &matrix).iter().map(|c| ring.coefficients(c)).collect::<Vec<_>>(), expected);
        assert_eq!(ring.coefficients(&determinant(&ring, &matrix)), last);

        let place = Place::infinity(&field).unwrap();
        let numbers: Vec<_> =
            expected.iter().map(|c| tmotive::Series::new(&place, 0, c, precision as i64).unwrap()).collect();
        for options in engines() {
            for algorithm in [Algorithm::Hessenberg, Algorithm::Berkowitz] {
                let options = options.clone().algorithm(algorithm);
                assert_eq!(place.charpoly(n, precision, entry, &options).unwrap(), numbers, "{q}: {options:?}");
            }
        }
        let too_large = [0, 0, 0, 0, 0, q];
        let refusal = place.charpoly(n, precision, |_, _| &too_large, &Options::new()).unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::InvalidArgument);
    });
}

/// A motive whose trace matrix has a dimension from about 12 to 60. Some have a zero at T = 1, or a model that is not maximal.
fn wide_motive(field: &FiniteField, rng: &mut impl Rng) -> Motive {
    let q = field.order() as usize;
    let rank = rng.random_range(1..=3);
    let degree = rng.random_range(12..50) * (q - 1) / rank;
    let motive = match rng.random_range(0..5) {
        // The factors of a (q − 1)-th power, or of a polynomial in θ^q − θ, give zeros.
        0 => {
            let root = polynomial(field, degree / q + 1, rng).to_string_in(&format!("(theta^{q} - theta)"));
            Motive::parse(field, &format!("[[{root}]]")).unwrap()
        }
        1 => Motive::random(field, rank, 1, degree, rng).unwrap().divided_by(&polynomial(field, 2, rng)).unwrap(),
        _ => Motive::random(field, rank, rng.random_range(0..=2), degree, rng).unwrap(),
    };
    let motive = motive.twist(rng.random_range(-3..=3)).unwrap();
    match rng.random_range(0..6) {
        0 => motive.direct_sum(&Motive::parse(field, &format!("carlitz^{}", q - 1)).unwrap()).unwrap(),
        _ => motive,
    }
}

#[test]
fn a_wide_value_is_that_of_the_series() {
    let orders: Vec<_> = seeds(60)
        .map(|seed| {
            let mut rng = rng(seed);
            let field = field([2, 3, 3, 4, 5, 9][rng.random_range(0..6)]);
            let motive = wide_motive(&field, &mut rng);
            let place = match rng.random_range(0..5) {
                0 | 1 => Place::infinity(&field),
                choice => Place::finite(&prime(&field, choice / 2, &mut rng)),
            }
            .unwrap();
            let precision = rng.random_range(1..12);
            let plain = Options::new().threads(1).algorithm(Algorithm::Hessenberg);
            let expected = motive.lseries_with(&place, precision, &plain).unwrap().special_value();
            let engine = engines()[seed as usize % engines().len()].clone().threads(1);
            let route = [Route::Cheaper, Route::Local][seed as usize % 2];
            for method in [Method::Auto, Method::Matrix, Method::Recurrence] {
                let options = engine.clone().method(method).route(route);
                let value = motive.special_value_with(&place, precision, &options).unwrap();
                // The polynomial of an effective motive can prove an order whose value is zero at this precision.
                if !motive.is_effective() || !value.value().is_zero() {
                    assert_eq!((value.order(), value.value()), (expected.order(), expected.value()), "seed {seed}");
                }
            }
            if motive.is_effective() {
                let of_polynomial = motive.lpolynomial_with(&place, &plain).unwrap().exact_value();
                assert_eq!(motive.exact_value(&place, &engine.route(route)).unwrap(), of_polynomial, "seed {seed}");
            }
            expected.order()
        })
        .collect();
    assert!(orders.contains(&0) && orders.contains(&1) && orders.iter().any(|&order| order > 1), "{orders:?}");
}

/// The determinants of these have the sizes 14 and 17, and the first has a zero.
#[test]
fn the_recurrence_takes_a_value_at_any_rank() {
    let field = field(3);
    for (text, at) in
        [("dual(sym(drinfeld(theta, 1, 1), 13))", "t"), ("dual(sym(drinfeld(theta, theta, 1), 16))", "inf")]
    {
        let motive = Motive::parse(&field, text).unwrap();
        let place = Place::parse(&field, at).unwrap();
        let options = Options::new().method(Method::Recurrence);
        let expected = motive.lseries_with(&place, 30, &options).unwrap().special_value();
        let value = motive.special_value_with(&place, 30, &options).unwrap();
        assert_eq!((value.order(), value.value()), (expected.order(), expected.value()), "{text}");
    }
}

#[test]
fn the_dual_of_a_dual_of_high_rank_is_the_motive() {
    seeds(12).for_each(|seed| {
        let mut rng = rng(seed);
        let field = field([2, 3, 4, 101][seed as usize % 4]);
        let motive = match seed % 3 {
            0 => Motive::random(&field, 2, 1, 1, &mut rng).unwrap().symmetric_power(4).unwrap(),
            _ => Motive::random(&field, rng.random_range(4..7), 1, 2, &mut rng).unwrap(),
        };
        assert_eq!(motive.dual().unwrap().dual().unwrap().to_string(), motive.to_string(), "seed {seed}");
    });
}
