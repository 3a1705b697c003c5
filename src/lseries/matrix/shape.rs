//! One plan for all the small motives of one shape, as a scan of a family meets them.
//!
//! The trace matrix is linear over F_p in Φ. So for a place, a twist, a rank and degrees, the plan holds what each monomial of Φ adds
//! to each entry, and where the entries stand. A motive then costs some sums of words, and one small determinant.

use super::blocks::{pattern_of_exponents, spread_over_rank};
use super::entries::Entries;
use super::nucleus::Nucleus;
use crate::backend::native::{TinyRing, TinyRings};
use crate::charpoly::Pattern;
use crate::completion::Place;
use crate::error::{Result, within_limits};
use crate::field::Field;
use crate::lseries::problem::statement::{Problem, Target};
use crate::lseries::rings::expansion::Completion;
use crate::motive::{Model, Motive, Summand};
use crate::options::Options;
use crate::poly::{self, Bivariate, Degrees, Poly, PolyMatrix};
use crate::resources::cache::Cache;
use crate::series::{Multiplier, Resources, SeriesRing};
use crate::tuning::{MISSES_PER_SHAPE_PLAN, SHAPE_DIMENSION, SHAPE_FIELD_ORDER, SHAPE_PLANS_BYTES, SHAPE_SIZE};
use num_bigint::BigInt;
use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

type Element = <TinyRing as SeriesRing>::Element;

/// All that the plan for a summand depends on.
#[derive(Debug, PartialEq)]
struct Shape {
    rank: usize,
    degrees: Degrees,
    target: Target,
    twist: BigInt,
    place: Place,
}

/// The plans for the shapes that have been met. A shape that is too large has none.
pub(crate) struct ShapePlans {
    known: Cache<Shape, Option<Arc<ShapePlan>>>,
    /// A plan costs as much as several jobs. So only one in `misses_per_plan` of the shapes that are not known gets one, and shapes
    /// that never come back cost little. The results do not depend on which.
    misses: AtomicUsize,
    misses_per_plan: usize,
}

struct ShapePlan {
    ring: TinyRing,
    /// The e of q = p^e, which is 1 or 2.
    width: usize,
    theta_len: usize,
    /// The coefficients of ρ·Φ_ij that are entries.
    count: usize,
    /// For each monomial z^k·t^i·θ^j, by i, j and k, what it adds to those.
    weights: Vec<Element>,
    dimension: usize,
    /// The position of each entry, where those of one Φ_ij come together, and zero comes last.
    positions: Vec<u32>,
    /// The k and the highest n of a_n = u^(−k·n)·c_n.
    pole_growth: usize,
    degree: usize,
}

impl Default for ShapePlans {
    fn default() -> Self {
        Self {
            known: Cache::new(SHAPE_PLANS_BYTES),
            misses: AtomicUsize::new(0),
            misses_per_plan: MISSES_PER_SHAPE_PLAN,
        }
    }
}

impl std::fmt::Debug for ShapePlans {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ShapePlans").finish_non_exhaustive()
    }
}

impl ShapePlans {
    /// Whether there may be plans for this motive, at the places of this degree.
    pub fn may_serve(motive: &Motive, degree: usize, options: &Options) -> bool {
        let field = motive.field();
        options.leaves_method_and_series_alone()
            && field.degree() * degree <= 2
            && field.order().saturating_pow(degree as u32) <= SHAPE_FIELD_ORDER
            && motive.summands().all(|summand| summand.size() <= SHAPE_SIZE)
    }

    /// An upper bound for the order at a finite place, from the series of the summands at this precision. If that is the order,
    /// the second number is the valuation of the special value. It is `None` if a summand has no plan.
    pub fn first_digits(
        &self,
        motive: &Motive,
        place: &Place,
        precision: usize,
        options: &Options,
    ) -> Result<Option<(usize, usize)>> {
        let mut order = 0;
        let mut valuation = 0;
        let is_served =
            self.for_each_summand(motive, place, Target::Precision(precision), options, &mut |plan, own, value| {
                order += own;
                valuation += plan.ring.valuation(value);
            })?;
        Ok(is_served.then_some((order, valuation)))
    }

    /// The order and the special value of the polynomial L_∞, unless the motive is not effective or a summand has no plan.
    pub fn exact_value(&self, motive: &Motive, infinity: &Place, options: &Options) -> Result<Option<(usize, Poly)>> {
        let mut order = 0;
        let mut product = Vec::new();
        let is_served = motive.is_effective()
            && self.for_each_summand(motive, infinity, Target::Exact, options, &mut |plan, own, value| {
                let mut in_t = plan.ring.coefficients(value);
                in_t.resize(plan.pole_growth * plan.degree + 1, 0);
                in_t.reverse();
                let in_t = poly::trimmed(motive.field(), in_t);
                order += own;
                product = if product.is_empty() { in_t } else { poly::mul(motive.field(), &product, &in_t) };
            })?;
        Ok(is_served.then_some((order, product)))
    }

