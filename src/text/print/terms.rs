//! The terms of a sum as text, and those of a long series in chunks that threads share.

use crate::resources::{memory, parallel, threads};
use crate::series::PackedCodes;
use crate::tuning::{PARALLEL_TEXT_BYTES, TEXT_CHUNK_BYTES};
use std::fmt::{Formatter, Result};
use std::ops::Range;

/// The most bytes of a term beside its coefficient.
pub(super) const TERM_BYTES: usize = 40;

/// The bytes that are copied at once. An exponent has fewer figures.
const SLOT: usize = 16;

pub(super) fn push_term(text: &mut String, variable: &str, exponent: i64, coefficient: &str) {
    if exponent == 0 {
        return text.push_str(coefficient);
    }
    if is_compound(coefficient) {
        text.extend(["(", coefficient, ")*"]);
    } else if coefficient != "1" {
        text.extend([coefficient, "*"]);
    }
    text.push_str(variable);
    if exponent != 1 {
        text.extend(["^", itoa::Buffer::new().format(exponent)]);
    }
}

/// Whether it is a sum or a quotient.
pub(super) fn is_compound(text: &str) -> bool {
    let mut depth = 0;
    text.bytes().any(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0 && (byte == b'+' || byte == b'/')
    })
}

/// Appends a term and " + ".
pub(super) fn push_summand(text: &mut String, variable: &str, exponent: i64, coefficient: &str) {
    push_term(text, variable, exponent, coefficient);
    text.push_str(" + ");
}

/// Writes the text that `append` gives for the digits 0..len, of which each takes about `term_bytes` at most. The threads of the
/// job share a long one.
pub(super) fn write_in_chunks(
    f: &mut Formatter<'_>,
    len: usize,
    term_bytes: usize,
    append: &(dyn Fn(Range<usize>, &mut String) + Sync),
) -> Result {
    let is_long = len.saturating_mul(term_bytes) >= 4 * PARALLEL_TEXT_BYTES;
    let requested = if is_long { threads::request_of_job() } else { 1 };
    let count = threads::count(requested);
    let is_shared = count > 1 && !memory::is_tight(2 * count * PARALLEL_TEXT_BYTES);
    let chunk_len = (if is_shared { PARALLEL_TEXT_BYTES } else { TEXT_CHUNK_BYTES }).div_ceil(term_bytes);
    let mut chunks = vec![String::new(); if is_shared { count } else { 1 }];
    for first in (0..len).step_by(chunk_len * chunks.len()) {
        let fill = |(index, text): (usize, &mut String)| {
            let start = first + index * chunk_len;
            text.clear();
            append(start.min(len)..len.min(start + chunk_len), text);
        };
        let in_pool = || Ok(parallel::map(true, chunks.iter_mut().enumerate().collect(), &fill));
        // A text needs no threads, so it is not refused if they cannot be started.
        if !is_shared || threads::in_pool(requested, in_pool).is_err() {
            chunks.iter_mut().enumerate().for_each(fill);
        }
        chunks.iter().try_for_each(|text| f.write_str(text))?;
    }
    Ok(())
}

/// The text of each code of a small field, from which the terms of a series are put together.
pub(super) struct Coefficients<'a> {
    variable: &'a str,
    texts: Vec<String>,
    /// For each code, what stands before the exponent, in `slots` slots, and its length. That of zero is empty.
    prefixes: Vec<[u8; SLOT]>,
    lengths: Vec<usize>,
    slots: usize,
}

/// The three last figures of each exponent, and the " + " that follows them.
static ENDINGS: [[u8; 8]; 1000] = {
    let mut endings = [*b"000 +   "; 1000];
    let mut n = 0;
    while n < 1000 {
        endings[n][0] += (n / 100) as u8;
        endings[n][1] += (n / 10 % 10) as u8;
        endings[n][2] += (n % 10) as u8;
        n += 1;
    }
    endings
};

impl<'a> Coefficients<'a> {
    /// `texts` are those of the codes 0, 1, ….
    pub fn new(variable: &'a str, texts: Vec<String>) -> Self {
        let slots = (texts.iter().map(String::len).max().unwrap_or(0) + variable.len() + "()*^".len()).div_ceil(SLOT);
        let mut prefixes = vec![[0; SLOT]; texts.len() * slots];
        let mut lengths = vec![0; texts.len()];
        let mut term = String::new();
        for (code, text) in texts.iter().enumerate().skip(1) {
            term.clear();
            push_term(&mut term, variable, 2, text);
            term.pop();
            prefixes[code * slots..].as_flattened_mut()[..term.len()].copy_from_slice(term.as_bytes());
            lengths[code] = term.len();
        }
        Self { variable, texts, prefixes, lengths, slots }
    }

