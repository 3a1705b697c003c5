//! Sums of shifted scalar multiples, and quotients by sparse series, on `nmod` vectors that are reduced once.

use super::field::FlintField;
use super::kernels::{UNREDUCED_PRODUCTS, add_unreduced, reduce};
use super::series::FlintSeries;
use super::sys::enter;
use crate::backend::runs::fill_by_runs;
use crate::field::Field;
use crate::series::Multiple;
use crate::tuning::FLINT_TILE;
use std::ops::Range;

/// An entry of the matrix by which a scalar acts on the planes.
struct Action {
    target: usize,
    source: usize,
    factor: u64,
}

fn actions(field: &FlintField, scalar: u64) -> Vec<Action> {
    let p = field.characteristic();
    let mut actions = Vec::new();
    for source in 0..field.degree() {
        if scalar < p {
            actions.push(Action { target: source, source, factor: scalar });
            continue;
        }
        let image = field.mul(&(scalar % field.order()), &field.code(p.pow(source as u32)));
        let coordinates = field.coordinates(image).take(field.degree()).enumerate();
        actions.extend(coordinates.map(|(target, factor)| Action { target, source, factor }));
    }
    actions.retain(|action| action.factor != 0);
    actions
}

/// The sum of the terms modulo u^precision. A tile of it stays in the cache while all terms are added.
pub(super) fn sum(
    field: &FlintField,
    precision: usize,
    terms: &[Multiple<u64, FlintSeries>],
    threads: usize,
) -> FlintSeries {
    let mut visible: Vec<(Range<usize>, &FlintSeries, Vec<Action>)> = Vec::new();
    for term in terms.iter().filter(|term| term.series.len() > 0) {
        let start = term.series.support.start.saturating_add(term.shift);
        if start < precision {
            visible.push((start..precision.min(start + term.series.len()), term.series, actions(field, term.scalar)));
        }
    }
    let start = visible.iter().map(|(range, ..)| range.start).min().unwrap_or(0);
    let end = visible.iter().map(|(range, ..)| range.end).max().unwrap_or(0);
    let len = end - start;
    let mut planes = vec![0; field.degree() * len];
    let lists = planes.chunks_mut(len.max(1)).collect();
    fill_by_runs(threads, lists, FLINT_TILE, visible.len() * field.degree(), &|offset, planes| {
        let first = start + offset;
        let end = first + planes.first().map_or(0, |plane| plane.len());
        let _rounding = enter();
        for tile in (first..end).step_by(FLINT_TILE) {
            let tile = tile..end.min(tile + FLINT_TILE);
            for group in visible.chunks(UNREDUCED_PRODUCTS / field.degree()) {
                for (range, series, actions) in group {
                    let part = range.start.max(tile.start)..range.end.min(tile.end);
                    for action in actions.iter().filter(|_| !part.is_empty()) {
                        let target = &mut planes[action.target][part.start - first..][..part.len()];
                        add_unreduced(target, &series.plane(action.source)[part.start - range.start..], action.factor);
                    }
                }
                for plane in planes.iter_mut() {
                    reduce(&mut plane[tile.start - first..tile.end - first], field.nmod.p);
                }
            }
        }
    });
    FlintSeries::new(start, planes, field)
}

/// a/(1 + Σ c·u^n) over the terms (n, c), in windows that are no longer than the least n.
pub(super) fn quotient(field: &FlintField, precision: usize, a: &FlintSeries, terms: &[(usize, u64)]) -> FlintSeries {
    let len = precision - a.support.start;
    let mut planes = vec![0; field.degree() * len];
    for (plane, target) in planes.chunks_mut(len).enumerate() {
        target[..a.len()].copy_from_slice(a.plane(plane));
    }
    let by_term: Vec<_> = terms.iter().map(|(exponent, c)| (*exponent, actions(field, field.neg(c)))).collect();
    let step = terms[0].0.min(FLINT_TILE);
    let _rounding = enter();
    for window in (0..len).step_by(step) {
        let window = window..len.min(window + step);
        for group in by_term.chunks(UNREDUCED_PRODUCTS / field.degree()) {
            for (exponent, actions) in group {
                let part = window.start.max(*exponent)..window.end;
                for action in actions.iter().filter(|_| !part.is_empty()) {
                    let target = action.target * len + part.start;
                    let source = action.source * len + part.start - exponent;
                    let ranges = [target..target + part.len(), source..source + part.len()];
                    let [target, source] = planes.get_disjoint_mut(ranges).expect("the source is before the window");
                    add_unreduced(target, source, action.factor);
                }
            }
            for plane in planes.chunks_mut(len) {
                reduce(&mut plane[window.clone()], field.nmod.p);
            }
        }
    }
    FlintSeries::new(a.support.start, planes, field)
}
