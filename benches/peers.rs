//! The characteristic polynomial of a random matrix over F_p on one thread: ours, LinBox's and FLINT's.
//!
//! `scripts/build-flint bench --features flint --bench peers -- PYTHON [N...]`, where PYTHON has what `wide/linbox.py` needs.
//! Each peer starts from the matrix in its own form. Ours starts from a list of codes, so its time includes the conversion.

use rand::{RngExt, SeedableRng};
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;
use tmotive::{FiniteField, Options, Place};

/// The least seconds of the runs that start within one, and the coefficients from the constant one on.
type Timed = (f64, Vec<u64>);

fn time(mut job: impl FnMut() -> Vec<u64>) -> Timed {
    let first = Instant::now();
    let mut best = f64::INFINITY;
    loop {
        let start = Instant::now();
        let coefficients = job();
        best = best.min(start.elapsed().as_secs_f64());
        if first.elapsed().as_secs_f64() > 1.0 {
            return (best, coefficients);
        }
    }
}

fn ours(p: u64, n: usize, residues: &[u64]) -> Timed {
    let place = Place::infinity(&FiniteField::new(p).unwrap()).unwrap();
    let options = Options::new().threads(1);
    time(|| {
        let series = place.charpoly(n, 1, |i, j| &residues[i * n + j..][..1], &options).unwrap();
        series.iter().rev().map(|c| c.digits().first().copied().unwrap_or(0)).collect()
    })
}

fn linbox(python: &str, p: u64, n: usize, residues: &[u64]) -> Timed {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/wide/linbox.py");
    let mut child = Command::new(python).arg(script).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let words: Vec<_> = [p, n as u64].iter().chain(residues).map(u64::to_string).collect();
    child.stdin.take().unwrap().write_all(words.join(" ").as_bytes()).unwrap();
    let output = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    let (seconds, coefficients) = output.split_once(' ').expect("LinBox gave no result");
    (seconds.parse().unwrap(), coefficients.split_whitespace().map(|c| c.parse().unwrap()).collect())
}

fn flint(p: u64, n: usize, residues: &[u64]) -> Timed {
    use flint3_sys::*;
    // SAFETY: each object is initialised before its use and cleared after it, and every position is inside the matrix.
    unsafe {
        let mut matrix = std::mem::zeroed();
        let mut polynomial = std::mem::zeroed();
        nmod_mat_init(&mut matrix, n as i64, n as i64, p);
        nmod_poly_init(&mut polynomial, p);
        for (index, &residue) in residues.iter().enumerate() {
            nmod_mat_set_entry(&mut matrix, (index / n) as i64, (index % n) as i64, residue);
        }
        let timed = time(|| {
            nmod_mat_charpoly(&mut polynomial, &matrix);
            (0..=n as i64).map(|i| nmod_poly_get_coeff_ui(&polynomial, i)).collect()
        });
        nmod_poly_clear(&mut polynomial);
        nmod_mat_clear(&mut matrix);
        timed
    }
}

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let python = arguments.first().expect("name a Python that has passagemath-linbox");
    let chosen: Vec<usize> = arguments[1..].iter().map(|n| n.parse().unwrap()).collect();
    let dimensions = if chosen.is_empty() { vec![200, 500, 1000, 3000] } else { chosen };
    println!("| p | dimension | ours | LinBox | ratio | FLINT | ratio |\n|---|---|---|---|---|---|---|");
    for p in [2, 3, 101, 65521] {
        for &n in &dimensions {
            let mut rng = chacha20::ChaCha8Rng::seed_from_u64(p);
            let residues: Vec<u64> = (0..n * n).map(|_| rng.random_range(0..p)).collect();
            let (seconds, expected) = ours(p, n, &residues);
            print!("| {p} | {n} | {:.1} ms |", 1e3 * seconds);
            for (of_peer, coefficients) in [linbox(python, p, n, &residues), flint(p, n, &residues)] {
                assert!(coefficients == expected, "the polynomials differ");
                print!(" {:.1} ms | {:.1} |", 1e3 * of_peer, of_peer / seconds);
            }
            println!();
        }
    }
}
