//! Each step of the recurrence against its formula.

use super::at_one::coefficients_at_one;
use super::at_one_plan::AtOnePlan;
use super::determinant::arithmetic::Entry;
use super::determinant::expansion::{determinant, determinant_at_one};
use super::scaling::Scaling;
use super::short::factors::{local_factor, nucleus_factor};
use super::sizes::RecurrencePlan;
use super::sparse::{Sparse, quotients, times_power, values};
use super::steps::denominator::Denominator;
use super::steps::setting::Setting;
use crate::backend::RingFamily;
use crate::backend::native::{Cpu, NativeRings};
use crate::lseries::problem::pole::Pole;
use crate::lseries::problem::statement::{Problem, Target};
use crate::lseries::rings::context::speed_of;
use crate::lseries::rings::expansion::Completion;
use crate::series::{Multiplier, Resources};
use crate::{FiniteField, Motive, NativeRing, NativeSeries, Options, Place, Series, SeriesRing};
use chacha20::ChaCha8Rng;
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use std::borrow::Cow;

/// What a step of the recurrence is given.
struct Case<'a> {
    problem: &'a Problem<'a>,
    plan: &'a RecurrencePlan,
    completion: &'a Completion<'a, NativeRings<'a>>,
    setting: &'a Setting<NativeRings<'a>>,
    multiplier: &'a Multiplier<'a, <NativeRings<'a> as RingFamily>::Ring>,
}

fn with_case(q: u64, motive: &str, place: &str, denominator: Denominator, check: impl Fn(&Case)) {
    let field = FiniteField::new(q).unwrap();
    let motive = Motive::parse(&field, motive).unwrap();
    let place = Place::parse(&field, place).unwrap();
    let options = Options::new();
    let summand = motive.summands().next().unwrap();
    let model = Cow::Owned(summand.given_model().unwrap());
    let problem = Problem::new(&place, &summand.twist, model, Vec::new(), Target::Precision(100), &options).unwrap();
    let mut plan = RecurrencePlan::new(&problem, speed_of(problem.place, &options)).unwrap();
    plan.denominator = denominator;
    let rings = NativeRings { field: place.residue_field(), cpu: Cpu::best() };
    let ring = rings.ring(plan.precision, 16).unwrap();
    let completion = Completion { place: &place, rings: &rings, field: ring.field() };
    let setting = Setting::new(&plan, &completion).unwrap();
    let multiplier = Multiplier::new(&ring, Resources::alone(&options.monitor));
    check(&Case {
        problem: &problem,
        plan: &plan,
        completion: &completion,
        setting: &setting,
        multiplier: &multiplier,
    });
}

impl Case<'_> {
    /// Checks u^shift·digits against a formula in t.
    fn assert_is(&self, shift: i64, digits: &[u64], formula: &str) {
        let place = self.problem.place;
        let number = Series::new(place, shift, digits, 60).unwrap();
        assert_eq!(number, Series::parse(place, formula, 60).unwrap(), "{formula} at {place}");
    }

    /// Checks the first −Y_n of a motive of rank 1.
    fn assert_terms(&self, formulas: &[String]) {
        let ring = self.multiplier.ring;
        let recurrence = self.setting.recurrence(self.plan, ring.field());
        let mut column = self.setting.first_columns(self.plan, ring, recurrence.first_power()).remove(0);
        let mut denominator = vec![ring.one()];
        for (n, formula) in (1..).zip(formulas) {
            let advanced = recurrence.advance(ring, n, column);
            if matches!(self.plan.denominator, Denominator::Cleared) {
                denominator = times_power(ring, denominator, &recurrence.divisor(n), self.plan.pole.order as u64);
            }
            let term = ring.mul(&advanced.returned[0], &ring.inverse(&denominator[0]).unwrap());
            let scaling = self.plan.scaling.exponent(n) as i64 + self.problem.pole_growth * n as i64;
            self.assert_is(-scaling, &ring.coefficients(&term), formula);
            column = advanced.next;
        }
    }
}

