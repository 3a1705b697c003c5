//! The orders at T = 1 of a motive modulo many places.

use super::operator::Operator;
use super::ring::Residues;
use crate::backend::native::{Cpu, Residue, ResidueFields};
use crate::error::Result;
use crate::field::{Binomials, Field, FiniteField};
use crate::lseries::problem::pole::Pole;
use crate::motive::{Model, Motive, Summand};
use crate::options::Options;
use crate::resources::monitor::Monitor;
use crate::tuning::{MODULO_PLACE_DEGREE, MODULO_PLACE_DIMENSION, MODULO_PLACE_DIMENSION_PER_PLACE};
use num_traits::ToPrimitive;

/// What the L-series of a motive modulo its places is computed from.
pub(crate) struct ModuloPlace<'a> {
    field: &'a FiniteField,
    summands: Vec<Twisted>,
    cpu: Cpu,
    monitor: &'a Monitor,
}

/// A motive modulo some places of one degree.
pub(crate) struct ModuloPlaces<'a> {
    motive: &'a ModuloPlace<'a>,
    ring: Residues<'a>,
    len: usize,
}

/// A summand, as Φ and the pole.
struct Twisted {
    model: Model,
    pole: Pole,
    /// r + r·K.
    dimension: usize,
    /// The twist h, if the local factors can vanish at T = 1.
    vanishing_twist: Option<u64>,
}

impl<'a> ModuloPlace<'a> {
    /// `None` if the options name a method or change the series, or if the characteristic or a summand is too large.
    pub fn new(motive: &'a Motive, options: &'a Options) -> Result<Option<Self>> {
        if !options.leaves_method_and_series_alone() || !ResidueFields::exist_over(motive.field()) {
            return Ok(None);
        }
        let summands =
            motive.summands().map(|summand| Twisted::new(summand, options)).collect::<Result<Option<_>>>()?;
        let cpu = options.instruction_set.map_or(Ok(Cpu::best()), Cpu::new)?;
        Ok(summands.map(|summands| Self { field: motive.field(), summands, cpu, monitor: &options.monitor }))
    }

    /// The most places that `at` should get.
    pub fn at_once(field: &FiniteField) -> usize {
        ResidueFields::at_once(field)
    }

    /// Whether `at` takes this many places of this degree, and is faster than their series are.
    pub fn serves(&self, degree: usize, len: usize) -> bool {
        (2..=MODULO_PLACE_DEGREE / self.field.degree()).contains(&degree)
            && self.summands.iter().all(|twisted| twisted.dimension <= MODULO_PLACE_DIMENSION_PER_PLACE * len)
    }

    /// The primes are monic, and have one degree above 1.
    pub fn at(&self, primes: &[&[u64]]) -> ModuloPlaces<'_> {
        let fields = ResidueFields::new(self.field, self.cpu, primes);
        let ring = Residues { conjugates: fields.conjugates(), fields, monitor: self.monitor };
        ModuloPlaces { motive: self, ring, len: primes.len() }
    }
}

impl ModuloPlaces<'_> {
    /// For each prime v the order of L_v modulo v, if that is below `count`.
    pub fn orders(&self, count: usize) -> Result<Vec<Option<usize>>> {
        let field = self.motive.field;
        let binomials = &*Binomials::of(field);
        let mut orders = vec![Some(0); self.len];
        for Twisted { model, pole, .. } in &self.motive.summands {
            let series = Operator::new(field, &self.ring, binomials, model, pole, count).determinant()?;
            let are_zero: Vec<_> = series.iter().map(|c| self.ring.fields.are_zero(c)).collect();
            for (position, order) in orders.iter_mut().enumerate() {
                let own = are_zero.iter().position(|are_zero| !are_zero[position]);
                *order = order.zip(own).map(|(earlier, own)| earlier + own).filter(|&sum| sum < count);
            }
        }
        Ok(orders)
    }

    /// For each prime v, whether P_v(1) may be zero. If not, that is proved.
    ///
    /// v(t)^(r·h)·P_v(1) is the polynomial det(v(t)^h − Φ(t, a^(q^(d−1)))···Φ(t, a)). It is taken at t = a + 1, which is as
    /// good a point as any other that is not a.
    pub fn may_have_local_order(&self) -> Result<Vec<bool>> {
        let Residues { fields, conjugates, monitor } = &self.ring;
        let x = fields.add(&conjugates[0], &fields.constant(1));
        let mut product = fields.constant(1);
        for twisted in &self.motive.summands {
            let Some(twist) = twisted.vanishing_twist else { continue };
            let rank = twisted.model.rank();
            let len = twisted.model.degrees.theta + 1;
            let at_x: Vec<_> = twisted.model.matrix.entries().map(|entry| self.ring.at_t(entry, &x, len)).collect();
            let mut v_at_x = fields.constant(1);
            let mut frobenius: Vec<_> =
                (0..rank * rank).map(|i| fields.constant(u64::from(i % (rank + 1) == 0))).collect();
            for conjugate in conjugates {
                monitor.check()?;
                v_at_x = fields.mul(&v_at_x, &fields.sub(&x, conjugate));
                let phi: Vec<Residue> = at_x.iter().map(|entry| self.ring.value(entry, conjugate)).collect();
                let mut next = Vec::with_capacity(rank * rank);
                for row in phi.chunks(rank) {
                    for j in 0..rank {
                        next.push(fields.dot(&row.iter().zip(frobenius[j..].iter().step_by(rank)).collect::<Vec<_>>()));
                    }
                }
                frobenius = next;
            }
            let diagonal = fields.pow(&v_at_x, twist);
            let mut rows = vec![Vec::new(); rank];
            for (i, entry) in frobenius.into_iter().enumerate() {
                rows[i / rank].push(vec![if i % (rank + 1) == 0 { fields.sub(&entry, &diagonal) } else { entry }]);
            }
            product = fields.mul(&product, &self.ring.determinant(&rows)?[0]);
        }
        Ok(fields.are_zero(&product))
    }
}

