//! About the memory of a plan, from that of its method.

use super::method::MethodPlan;
use super::route::Plan;
use crate::error::Result;
use crate::lseries::rings::context::{Context, RingRequest, RingSource};
use crate::lseries::rings::footprint::Footprint;
use crate::resources::memory;
use crate::tuning::TYPICAL_TERMS;

/// Gives a plan its footprint. If its method clearly cannot fit, the fallback takes the place of that.
pub(crate) fn fit(plan: &mut Plan, context: Context<impl RingSource>) -> Result<()> {
    let problem = &plan.problem;
    let sizes = context.sizes(plan.ring_request())?;
    let mut stages = match &plan.method {
        MethodPlan::Matrix(method) => method.footprint(problem, sizes),
        MethodPlan::Recurrence(method) => method.footprint(problem, sizes),
        MethodPlan::AtOne(method) => method.footprint(problem, sizes),
    };
    if !problem.corrected_primes.is_empty() {
        let terms = (plan.terms() + problem.corrected_degree()) as f64;
        stages = stages.beside(plan.terms() as f64 * sizes.plain).or(Footprint::of_products(sizes, 2.0 * terms, terms));
    }
    plan.footprint = stages.beside(plan.result_bytes());
    if !memory::may_fit(plan.footprint.needed) && plan.take_fallback() {
        return fit(plan, context);
    }
    Ok(())
}

/// The footprint of the product of the results of these plans.
pub(super) fn footprint_of_product(plans: &[Plan], context: Context<impl RingSource>) -> Result<Footprint> {
    let [first, _, ..] = plans else { return Ok(Footprint::default()) };
    let precision = first.problem.target.precision();
    let sizes = context.sizes(RingRequest { place: first.problem.place, precision, dot_terms: TYPICAL_TERMS })?;
    let terms = plans.iter().map(Plan::result_terms).fold(1, |product, terms| product + terms - 1) as f64;
    Ok(Footprint::of_products(sizes, 2.0 * terms, terms).beside(sizes.listed))
}