#[test]
fn the_terms_of_zeta_are_those_of_the_carlitz_logarithm() {
    for (place, h) in [("inf", 1), ("inf", 2), ("t", 1), ("t + 1", 3), ("t^2 + 1", 1), ("t^2 + 1", 2)] {
        let ell = |n: u32| (1..=n).map(|i| format!("(t - t^{})", 3u64.pow(i))).collect::<Vec<_>>().join("*");
        let formulas: Vec<_> = (1..=4).map(|n| format!("1/({})^{h}", ell(n))).collect();
        for denominator in [Denominator::Divided, Denominator::Cleared] {
            with_case(3, &format!("zeta({h})"), place, denominator, |case| case.assert_terms(&formulas));
        }
    }
}

/// G = θ^3/(t − θ) has the polynomial part −θ^2 − t·θ − t^2, so A_0 = (−1) over F_3. At infinity it is in U = T.
#[test]
fn the_nucleus_is_the_polynomial_part_of_the_operator() {
    with_case(3, "twist([[theta^3]], 1)", "t", Denominator::Divided, |case| {
        let recurrence = case.setting.recurrence(case.plan, case.multiplier.ring.field());
        let terms = nucleus_factor(case.plan, &*recurrence, case.completion.rings, case.multiplier).unwrap();
        assert_eq!(terms.into_iter().map(|term| term.digits).collect::<Vec<_>>(), [[1], [1]]);
    });
}

/// The norm of θ + 1 at t² + 1 is 2, so P_v = 1 − 2·T²/v^h.
#[test]
fn the_local_factor_is_scaled_as_the_terms_are() {
    for h in [1, 2, 5] {
        with_case(3, &format!("twist([[theta + 1]], {h})"), "t^2 + 1", Denominator::Divided, |case| {
            let Case { problem, plan, completion, setting, multiplier } = case;
            let terms = local_factor(problem, plan, completion, &setting.conjugates, multiplier).unwrap();
            let shift = terms[1].shift as i64 - plan.scaling.exponent(2) as i64;
            assert_eq!(terms[1].degree, 2);
            case.assert_is(shift, &terms[1].digits, &format!("1/(t^2 + 1)^{h}"));
        });
    }
}

#[test]
fn the_plans_have_the_sizes_of_their_formulas() {
    // h = 5 is 2·3 − 1, so c = 1, m = 2, deg F = 7 + 1, and K = 3. With n_0 = 4, the terms end at 4 + 3 + 2.
    with_case(3, "twist([[theta^7 + 1]], 5)", "t^2 + 1", Denominator::Divided, |Case { problem, plan, .. }| {
        assert_eq!((plan.nucleus_len, plan.terms, plan.precision), (3, 10, 100 + 6 * 4));
        let at_one = AtOnePlan::new(problem, 2, plan.speed).unwrap();
        // B = (8 + 3 + 1)·3·3 + 1 + 2·5, and n_0 = 5, since 3^5 < N + 12 ≤ 3^6.
        assert_eq!((at_one.short_degree, at_one.short_digits, at_one.recurrence.terms), (5, 119, 11));
        assert_eq!(at_one.recurrence.precision, 100 + 6 * 5 + 3 * 119);
        // For four coefficients N is 725, and N + 12 is past 3^6.
        assert_eq!(AtOnePlan::new(problem, 4, plan.speed).unwrap().recurrence.terms, 12);
    });
    with_case(3, "dual(drinfeld(theta, theta, 1, 1))", "inf", Denominator::Divided, |case| {
        assert_eq!(case.plan.columns(), 1)
    });
}