impl Twisted {
    fn new(summand: &Summand, options: &Options) -> Result<Option<Self>> {
        let Some(twist) = summand.twist.to_i32() else { return Ok(None) };
        let pole = Pole::of_order_below_q(summand.field.order(), twist);
        let Some(matrix) = summand.matrix_without_correction(options)? else { return Ok(None) };
        let degrees = matrix.degrees();
        let numerator_degree = degrees.theta + pole.excess_degree();
        let dimension = matrix.rank() * (pole.nucleus_len(numerator_degree) + 1);
        let vanishing_twist = summand.may_have_vanishing_local_factor().then_some(twist as u64);
        let is_small = dimension <= MODULO_PLACE_DIMENSION
            && numerator_degree.max(degrees.t).max(pole.order) <= MODULO_PLACE_DIMENSION.pow(2);
        Ok(is_small.then(|| Self { model: Model::new(matrix.clone()), pole, dimension, vanishing_twist }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Place;
    use crate::poly::{ExtensionField, Primes};
    use proptest::prelude::*;
    use rand::SeedableRng;

    proptest! {
        #![proptest_config(crate::seeded::config(150))]

        #[test]
        fn the_orders_are_those_of_the_first_digit(
            (q, degree) in prop::sample::select(vec![(2, 2), (2, 3), (2, 6), (3, 2), (3, 4), (4, 2), (4, 3), (5, 2), (8, 2), (9, 2), (251, 2)]),
            rank in 1..4usize,
            theta_degree in 1..5usize,
            twist in -3..12i64,
            seed: u64,
        ) {
            let field = FiniteField::new(q).unwrap();
            let mut rng = chacha20::ChaCha8Rng::seed_from_u64(seed);
            let mut motive = Motive::random(&field, rank, 1, theta_degree, &mut rng).unwrap().twist(twist).unwrap();
            if seed.is_multiple_of(3) {
                motive = motive.direct_sum(&Motive::zeta(&field, q - 1).unwrap()).unwrap();
            }
            let options = Options::new();
            let modulo_place = ModuloPlace::new(&motive, &options).unwrap();
            prop_assume!(modulo_place.is_some());
            let modulo_place = modulo_place.unwrap();
            let primes: Vec<_> = Primes::new(&field, degree..=degree).all().take(16).collect();
            let at_places = modulo_place.at(&primes.iter().map(Vec::as_slice).collect::<Vec<_>>());
            let orders = at_places.orders(4).unwrap();
            for (prime, order) in primes.into_iter().zip(orders) {
                let expected = motive.lseries(&Place::of_prime(&field, prime, true), 1).unwrap().special_value().order();
                prop_assert_eq!(order, Some(expected).filter(|&order| order < 4));
            }
        }

        /// Entries of low degree make many local factors vanish at T = 1.
        #[test]
        fn a_local_order_is_ruled_out_just_if_the_factor_is_not_zero_at_the_point(
            (q, degree) in prop::sample::select(vec![(2, 2), (2, 3), (2, 6), (3, 2), (3, 4), (4, 3), (5, 2)]),
            rank in 1..4usize,
            theta_degree in 1..4usize,
            twist in 0..2i64,
            seed: u64,
        ) {
            let field = FiniteField::new(q).unwrap();
            let mut rng = chacha20::ChaCha8Rng::seed_from_u64(seed);
            let motive = Motive::random(&field, rank, 1, theta_degree, &mut rng).unwrap().twist(twist).unwrap();
            let options = Options::new();
            let modulo_place = ModuloPlace::new(&motive, &options).unwrap().unwrap();
            let primes: Vec<_> = Primes::new(&field, degree..=degree).all().take(16).collect();
            let may_vanish = modulo_place.at(&primes.iter().map(Vec::as_slice).collect::<Vec<_>>()).may_have_local_order().unwrap();
            for (prime, may_vanish) in primes.into_iter().zip(may_vanish) {
                let residue = ExtensionField::of_prime(&field, prime.clone());
                prop_assert!(may_vanish || motive.local_order(&residue, &options).unwrap() == 0);
                let one = crate::RationalFunction::from_coprime(&field, vec![1], vec![1]);
                let at_one = motive.local_factor_in(&residue, &options).unwrap().evaluate(&one).unwrap();
                let at_point = |f: &[u64]| residue.modulus().reduce(&crate::poly::taylor_shift(&field, f, 1));
                if !at_point(&prime).is_empty() && motive.may_have_vanishing_local_factor() {
                    prop_assert_eq!(may_vanish, at_point(at_one.numerator().coefficients()).is_empty());
                }
            }
        }
    }
}
