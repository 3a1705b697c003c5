//! Carries out a plan on the chosen backend, within the allowed memory.

use super::plan::Plan;
use super::{Place, Series, correction, trace};
use crate::backend::Backend;
use crate::backend::native::{Cpu, NativeRing};
use crate::charpoly::{self, Algorithm, Matrix, Resources, Workshop, working_set};
use crate::error::{Result, refuse};
use crate::field::{Field, FiniteField};
use crate::options::Options;
use crate::poly::Poly;
use crate::series::{Diagonal, SeriesRing};
use crate::tuning::{LARGE_JOB_BYTES, PARALLEL_COST, PREPARED_BYTES};
use crate::{limits, memory};

/// A backend's ring: its coefficients are codes.
pub(super) trait Ring: SeriesRing<Field: Field<Element = u64>> {
    fn gr_mat_charpoly(&self, _: &Matrix<Self::Element>) -> Result<Vec<Self::Element>> {
        refuse!(InvalidArgument, "the algorithm gr_mat_charpoly is FLINT's own, and needs the backend flint");
    }

    /// As [`NativeRing::times_short`].
    fn short_products<'a>(&'a self, _: &[Self::Element], _: usize) -> Option<ShortProducts<'a, Self::Element>> {
        None
    }
}

pub(super) type ShortProducts<'a, E> = Box<dyn Fn(&[Poly], &[Diagonal]) -> Vec<E> + Sync + 'a>;

impl Ring for NativeRing {
    fn short_products<'a>(&'a self, rho: &[Self::Element], len: usize) -> Option<ShortProducts<'a, Self::Element>> {
        Some(Box::new(self.times_short(rho, len)?))
    }
}

#[cfg(feature = "flint")]
impl Ring for crate::backend::flint::FlintRing {
    fn gr_mat_charpoly(&self, matrix: &Matrix<Self::Element>) -> Result<Vec<Self::Element>> {
        self.builtin_charpoly(matrix.dimension(), |i, j| matrix.get(i, j).expect("the position is inside"))
    }
}

/// Evaluates `body` with the ring of the backend that `options` names.
macro_rules! with_ring {
    ($options:expr, $field:expr, $precision:expr, $terms:expr, $ring:ident => $body:expr) => {
        match $options.backend {
            Backend::Native => {
                let cpu = $options.instruction_set.map_or(Ok(Cpu::best()), Cpu::new)?;
                let $ring = &NativeRing::tuned($field, $precision, cpu, $terms);
                $body
            }
            #[cfg(feature = "flint")]
            Backend::Flint => {
                let $ring = &crate::backend::flint::FlintRing::tuned($field, $precision, $terms);
                $body
            }
            #[cfg(not(feature = "flint"))]
            Backend::Flint => refuse!(
                Unavailable,
                "this build has no FLINT backend: run scripts/build-flint in a checkout, which builds with `--features flint` (see docs/flint.md)"
            ),
        }
    };
}

/// Valuations make about this share of the terms of a dot product vanish or shrink.
fn expected_terms(plan: &Plan, options: &Options) -> usize {
    if options.backend == Backend::Native { plan.dimension() / 2 } else { plan.dimension() }.max(2)
}

/// The codes of c_0, c_1, ….
pub(super) fn run(plan: &Plan, options: &Options) -> Result<Vec<Poly>> {
    let field = plan.place.residue_field();
    let job = |threads| with_ring!(options, field, plan.precision, expected_terms(plan, options), ring => run_on(ring, plan, options, threads));
    let packed = options.backend == Backend::Native && field.characteristic() == 2;
    let cost = plan.cost() * field.degree() as f64 / if packed { 8.0 } else { 1.0 };
    if cost < PARALLEL_COST && options.algorithm == Algorithm::Hessenberg {
        return job(1);
    }
    // Inside the pool, a parallel step needs no hand-over from a thread that then sleeps.
    options.in_pool(|threads| if threads == 1 { job(1) } else { rayon::scope(|_| job(threads)) })
}

/// Refuses what `run` would refuse for its memory.
pub(super) fn check(plan: &Plan, options: &Options) -> Result<()> {
    let field = plan.place.residue_field();
    with_ring!(options, field, plan.precision, expected_terms(plan, options), ring => budget(ring, plan, options, 1).map(drop))
}

/// The product of polynomials over field[u]/u^precision.
pub(super) fn product(
    field: &FiniteField,
    precision: usize,
    factors: Vec<Vec<Poly>>,
    options: &Options,
) -> Result<Vec<Poly>> {
    let terms: usize = factors.iter().map(Vec::len).sum();
    options.in_pool(|threads| {
        with_ring!(options, field, precision, 8, ring => {
            let needed = terms as f64 * (16 * precision + 2 * ring.element_bytes()) as f64;
            let budget = memory::spare(needed, needed + terms as f64 * ring.prepared_bytes(None) as f64, options.max_memory)?;
            let shop = Workshop::new(ring, Resources { threads, budget: Some(budget as usize), monitor: &options.monitor });
            let times = |product, factor: Vec<Poly>| {
                correction::multiply(&shop, product, factor.iter().map(|codes| ring.series(codes)).collect(), 1)
            };
            Ok(factors.into_iter().try_fold(vec![ring.one()], times)?.iter().map(|c| ring.coefficients(c)).collect())
        })
    })
}