/// Over these fields D(1) often has a high valuation, so some of the plans with a hope give up.
#[test]
fn a_plan_with_a_border_or_a_hope_gives_the_same_value() {
    let mut outcomes = [0, 0];
    for seed in 0..60 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let field = FiniteField::new([2, 3, 4][seed as usize % 3]).unwrap();
        let cubic = if field.order() == 3 { "t^3 + 2*t + 1" } else { "t^3 + t + 1" };
        let place = Place::parse(&field, ["inf", "t", "t + 1", cubic][seed as usize % 4]).unwrap();
        let motive = Motive::random(&field, rng.random_range(1..=3), 1, 2, &mut rng).unwrap();
        let motive = motive.twist(rng.random_range(2..6)).unwrap();
        let options = Options::new();
        let summand = motive.summands().next().unwrap();
        let model = Cow::Owned(summand.given_model().unwrap());
        let count = rng.random_range(1..=3);
        let target = Target::AtOne { precision: 15, count };
        let problem = Problem::new(&place, &summand.twist, model, Vec::new(), target, &options).unwrap();
        let value = |plan: AtOnePlan| {
            let rings = NativeRings { field: place.residue_field(), cpu: Cpu::best() };
            let ring = rings.ring(plan.recurrence.precision, plan.dot_terms()).unwrap();
            let completion = Completion { place: &place, rings: &rings, field: ring.field() };
            let multiplier = Multiplier::new(&ring, Resources::alone(&options.monitor));
            let (pole, held) = coefficients_at_one(&problem, &plan, &completion, &multiplier).unwrap()?;
            let number = |c| Series::new(&place, -(pole as i64), &ring.coefficients(c), 15).unwrap();
            Some(held.iter().map(number).collect::<Vec<_>>())
        };
        let speed = speed_of(&place, &options);
        let [by_steps, by_border, too_dense] = [None, Some(f64::INFINITY), Some(3.0)].map(|border| {
            let mut plan = AtOnePlan::new(&problem, count, speed).unwrap();
            plan.border = border;
            value(plan)
        });
        assert!(by_steps.is_some() && by_border == by_steps && too_dense == by_steps, "seed {seed}");
        let Some(hopeful) = AtOnePlan::hopeful(&problem, count, speed) else { continue };
        let found = value(hopeful);
        outcomes[usize::from(found.is_some())] += 1;
        assert!(found.is_none() || found == by_steps, "seed {seed}");
    }
    assert!(outcomes[0] > 0 && outcomes[1] > 20, "{outcomes:?}");
}

fn ring() -> NativeRing {
    NativeRing::new(&FiniteField::new(5).unwrap(), 40).unwrap()
}

fn digits() -> impl Strategy<Value = Vec<u64>> {
    prop::collection::vec(0..5u64, 1..40)
}

/// The determinant by its first row, of entries that are scaled series in T.
fn by_definition(ring: &NativeRing, scaling: Scaling, rows: &[Vec<Entry<NativeRing>>]) -> Vec<NativeSeries> {
    if rows.len() == 1 {
        return rows[0][0].clone();
    }
    let mut sum = vec![ring.zero(); rows[0][0].len()];
    for (j, entry) in rows[0].iter().enumerate() {
        let others: Vec<_> = rows[1..].iter().map(|row| [&row[..j], &row[j + 1..]].concat()).collect();
        let minor = by_definition(ring, scaling, &others);
        for (n, sum) in sum.iter_mut().enumerate() {
            for i in 0..=n {
                let shift = scaling.exponent(n) - scaling.exponent(i) - scaling.exponent(n - i);
                let term = ring.shift_up(ring.mul(&entry[i], &minor[n - i]), shift);
                *sum = if j % 2 == 0 { ring.add(sum, &term) } else { ring.sub(sum, &term) };
            }
        }
    }
    sum
}

