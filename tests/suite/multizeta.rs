//! Thakur's multizeta values.

use crate::common::cases::random_place;
use crate::common::{self, field, place};
use rand::RngExt;
use tmotive::scan::family::multizeta_indices;
use tmotive::{ErrorKind, Motive, Options, Place, Polynomial, RationalFunction, Series};

fn zeta(place: &Place, index: &[i64], precision: usize) -> Series {
    Series::multizeta(place, index, precision, &Options::new()).unwrap()
}

/// The sum over n_1 > … > n_r below `bound`, term by term.
fn nested_sum(place: &Place, index: &[i64], bound: usize, power_sums: &dyn Fn(i64) -> Vec<Series>) -> Series {
    let mut sum = Series::new(place, 0, &[u64::from(index.is_empty())], 10_000).unwrap();
    if let Some((&s, rest)) = index.split_first() {
        for (n, term) in power_sums(s).iter().enumerate().take(bound) {
            sum = (term * &nested_sum(place, rest, n, power_sums) + &sum).unwrap();
        }
    }
    sum
}

#[test]
fn shared_sums_are_the_nested_sums() {
    for seed in 0..60 {
        let mut rng = common::rng(seed);
        let field = field([2, 2, 3, 4, 5][rng.random_range(0..5)]);
        let place = if seed == 0 { place(2, "t^64 + t^4 + t^3 + t + 1") } else { random_place(&field, &mut rng) };
        let precision = if seed == 0 { 2 } else { rng.random_range(1..150) };
        let depth = if seed == 0 { 2 } else { 3 };
        let mut index =
            || (0..rng.random_range(1..=depth)).map(|_| [-7, -1, 0, 1, 1, 2, 3][rng.random_range(0..7)]).collect();
        let indices: Vec<Vec<i64>> = (0..if seed == 0 { 1 } else { 6 }).map(|_| index()).collect();
        let power_sums = |s| {
            let poles = if place.prime().is_none() { 100 } else { 0 };
            Motive::zeta(place.field(), s).unwrap().lseries(&place, precision + poles).unwrap().coefficients().to_vec()
        };
        let engines = if seed == 0 { vec![Options::new()] } else { common::engines() };
        let options = &engines[seed as usize % engines.len()];
        for (index, value) in indices.iter().zip(Series::multizetas(&place, &indices, precision, options).unwrap()) {
            let expected = nested_sum(&place, index, usize::MAX, &power_sums).truncated(precision as i64);
            assert_eq!(value, expected, "seed {seed}: {index:?}");
        }
    }
}

/// Over F_2 the cubes of the monic polynomials of a degree above 2 have the sum 0.
#[test]
fn a_negative_index_gives_the_sum_over_the_polynomials() {
    let f2 = field(2);
    let monic = |code: u64| Polynomial::new(&f2, &(0..3).map(|i| code >> i & 1).collect::<Vec<_>>()).unwrap();
    let mut sum = RationalFunction::parse(&f2, "0").unwrap();
    for a in 1..8u64 {
        for b in 1..1 << a.ilog2() {
            sum =
                (&sum + &RationalFunction::new(&monic(a).pow(3).unwrap(), &monic(b).pow(2).unwrap()).unwrap()).unwrap();
        }
    }
    let infinity = place(2, "inf");
    assert_eq!(zeta(&infinity, &[-3, 2], 30), Series::expand(&infinity, &sum, 30).unwrap());
    assert!(sum.numerator().degree().is_some());
}

#[test]
fn thakurs_identities_hold() {
    for q in [2, 3, 4, 5, 9] {
        let infinity = place(q, "inf");
        let factor = Series::parse(&infinity, &format!("t - t^{q}"), 5000).unwrap();
        let product = (&factor * &zeta(&infinity, &[1, q as i64 - 1], 5000)).unwrap();
        assert_eq!(product, zeta(&infinity, &[q as i64], 5000 - q as usize));
        let [a, b] = [1, q as i64 - 1];
        let zeta = |index: &[i64]| zeta(&infinity, index, 900);
        assert_eq!(&zeta(&[a]) * &zeta(&[b]), &zeta(&[a, b]) + &zeta(&[b, a]) + &zeta(&[a + b]));
    }
}

/// Todd conjectured these dimensions, and Chang, Chen and Mishiba, and Im, Kim, Le, Ngo Dac and Pham proved them.
#[test]
fn the_values_of_one_weight_have_the_known_dimensions() {
    for (q, dimensions) in [(3, [1, 2, 3, 6, 11]), (2, [1, 1, 2, 3, 5])] {
        for (weight, dimension) in (1..).zip(dimensions) {
            let indices = multizeta_indices(weight).unwrap();
            let values = Series::multizetas(&place(q, "inf"), &indices, 4000, &Options::new()).unwrap();
            let relations = Series::relations(&values, &Options::new()).unwrap();
            assert_eq!([relations.dimension(), values.len() - relations.basis().len()], [dimension; 2]);
        }
    }
}

#[test]
fn the_result_depends_on_neither_threads_nor_memory() {
    let indices = multizeta_indices(5).unwrap();
    let values = |options| Series::multizetas(&place(3, "t"), &indices, 30_000, &options).unwrap();
    let expected = values(Options::new().threads(1));
    assert!(values(Options::new().threads(3)) == expected && values(Options::new().max_memory(8 << 20)) == expected);
}

#[test]
fn indices_are_listed_in_order_and_bad_ones_are_refused() {
    assert_eq!(multizeta_indices(3).unwrap(), [vec![1, 1, 1], vec![1, 2], vec![2, 1], vec![3]]);
    assert_eq!(multizeta_indices(10).unwrap().len(), 512);
    assert_eq!(
        [0, usize::MAX].map(|w| multizeta_indices(w).unwrap_err().kind()),
        [ErrorKind::InvalidArgument, ErrorKind::TooLarge]
    );
    let infinity = place(3, "inf");
    assert_eq!(Series::multizetas(&infinity, &[], 5, &Options::new()).unwrap(), []);
    assert_eq!(zeta(&infinity, &[1; 100_000], 5).to_string(), "O(u^5)");
    assert_eq!(zeta(&infinity, &[i64::MAX], 5).to_string(), "1 + O(u^5)");
    for (index, precision, options) in [
        (&[][..], 5, Options::new()),
        (&[1], 0, Options::new()),
        (&[i64::MIN], 5, Options::new()),
        (&[1], 5, Options::new().goss_exponent(1, 2)),
    ] {
        assert!(Series::multizeta(&infinity, index, precision, &options).is_err(), "{index:?}");
    }
}
