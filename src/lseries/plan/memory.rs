//! About the memory of a plan, from that of its method.

use super::method::MethodPlan;
use super::route::Plan;
use crate::error::Result;
use crate::lseries::rings::context::{Context, RingRequest, RingSource};
use crate::lseries::rings::footprint::Footprint;
use crate::resources::memory;
use crate::tuning::TYPICAL_TERMS;

/// Gives a plan its footprint. If its method clearly cannot fit, a fallback that needs less takes the place of that.
pub(crate) fn fit(plan: &mut Plan, context: Context<impl RingSource>) -> Result<()> {
    plan.footprint = footprint_of(plan, context)?;
    if !memory::may_fit(plan.footprint.needed) && plan.swap_with_fallback() {
        let of_fallback = footprint_of(plan, context)?;
        if of_fallback.needed < plan.footprint.needed {
            plan.footprint = of_fallback;
            plan.fallback = None;
        } else {
            plan.swap_with_fallback();
        }
    }
    Ok(())
}

fn footprint_of(plan: &Plan, context: Context<impl RingSource>) -> Result<Footprint> {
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
    Ok(stages.beside(plan.result_bytes()))
}

/// The footprint of the product of the results of these plans.
pub(super) fn footprint_of_product(plans: &[Plan], context: Context<impl RingSource>) -> Result<Footprint> {
    let [first, _, ..] = plans else { return Ok(Footprint::default()) };
    let precision = first.problem.target.precision();
    let sizes = context.sizes(RingRequest { place: first.problem.place, precision, dot_terms: TYPICAL_TERMS })?;
    let terms = plans.iter().map(Plan::result_terms).fold(1, |product, terms| product + terms - 1) as f64;
    Ok(Footprint::of_products(sizes, 2.0 * terms, terms).beside(sizes.listed))
}
