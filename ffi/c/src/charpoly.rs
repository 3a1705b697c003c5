//! The determinant of a matrix of series.

use crate::motive::{field, place_of};
use crate::options::{TmotiveOptions, resolved};
use crate::result::{Term, TmotiveResult};
use crate::status::{TmotiveStatus, invalid, produce};
use std::ffi::c_char;

/// det(1 - T*A) over k[u]/u^precision, where k is the residue field at `place`: F_q for NULL. The terms are the
/// n + 1 series at T^0, ..., T^n. The code of u^m in row i and column j is codes[(i*n + j)*precision + m].
/// It costs O(n^3*precision + n^2*precision*log(precision)).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tmotive_charpoly(
    q: u64,
    modulus: *const c_char,
    place: *const c_char,
    n: usize,
    precision: usize,
    codes: *const u64,
    options: Option<&TmotiveOptions>,
    out: *mut *mut TmotiveResult,
) -> TmotiveStatus {
    let compute = || {
        // SAFETY: the library's contract.
        let (field, options) = resolved(options, &unsafe { field(q, modulus) }?)?;
        // SAFETY: the library's contract.
        let place = unsafe { place_of(&field, place) }?;
        if place.codes_per_digit() > 1 {
            return Err(invalid("a code at this place takes more than 64 bits"));
        }
        if n > 0 && codes.is_null() {
            return Err(invalid("`codes` is null"));
        }
        // SAFETY: the caller gives n·n·precision codes. The library checks both numbers before it asks for an entry.
        let entry =
            |i: usize, j: usize| unsafe { std::slice::from_raw_parts(codes.add((i * n + j) * precision), precision) };
        TmotiveResult::new(place.charpoly(n, precision, entry, &options)?, |series| {
            series.iter().map(Term::from).collect()
        })
    };
    // SAFETY: the library's contract.
    unsafe { produce(out, compute) }
}
