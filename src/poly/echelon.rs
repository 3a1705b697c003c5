//! Row reduction over F_q[x], by Mulders and Storjohann's algorithm. It raises no degree, and divides by constants only.

use super::{Poly, trimmed};
use crate::field::{Field, FiniteField};
use crate::resources::monitor::Monitor;

/// The addition of factor·x^shift times the line `source` to the line `target`.
#[derive(Clone, Copy)]
pub(crate) struct RowStep {
    pub target: usize,
    pub source: usize,
    pub factor: u64,
    pub shift: usize,
}

/// Cancels leading terms until the rows that are not zero have different leading columns. They are then independent over
/// F_q(x). `observe` sees each step after it is taken, and may end the work.
pub(crate) fn reduce_rows<E>(
    field: &FiniteField,
    rows: &mut [Vec<Poly>],
    observe: &mut dyn FnMut(RowStep) -> Result<(), E>,
) -> Result<(), E> {
    let mut row_of_column = vec![None; rows.first().map_or(0, Vec::len)];
    for start in 0..rows.len() {
        let mut target = start;
        while let Some(column) = leading_column(&rows[target]) {
            let Some(mut source) = row_of_column[column] else {
                row_of_column[column] = Some(target);
                break;
            };
            if rows[target][column].len() < rows[source][column].len() {
                row_of_column[column] = Some(target);
                std::mem::swap(&mut target, &mut source);
            }
            let step = cancelling_step(field, rows, target, source, column);
            add_shifted_line(field, rows, step);
            observe(step)?;
        }
    }
    Ok(())
}

/// Brings independent rows into Popov's form, up to their constant factors: the leading entry of each has a higher degree than the
/// other entries of its column. They are then sorted by their degrees and their leading columns.
pub(crate) fn popov_form(field: &FiniteField, rows: &mut [Vec<Poly>], monitor: &Monitor) -> crate::error::Result<()> {
    reduce_rows(field, rows, &mut |_| monitor.check())?;
    rows.sort_by_cached_key(|row| leading_column(row).map(|column| (row[column].len(), column)));
    let columns: Vec<usize> = rows.iter().map(|row| leading_column(row).expect("the rows are independent")).collect();
    for target in 0..rows.len() {
        // A step puts only lower terms in the place of the one that it cancels. So the highest goes first, and none comes back.
        while let Some(source) = (0..target)
            .filter(|&i| rows[target][columns[i]].len() >= rows[i][columns[i]].len())
            .max_by_key(|&i| (rows[target][columns[i]].len(), columns[i]))
        {
            monitor.check()?;
            add_shifted_line(field, rows, cancelling_step(field, rows, target, source, columns[source]));
        }
    }
    Ok(())
}

/// The step that cancels the highest term of the row `target` in this column, where the row `source` has no higher degree.
fn cancelling_step(field: &FiniteField, rows: &[Vec<Poly>], target: usize, source: usize, column: usize) -> RowStep {
    let high = &rows[target][column];
    let low = &rows[source][column];
    let ratio = field.mul(&high[high.len() - 1], &field.inverse(&low[low.len() - 1]).expect("it is trimmed"));
    RowStep { target, source, factor: field.neg(&ratio), shift: high.len() - low.len() }
}

/// The last column of highest degree, unless the row is zero.
fn leading_column(row: &[Poly]) -> Option<usize> {
    (0..row.len()).filter(|&column| !row[column].is_empty()).max_by_key(|&column| row[column].len())
}

/// Takes the step on these lines.
pub(crate) fn add_shifted_line(field: &FiniteField, lines: &mut [Vec<Poly>], step: RowStep) {
    let [target, source] = lines.get_disjoint_mut([step.target, step.source]).expect("the lines differ");
    for (sum, term) in target.iter_mut().zip(source) {
        add_shifted(field, sum, term, step.factor, step.shift);
    }
}

/// sum += factor·x^shift·term.
pub(crate) fn add_shifted(field: &FiniteField, sum: &mut Poly, term: &[u64], factor: u64, shift: usize) {
    if !term.is_empty() {
        sum.resize(sum.len().max(shift + term.len()), 0);
        field.add_multiple(&mut sum[shift..], term, &factor);
        *sum = trimmed(field, std::mem::take(sum));
    }
}