    /// The most bytes that a term takes, with the room for its copies.
    pub fn term_bytes(&self) -> usize {
        (self.slots + 1) * SLOT + 8
    }

    /// Appends the terms of these digits, where digit 0 has the exponent `valuation`.
    pub fn append(&self, codes: &PackedCodes, valuation: i64, mut digits: Range<usize>, text: &mut String) {
        while !digits.is_empty() && valuation + (digits.start as i64) < 1000 {
            if let code @ 1.. = codes.get(digits.start) {
                push_summand(text, self.variable, valuation + digits.start as i64, &self.texts[code as usize]);
            }
            digits.start += 1;
        }
        let mut scratch = vec![0; digits.len().min(1000) * self.term_bytes()];
        while !digits.is_empty() {
            let exponent = (valuation + digits.start as i64) as usize;
            let endings = &ENDINGS[exponent % 1000..1000.min(exponent % 1000 + digits.len())];
            let len = self.write_thousand(codes, digits.start, exponent / 1000, endings, &mut scratch);
            text.push_str(str::from_utf8(&scratch[..len]).expect("the terms are copies of whole texts"));
            digits.start += endings.len();
        }
    }

    /// Writes the terms from digit `first` on whose exponents have these thousands, and gives their bytes. Each part is copied in
    /// whole slots, and the next one overwrites the excess. So is a term that is zero, which spares a branch that cannot be foreseen.
    fn write_thousand(
        &self,
        codes: &PackedCodes,
        first: usize,
        thousands: usize,
        endings: &[[u8; 8]],
        bytes: &mut [u8],
    ) -> usize {
        let mut figures = [0; SLOT];
        let mut buffer = itoa::Buffer::new();
        let thousands = buffer.format(thousands).as_bytes();
        figures[..thousands.len()].copy_from_slice(thousands);
        let mut at = 0;
        for (index, ending) in (first..).zip(endings) {
            let code = codes.get(index) as usize;
            bytes[at..at + SLOT].copy_from_slice(&self.prefixes[code * self.slots]);
            for slot in 1..self.slots {
                bytes[at + slot * SLOT..][..SLOT].copy_from_slice(&self.prefixes[code * self.slots + slot]);
            }
            let rest = &mut bytes[at + self.lengths[code]..][..SLOT + 8];
            rest[..SLOT].copy_from_slice(&figures);
            rest[thousands.len()..][..8].copy_from_slice(ending);
            at += usize::from(code != 0) * (self.lengths[code] + thousands.len() + "000 + ".len());
        }
        at
    }
}

#[cfg(test)]
mod tests {
    use crate::{FiniteField, Options, Place, Series};
    use rand::{RngExt, SeedableRng};

    /// With a precision in the format, the terms are written one by one.
    #[test]
    fn a_long_series_prints_as_its_terms_do_on_any_threads() {
        let mut rng = chacha20::ChaCha8Rng::seed_from_u64(1);
        let cases = [
            (3, "t", 0, 120_000),
            (2, "inf", -1500, 4000),
            (9, "inf", 999_000, 3000),
            (9, "t^2 + z + 2", 998, 80_000),
            (65537, "t", 5, 90_000),
            (5, "t", (1 << 47) - 1500, 3000),
        ];
        for (q, place, start, len) in cases {
            let field = FiniteField::new(q).unwrap();
            let place = Place::parse(&field, place).unwrap();
            let codes: Vec<_> = (0..len).map(|_| rng.random_range(0..q.pow(place.degree() as u32))).collect();
            let series = Series::new(&place, start, &codes, start + len).unwrap();
            let expected = format!("{series:.60000}");
            let shown = expected.find("... + ").unwrap_or(expected.len());
            let texts = [1, 3].map(|threads| {
                Options::new().threads(threads).metered(|| Ok::<_, crate::Error>(series.to_string())).unwrap()
            });
            assert!(texts[0] == texts[1] && texts[0][..shown] == expected[..shown], "{place} over {field}");
            assert_eq!(
                texts[0].matches('u').count(),
                series.iter_digits().zip(series.valuation()..).filter(|&(code, n)| code != 0 && n != 0).count() + 1
            );
        }
    }
}