    /// Hands `visit` the first coefficient at T = 1 of each summand, with its index, and says whether all have a plan.
    fn for_each_summand(
        &self,
        motive: &Motive,
        place: &Place,
        target: Target,
        options: &Options,
        visit: &mut dyn FnMut(&ShapePlan, usize, &Element),
    ) -> Result<bool> {
        if place.field().has_w() || !Self::may_serve(motive, place.degree(), options) {
            return Ok(false);
        }
        for summand in motive.summands() {
            let Some(matrix) = summand.matrix_without_correction(options)? else { return Ok(false) };
            let Some(plan) = self.plan(summand, matrix, place, target, options)? else { return Ok(false) };
            let (order, value) = plan.first_at_one(matrix);
            visit(&plan, order, &value);
        }
        Ok(true)
    }

    fn plan(
        &self,
        summand: &Summand,
        matrix: &PolyMatrix,
        place: &Place,
        target: Target,
        options: &Options,
    ) -> Result<Option<Arc<ShapePlan>>> {
        let rank = matrix.rank();
        let degrees = matrix.degrees();
        let is_same = |shape: &Shape| {
            (shape.rank, shape.degrees, shape.target, &shape.twist, &shape.place)
                == (rank, degrees, target, &summand.twist, place)
        };
        if let Some(plan) = self.known.find(is_same) {
            return Ok(plan);
        }
        if !(self.misses.fetch_add(1, Relaxed) + 1).is_multiple_of(self.misses_per_plan) {
            return Ok(None);
        }
        let shape = Shape { rank, degrees, target, twist: summand.twist.clone(), place: place.clone() };
        let plan = within_limits(ShapePlan::new(&shape, options))?.flatten().map(Arc::new);
        // The least weight also bounds the length of the list that is searched.
        let bytes = plan.as_ref().map_or(0, |plan| size_of_val(&plan.weights[..]) + size_of_val(&plan.positions[..]));
        Ok(self.known.get_or_build(shape, bytes.max(SHAPE_PLANS_BYTES / 512), |_| plan))
    }
}

impl ShapePlan {
    fn new(shape: &Shape, options: &Options) -> Result<Option<Self>> {
        let &Shape { rank, degrees, target, ref twist, ref place } = shape;
        let model = |matrix| Cow::Owned(Model { matrix, degrees });
        let mut problem = Problem::new(place, twist, model(PolyMatrix::identity(rank)), Vec::new(), target, options)?;
        let nucleus = Nucleus::new(&problem)?;
        let precision = problem.working.digits;
        let field = place.residue_field();
        let is_small = nucleus.len <= 2 * SHAPE_DIMENSION && (rank * rank) as f64 * degrees.size() <= SHAPE_SIZE;
        let Some(ring) = TinyRing::new(field, precision).filter(|_| is_small) else { return Ok(None) };

        let completion = &Completion { place, rings: &TinyRings { field }, field };
        let quiet = options.monitor.without_progress();
        let multiplier = &Multiplier::new(&ring, Resources::alone(&quiet));
        let rho_exponents = nucleus.rho_exponents();
        let exponents = nucleus.entry_exponents();
        let requests: Vec<_> = exponents.iter().map(|&m| nucleus.product_coefficient(&rho_exponents, m)).collect();
        let count = requests.len();
        let mut weights = Vec::new();
        let mut by_exponent = Pattern { dimension: 0, indices: Vec::new() };
        if count > 0 {
            let rho = Entries { problem: &problem, completion, multiplier }.rho(&nucleus, &rho_exponents, precision)?;
            for t in 0..=degrees.t {
                for theta in 0..=degrees.theta {
                    for k in 0..place.field().degree() {
                        let monomial = Bivariate::monomial(field.characteristic().pow(k as u32), Degrees { t, theta });
                        problem.model = model(PolyMatrix::from_fn(1, |_, _| monomial.clone()));
                        weights.append(
                            &mut Entries { problem: &problem, completion, multiplier }
                                .products(rho.clone(), &requests)?,
                        );
                    }
                }
            }
            let least =
                |index: usize| weights[index..].iter().step_by(count).map(|weight| ring.valuation(weight)).min();
            let least: Vec<_> = (0..count).filter_map(least).collect();
            by_exponent = pattern_of_exponents(&nucleus, &exponents).pruned(&least, precision, &quiet)?;
        }
        let Pattern { dimension, indices } = spread_over_rank(&by_exponent, rank, count);
        let positions = indices.into_iter().map(|index| index.min((rank * rank * count) as u32)).collect();
        let pole_growth = problem.pole_growth as usize;
        let degree = problem.working.terms - 1;
        let is_small = dimension <= SHAPE_DIMENSION && ring.has_determinant(dimension);
        Ok(is_small.then_some(Self {
            ring,
            width: place.field().degree(),
            theta_len: degrees.theta + 1,
            count,
            weights,
            dimension,
            positions,
            pole_growth,
            degree,
        }))
    }

