//! Krylov's chains one vector at a time, for small matrices. It is the plain twin of `charpoly/krylov.rs`.

use crate::error::Result;
use crate::field::{Field, FiniteField};
use crate::poly::{self, Poly};
use crate::resources::monitor::Monitor;
use rand::{RngExt, SeedableRng};

/// A vector of an echelon basis. Its last coordinate is 1, and it is a combination of the vectors of the chains.
struct Reduced {
    vector: Poly,
    combination: Poly,
}

/// The relations between generators of F_q^s under the rows of `action`, as a lower triangular matrix over F_q[t] with a monic diagonal.
///
/// Each generator e gives a chain e, t·e, t²·e, …, which ends where it falls into the span of all before it. The first is
/// the last basis vector. The others are random, so that there are few.
pub(super) fn relations(
    field: &FiniteField,
    action: &[Poly],
    stage: &'static str,
    monitor: &Monitor,
) -> Result<Vec<Vec<Poly>>> {
    let size = action.len();
    let mut rng = chacha20::ChaCha8Rng::seed_from_u64(0);
    let mut basis: Vec<Option<Reduced>> = (0..size).map(|_| None).collect();
    let mut starts = Vec::new();
    let mut relations: Vec<Vec<Poly>> = Vec::new();
    let mut count = 0;
    while count < size {
        let mut vector: Poly = (1..=size)
            .map(|j| if count == 0 { u64::from(j == size) } else { rng.random_range(0..field.order()) })
            .collect();
        let start = count;
        let relation = loop {
            monitor.report(stage, count, size)?;
            match insert(field, &mut basis, vector.clone(), count) {
                Some(relation) => break relation,
                None => count += 1,
            }
            let mut image = vec![0; size];
            for (row, factor) in action.iter().zip(&vector) {
                field.add_multiple(&mut image, row, factor);
            }
            vector = image;
        };
        if count > start {
            starts.push(start);
            let ends = starts.iter().skip(1).copied().chain([count + 1]);
            relations.push(
                starts.iter().zip(ends).map(|(&from, to)| poly::trimmed(field, relation[from..to].to_vec())).collect(),
            );
        }
    }
    Ok(relations)
}

/// Adds vector number `count` to the basis, or returns the combination of the vectors up to it that is zero.
fn insert(field: &FiniteField, basis: &mut [Option<Reduced>], mut vector: Poly, count: usize) -> Option<Poly> {
    let mut combination = vec![0; count + 1];
    combination[count] = 1;
    for position in (0..vector.len()).rev() {
        if let Some(known) = &basis[position] {
            let factor = field.neg(&vector[position]);
            field.add_multiple(&mut vector, &known.vector, &factor);
            field.add_multiple(&mut combination, &known.combination, &factor);
        } else if let Some(inverse) = field.inverse(&vector[position]) {
            let vector = poly::scale(field, &vector, &inverse);
            basis[position] = Some(Reduced { vector, combination: poly::scale(field, &combination, &inverse) });
            return None;
        }
    }
    Some(combination)
}
