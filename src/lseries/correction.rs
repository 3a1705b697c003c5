//! Replaces the local factors of a model by those of the maximal one.

use super::plan::Plan;
use super::rings::Ring;
use crate::charpoly::Workshop;
use crate::error::{Result, refuse};
use crate::field::{Field, power};
use crate::poly::Poly;
use std::borrow::Cow;

/// a(U)·b(U^step), without the zeros at its end.
pub(super) fn multiply<R: Ring>(
    shop: &Workshop<R>,
    a: Vec<R::Element>,
    b: Vec<R::Element>,
    step: usize,
) -> Result<Vec<R::Element>> {
    let [a, b] = [a, b].map(|factor| shop.map(factor, |c| shop.keep(Cow::Owned(c))));
    let terms = |n: usize| b.iter().zip((0..=n).rev().step_by(step)).filter_map(|(y, i)| Some((a.get(i)?, y)));
    let mut product = shop.dots(a.len() + (b.len() - 1) * step, b.len(), terms)?;
    product.truncate(
        product.iter().rposition(|c| shop.ring.valuation(c) < shop.ring.precision()).map_or(1, |last| last + 1),
    );
    Ok(product)
}

/// All the factors are integral with constant term 1, so no precision is lost.
pub(super) fn apply<R: Ring>(plan: &Plan, shop: &Workshop<R>, mut series: Vec<R::Element>) -> Result<Vec<R::Element>> {
    let (ring, place) = (shop.ring, plan.place);
    let mut divisors = Vec::new();
    for repair in &plan.repairs {
        let degree = repair.prime().len() - 1;
        let prime = place.expand(repair.prime(), degree);
        let teichmuller = ring.series(&[place.residue_field().pow(&prime[0], plan.weight.teichmuller)]);
        let norm = ring
            .mul(&power(ring.one(), &ring.series(&prime), plan.weight.exponent, |x, y| ring.mul(x, y)), &teichmuller);
        let in_ring = |determinant: &[Poly]| {
            let (mut factor, mut norm_power) = (Vec::new(), ring.one());
            for (n, c) in determinant.iter().enumerate() {
                let scale = n * degree * plan.model.t_degree;
                if c.len() > scale + 1 {
                    refuse!(Internal, "a local factor is not integral at infinity");
                }
                factor.push(ring.mul(&ring.series(&place.expand(c, scale)), &norm_power));
                norm_power = ring.mul(&norm_power, &norm);
            }
            Ok(factor)
        };
        let [first, maximal] = plan.block.determinants(repair, shop.monitor)?;
        series = multiply(shop, series, in_ring(first)?, degree)?;
        divisors.push((in_ring(maximal)?, degree));
    }
    // Modulo u^N the quotient may have terms past the product's last, so only the plan can tell where it ends.
    series.resize(if divisors.is_empty() { series.len().min(plan.terms) } else { plan.terms }, ring.zero());
    for (divisor, step) in divisors {
        let divisor = shop.map(divisor, |c| shop.keep(Cow::Owned(c)));
        let mut known = Vec::with_capacity(series.len());
        for coefficient in &mut series {
            shop.monitor.check()?;
            let earlier = known.iter().rev().skip(step - 1).step_by(step);
            *coefficient = ring.sub(coefficient, &shop.dot(earlier.zip(&divisor[1..])));
            known.push(shop.keep_copy(coefficient));
        }
    }
    Ok(series)
}