    /// The first coefficient in powers of T − 1 that is not zero, with its index. At infinity it is times u^(k·degree).
    fn first_at_one(&self, matrix: &PolyMatrix) -> (usize, Element) {
        let ring = &self.ring;
        let p = ring.field().characteristic();
        let mut entries = vec![ring.zero(); matrix.rank().pow(2) * self.count + 1];
        let mut multiples = Vec::new();
        for (sums, entry) in
            entries.chunks_exact_mut(self.count.max(1)).zip(matrix.entries()).filter(|_| self.count > 0)
        {
            multiples.clear();
            for (t, in_theta) in entry.coefficients().iter().enumerate() {
                for (theta, &code) in in_theta.iter().enumerate().filter(|(_, code)| **code != 0) {
                    let first = (t * self.theta_len + theta) * self.width;
                    let digits = if self.width == 1 { [code, 0] } else { [code % p, code / p] };
                    for (k, &digit) in digits.iter().enumerate().filter(|(_, digit)| **digit != 0) {
                        multiples.push((digit, &self.weights[(first + k) * self.count..][..self.count]));
                    }
                }
            }
            ring.add_multiples(sums, &multiples);
        }
        let mut coefficients = ring.determinant(self.dimension, &entries, &self.positions);
        coefficients.truncate(self.degree + 1);
        for (n, c) in coefficients.iter_mut().enumerate().filter(|_| self.pole_growth > 0) {
            *c = ring.shift_up(*c, self.pole_growth * (self.degree - n));
        }
        // Each division by T − 1 leaves one coefficient. The top one is reached at the latest, and c_0 is not zero.
        for order in 0..coefficients.len() {
            for n in (order + 1..coefficients.len()).rev() {
                coefficients[n - 1] = ring.add(&coefficients[n - 1], &coefficients[n]);
            }
            if coefficients[order] != ring.zero() {
                return (order, coefficients[order]);
            }
        }
        unreachable!("the series is not zero")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::FiniteField;
    use crate::poly::Primes;
    use rand::{RngExt, SeedableRng};

    /// The motives of one field share their plans, as in a scan.
    #[test]
    fn a_plan_for_a_shape_gives_what_the_job_of_each_motive_does() {
        let options = Options::new();
        let mut served = [0; 2];
        for q in [2, 3, 4, 5, 7, 9, 25] {
            let field = FiniteField::new(q).unwrap();
            let infinity = Place::infinity(&field).unwrap();
            let primes = Primes::new(&field, 1..=if q < 4 { 2 } else { 1 }).all().take(6);
            let places: Vec<_> = primes.map(|prime| Place::of_prime(&field, prime, true)).collect();
            let plans = ShapePlans { misses_per_plan: 1, ..ShapePlans::default() };
            let mut rng = chacha20::ChaCha8Rng::seed_from_u64(q);
            for _ in 0..100 {
                let t_degree = rng.random_range(0..3);
                let theta_degree = t_degree + rng.random_range(0..4);
                let motive = Motive::random(&field, rng.random_range(1..4), t_degree, theta_degree, &mut rng).unwrap();
                let motive = motive.twist(rng.random_range(-2..5)).unwrap();
                if let Some((order, value)) = plans.exact_value(&motive, &infinity, &options).unwrap() {
                    let (expected_order, expected) = motive.lpolynomial(&infinity).unwrap().special_value();
                    assert_eq!((order, &value[..]), (expected_order, expected.coefficients()), "{motive} over {field}");
                    served[0] += 1;
                }
                for place in places.iter().filter(|_| motive.summands().count() == 1) {
                    let precision = rng.random_range(1..12);
                    let Some(found) = plans.first_digits(&motive, place, precision, &options).unwrap() else {
                        continue;
                    };
                    let expected = motive.lseries(place, precision).unwrap().special_value();
                    assert_eq!(found, (expected.order(), expected.value().valuation() as usize), "{motive} at {place}");
                    served[1] += 1;
                }
            }
        }
        assert!(served[0] > 150 && served[1] > 1500, "{served:?}");
    }
}
