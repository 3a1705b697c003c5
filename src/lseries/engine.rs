//! Carries out a plan on the chosen backend, within the allowed memory.

use super::plan::Plan;
use super::rings::{Ring, determinant, with_ring};
use super::{correction, trace};
use crate::backend::Backend;
use crate::backend::native::TinyRing;
use crate::charpoly::{Algorithm, Matrix, Resources, Workshop, working_set};
use crate::error::Result;
use crate::field::{Field, FiniteField};
use crate::memory;
use crate::options::Options;
use crate::poly::Poly;
use crate::series::SeriesRing;
use crate::tuning::{LARGE_JOB_BYTES, PARALLEL_COST, PREPARED_BYTES, TINY_DIMENSION};

/// Valuations make about this share of the terms of a dot product vanish or shrink.
fn expected_terms(plan: &Plan, options: &Options) -> usize {
    if options.backend == Backend::Native { plan.dimension() / 2 } else { plan.dimension() }.max(2)
}

/// Evaluates `body` with the ring that carries out the plan.
macro_rules! with_plan_ring {
    ($plan:ident, $options:ident, $ring:ident => $body:expr) => {
        match &tiny_ring($plan, $options)? {
            Some($ring) => $body,
            None => {
                let (field, terms) = ($plan.place.residue_field(), expected_terms($plan, $options));
                with_ring!($options, field, $plan.precision, terms, $ring => $body)
            }
        }
    };
}

/// The codes of c_0, c_1, ….
pub(super) fn run(plan: &Plan, options: &Options) -> Result<Vec<Poly>> {
    let field = plan.place.residue_field();
    let job = |threads| with_plan_ring!(plan, options, ring => run_on(ring, plan, options, threads));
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
    with_plan_ring!(plan, options, ring => budget(ring, plan, options, 1).map(drop))
}

/// The native backend's ring for the lowest precisions. It runs on any instructions, but they must exist.
fn tiny_ring(plan: &Plan, options: &Options) -> Result<Option<TinyRing>> {
    if options.backend != Backend::Native {
        return Ok(None);
    }
    options.cpu()?;
    let field = plan.place.residue_field();
    Ok(if field.degree() <= 2 || plan.dimension() <= TINY_DIMENSION {
        TinyRing::new(field, plan.precision)
    } else {
        None
    })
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
            let wanted = needed + terms as f64 * ring.prepared_bytes(None) as f64;
            let budget = Some(memory::spare(needed, wanted, options.max_memory)? as usize);
            let shop = Workshop::new(ring, Resources { threads, budget, monitor: &options.monitor });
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

fn run_on<R: Ring>(ring: &R, plan: &Plan, options: &Options, threads: usize) -> Result<Vec<Poly>> {
    let budget = budget(ring, plan, options, threads)?;
    let shop = Workshop::new(ring, Resources { threads, budget, monitor: &options.monitor });
    let matrix = if plan.powers == 0 { Matrix::shared(0, Vec::new(), Vec::new()) } else { trace::build(plan, &shop)? };
    let series = correction::apply(plan, &shop, determinant(&shop, matrix, options.algorithm)?)?;
    Ok(shop.map(series, |c| ring.coefficients(&c)))
}