/// The bytes for prepared operands, or `None` if all of them fit.
fn budget<R: Ring>(ring: &R, plan: &Plan, options: &Options, threads: usize) -> Result<Option<usize>> {
    let (n, precision) = (plan.dimension() as f64, plan.precision as f64);
    let distinct = (plan.block.rank().pow(2) * trace::entry_exponents(plan).len()) as f64;
    let weights = trace::weight_exponents(plan).len() as f64;
    // The matrix, the halves of X and of the minors, and a few columns.
    let series = distinct + (n * n).max(weights) + 3.0 * n + plan.terms as f64;
    let (element, prepared) = (ring.element_bytes() as f64, ring.prepared_bytes(None) as f64);
    let codes = 8.0 * precision * (3.0 * threads as f64 + if plan.place.degree() > 1 { weights } else { 0.0 });
    let running = series * (element + 64.0) + working_set(plan.dimension(), threads) as f64 * prepared + codes;
    let result = plan.terms as f64 * (8.0 * precision + element);
    // Twiddles and recycled buffers.
    let needed = running.max(result) + 4.0 * prepared;
    let all_prepared = (series + plan.model.theta_degree as f64) * prepared;
    if options.algorithm == Algorithm::GrMatCharpoly {
        memory::spare(needed + n * n * 4.0 * element, 0.0, options.max_memory)?;
    }
    let spare = memory::spare(needed, needed + all_prepared, options.max_memory)?;
    let usual = if options.max_memory.is_some() { spare } else { PREPARED_BYTES.max(all_prepared - LARGE_JOB_BYTES) };
    let spare = spare.min(usual);
    Ok((spare < all_prepared).then_some(spare as usize))
}

fn determinant<R: Ring>(shop: &Workshop<R>, matrix: Matrix<R::Element>, options: &Options) -> Result<Vec<R::Element>> {
    match options.algorithm {
        Algorithm::Hessenberg => charpoly::run_hessenberg(shop, &matrix),
        Algorithm::Berkowitz => charpoly::run_berkowitz(shop, &matrix),
        Algorithm::GrMatCharpoly => shop.ring.gr_mat_charpoly(&matrix),
    }
}

fn run_on<R: Ring>(ring: &R, plan: &Plan, options: &Options, threads: usize) -> Result<Vec<Poly>> {
    let budget = budget(ring, plan, options, threads)?;
    let shop = Workshop::new(ring, Resources { threads, budget, monitor: &options.monitor });
    let matrix = if plan.powers == 0 { Matrix::shared(0, Vec::new(), Vec::new()) } else { trace::build(plan, &shop)? };
    let series = correction::apply(plan, &shop, determinant(&shop, matrix, options)?)?;
    Ok(shop.map(series, |c| ring.coefficients(&c)))
}

impl Place {
    /// The n + 1 coefficients of det(1 − T·A) over F_v\[u\]/u^precision, where `entry(i, j)` gives the codes of
    /// A's entries from u^0 on. It is [`charpoly`] with the backend, memory limit and monitoring of `options`.
    ///
    /// # Errors
    /// If a code is not in the residue field, or as [`Motive::lseries_with`](crate::Motive::lseries_with).
    pub fn charpoly<'a>(
        &self,
        n: usize,
        precision: usize,
        entry: impl Fn(usize, usize) -> &'a [u64],
        options: &Options,
    ) -> Result<Vec<Series>> {
        limits::check_precision(precision)?;
        limits::check("the dimension of the matrix", n as f64, limits::MAX_DIMENSION)?;
        let field = self.residue_field();
        with_ring!(options, field, precision, n.max(2), ring => {
            let (count, prepared, threads) = (2.0 * (n * n + 2 * n) as f64, ring.prepared_bytes(None) as f64, options.in_pool(Ok)?);
            let needed = count * (ring.element_bytes() + 64) as f64 + working_set(n, threads) as f64 * prepared + 8.0 * (n + 2) as f64 * precision as f64;
            let budget = Some(memory::spare(needed, needed + count * prepared, options.max_memory)? as usize);
            let row = |i| (0..n).map(|j| Ok(ring.series(&field.checked_polynomial(entry(i, j))?))).collect();
            let matrix = Matrix::from_rows((0..n).map(row).collect::<Result<_>>()?)?;
            let resources = Resources { threads, budget, monitor: &options.monitor };
            let series = options.in_pool(|_| determinant(&Workshop::new(ring, resources), matrix, options))?;
            Ok(series.iter().map(|c| Series::normalized(self, 0, ring.coefficients(c), precision as i64)).collect())
        })
    }
}
