//! ρ and the components, each against its definition.

use super::rho::Rho;
use super::rho_series::RhoSeries;
use crate::axioms::PlainRing;
use crate::backend::RingFamily;
use crate::backend::native::{Cpu, NativeRings};
use crate::charpoly::cyclic_components;
use crate::field::{Field, FiniteField, dense};
use crate::lseries::problem::exponents::Exponents;
use crate::lseries::rings::expansion::Completion;
use crate::{Method, Motive, Options, Place, SeriesRing};
use proptest::prelude::*;

/// Π (a_i + u^(q^i) − θ)^(e_i)·Π (a_j − θ)^(w_j), or Π (1 − θ·u^(q^i))^(e_i), multiplied out. For degree 1, a is 0.
fn rho_by_products(place: &Place, rho: &Rho, precision: usize) -> Vec<Vec<u64>> {
    let field = place.residue_field();
    let q = place.field().order();
    let ring = PlainRing::new(field.clone(), precision);
    let root = if place.degree() > 1 { q } else { 0 };
    let conjugate = |i: usize| vec![(0..i).fold(root, |x, _| field.pow(&x, q))];
    let mut factors = Vec::new();
    for (i, &e) in rho.series_digits.iter().enumerate() {
        let power = ring.shift_up(ring.one(), q.pow(i as u32) as usize);
        let factor = match place.prime() {
            Some(_) => [ring.add(&ring.series(&conjugate(i)), &power), ring.neg(&ring.one())],
            None => [ring.one(), ring.neg(&power)],
        };
        factors.extend(vec![factor; e as usize]);
    }
    for (j, &w) in rho.residue_digits.iter().enumerate() {
        factors.extend(vec![[ring.series(&conjugate(j)), ring.neg(&ring.one())]; w as usize]);
    }
    let mut product = vec![ring.one()];
    for [constant, linear] in factors {
        product.push(Vec::new());
        for m in (0..product.len()).rev() {
            let lower = if m > 0 { ring.mul(&linear, &product[m - 1]) } else { Vec::new() };
            product[m] = dense::add(field, &ring.mul(&constant, &product[m]), &lower);
        }
    }
    while product.last().is_some_and(Vec::is_empty) {
        product.pop();
    }
    product
}

fn check_rho(q: u64, place: &str, twist: i64, precision: usize) {
    let place = Place::parse(&FiniteField::new(q).unwrap(), place).unwrap();
    let rho = Rho::new(&place, Exponents::new(&place, &twist.into(), None, precision).unwrap(), precision);
    let expected = rho_by_products(&place, &rho, precision);
    assert_eq!(rho.degree as usize + 1, expected.len());
    let rings = NativeRings { field: place.residue_field(), cpu: Cpu::best() };
    let ring = rings.ring(precision, 1).unwrap();
    let completion = Completion { place: &place, rings: &rings, field: ring.field() };
    let exponents: Vec<_> = (0..expected.len()).step_by(1 + expected.len() / 50).collect();
    let series = RhoSeries::new(&completion, &rho, precision, &exponents).unwrap();
    for (index, &m) in exponents.iter().enumerate() {
        assert_eq!(ring.coefficients(&series.coefficient(&ring, index, m)), expected[m], "the coefficient of θ^{m}");
        assert!(expected[m].iter().enumerate().all(|(n, &digit)| digit == 0 || rho.support(m).contains(&n)));
    }
}

#[test]
fn rho_by_a_taylor_shift_is_its_product() {
    check_rho(17, "t^2 - 3", 2, 16);
    check_rho(17, "t^2 - 3", 2, 60);
}

/// The first has components that are pruned, and the second has a polynomial of its full degree.
#[test]
fn threads_that_share_a_pattern_find_the_series_of_the_recurrence() {
    let field = FiniteField::new(3).unwrap();
    for (text, at) in [("twist([[theta^271 + theta^100 + theta + 1]], 4)", "t"), ("[[theta^263 - theta^8 + 1]]", "inf")]
    {
        let motive = Motive::parse(&field, text).unwrap();
        let place = Place::parse(&field, at).unwrap();
        let series = |method, threads| {
            let series = motive.lseries_with(&place, 3, &Options::new().method(method).threads(threads)).unwrap();
            series.to_string()
        };
        assert_eq!(series(Method::Matrix, 3), series(Method::Recurrence, 1), "{text}");
    }
}

proptest! {
    #![proptest_config(crate::seeded::config(150))]

    #[test]
    fn rho_is_its_product(
        (q, place) in prop::sample::select(vec![
            (2, "inf"), (2, "t+1"), (2, "t^3+t+1"), (3, "inf"), (3, "t"), (3, "t^2+1"), (4, "inf"), (4, "t^2+t+z"),
            (8, "inf"), (9, "inf"), (9, "t+z"), (7, "t^2+1"),
        ]),
        twist in -200..200i64,
        precision in 1..100usize,
    ) {
        check_rho(q, place, twist, precision);
    }

    #[test]
    fn components_are_the_classes_of_mutual_reach(edges in prop::collection::vec((0..12usize, 0..12usize), 0..24)) {
        let mut reaches = [[false; 12]; 12];
        for &(from, to) in &edges {
            reaches[from][to] = true;
        }
        for (middle, from, to) in (0..12 * 144).map(|n| (n / 144, n / 12 % 12, n % 12)) {
            reaches[from][to] |= reaches[from][middle] && reaches[middle][to];
        }
        let class = |i: usize| (0..12).filter(|&j| reaches[i][j] && reaches[j][i]).collect::<Vec<_>>();
        let expected: Vec<_> = (0..12).map(|i| (i, class(i))).filter(|(i, class)| class.first() == Some(i)).map(|(_, class)| class).collect();
        let mut found = cyclic_components(12, |vertex| edges.iter().filter(move |edge| edge.0 == vertex).map(|edge| edge.1));
        found.sort();
        prop_assert_eq!(found, expected);
    }
}