proptest! {
    #![proptest_config(crate::seeded::config(60))]

    #[test]
    fn the_pole_has_the_norms_of_the_twist(q in 2..12u64, h in 1..2000u64) {
        let pole = Pole::new(q, h);
        let excess: u64 = (0..).zip(&pole.excess_digits).map(|(i, e)| e * q.pow(i)).sum();
        prop_assert_eq!((pole.order * pole.valuation()) as u64 - excess, h);
        prop_assert!(pole.order as u64 <= q && (pole.level == 0 || (pole.valuation() as u64) < h));
    }

    #[test]
    fn sparse_products_and_quotients_are_dense_ones(a in digits(), gap in 1..50usize, c in 1..5u64, exponent in 1..130u64) {
        let ring = ring();
        let a = ring.series(&a);
        let unit = Sparse::new(ring.field(), [(0, c), (gap, 1), (2 * gap + 1, 3)]);
        let product = ring.mul(&a, &ring.pow(&unit.to_series(&ring), exponent));
        let same = |x: &NativeSeries, y| ring.coefficients(x) == ring.coefficients(y);
        prop_assert!(same(&times_power(&ring, vec![a.clone()], &unit, exponent)[0], &product));
        prop_assert!(same(&quotients(&ring, vec![product.clone()], &unit, exponent)[0], &a));
    }

    #[test]
    fn values_are_sums_of_powers(f in prop::collection::vec(digits(), 1..6), low in 0..9usize, gap in 1..60usize) {
        let ring = ring();
        let f: Vec<_> = f.iter().map(|digits| ring.series(digits)).collect();
        let point = Sparse::new(ring.field(), [(low, 2), (low + gap, 1)]);
        let terms = (0..).zip(&f).map(|(j, c)| ring.mul(c, &ring.pow(&point.to_series(&ring), j)));
        let expected = terms.fold(ring.zero(), |sum, term| ring.add(&sum, &term));
        prop_assert_eq!(ring.coefficients(&values(&ring, &[&f], &point)[0]), ring.coefficients(&expected));
    }

    /// Entries that are multiples of u or of ε leave columns without a pivot, and a repeated row makes the matrix singular.
    #[test]
    fn determinants_without_units_are_their_expansions(
        size in prop_oneof![1..6usize, Just(6)],
        len in 1..4usize,
        all in prop::collection::vec((digits(), 0..3usize), 108),
        kind in 0..5usize,
    ) {
        let ring = ring();
        let options = Options::new();
        let multiplier = Multiplier::new(&ring, Resources::alone(&options.monitor));
        let coefficient = |i: usize, j: usize, power: usize| {
            let (digits, shift) = &all[18 * if kind == 0 { i % 3 } else { i } + 3 * j + power];
            let valuation = match kind {
                1 => 1 + shift,
                2 if power == 0 => 2 + shift,
                3 if power == 0 && j.is_multiple_of(2) => 40,
                4 if power == 0 && i >= j => 40,
                _ => *shift,
            };
            ring.shift_up(ring.series(digits), valuation)
        };
        let entry = |i, j| (0..len).map(|power| coefficient(i, j, power)).collect::<Vec<_>>();
        let rows: Vec<Vec<_>> = (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect();
        let expected = by_definition(&ring, Scaling { period: 1, step: 0 }, &rows);
        prop_assert_eq!(determinant_at_one(&multiplier, rows).unwrap(), expected);
    }

    #[test]
    fn determinants_are_their_expansions(size in 2..6usize, period in 1..4usize, all in prop::collection::vec(digits(), 100)) {
        let ring = ring();
        let options = Options::new();
        let multiplier = Multiplier::new(&ring, Resources::alone(&options.monitor));
        let mut entries = all.chunks(4).map(|entry| entry.iter().map(|digits| ring.series(digits)).collect::<Vec<_>>());
        let mut rows: Vec<Vec<_>> = (0..size).map(|_| entries.by_ref().take(size).collect()).collect();
        let plain = |entry: Vec<NativeSeries>| entry.iter().map(|c| ring.coefficients(c)).collect::<Vec<_>>();
        let expected = by_definition(&ring, Scaling { period: 1, step: 0 }, &rows);
        prop_assert_eq!(plain(determinant_at_one(&multiplier, rows.clone()).unwrap()), plain(expected));

        for (index, entry) in rows.iter_mut().flatten().enumerate() {
            entry[0] = if index % (size + 1) == 0 { ring.one() } else { ring.zero() };
        }
        let scaling = Scaling { period, step: 3 };
        let expected = by_definition(&ring, scaling, &rows);
        prop_assert_eq!(plain(determinant(&multiplier, scaling, rows.clone(), 4).unwrap()), plain(expected));

        // The entries may be shorter than the determinant.
        let mut padded = rows.clone();
        for entry in padded.iter_mut().flatten() {
            entry.resize(9, ring.zero());
        }
        prop_assert_eq!(plain(determinant(&multiplier, scaling, rows, 9).unwrap()), plain(by_definition(&ring, scaling, &padded)));
    }
}
