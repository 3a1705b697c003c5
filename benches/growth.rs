//! Time and peak memory of a charpoly of fixed dimension against the precision, and the step above each power of two.

mod common;

use rand::{RngExt, SeedableRng};
use std::process::Command;
use std::time::{Duration, Instant};
use tmotive::{FiniteField, Options, Place};

const DIMENSION: usize = 8;

/// Prints the best time in seconds and the peak memory in KiB, which is 0 where the system does not tell.
fn run_alone(q: u64, precision: usize) {
    let place = Place::infinity(&FiniteField::new(q).unwrap()).unwrap();
    let mut rng = chacha20::ChaCha8Rng::seed_from_u64(q);
    let codes: Vec<u64> = (0..precision + 1000 * DIMENSION.pow(2)).map(|_| rng.random_range(0..q)).collect();
    let entry = |i: usize, j: usize| &codes[(i * DIMENSION + j).pow(2) * 15..][..precision];
    let first = Instant::now();
    let mut best = Duration::MAX;
    let mut runs = 0;
    while runs < 3 || first.elapsed() < Duration::from_millis(200) {
        let start = Instant::now();
        place.charpoly(DIMENSION, precision, entry, &Options::new().threads(1)).unwrap();
        (best, runs) = (best.min(start.elapsed()), runs + 1);
    }
    println!("{} {}", best.as_secs_f64(), common::peak_kibibytes());
}

/// Each job has a process of its own, so that the peak is its own.
fn measure(q: u64, precision: usize) -> [f64; 2] {
    let arguments = ["alone".into(), q.to_string(), precision.to_string()];
    let output = Command::new(std::env::current_exe().unwrap()).args(arguments).output().unwrap().stdout;
    let figures: Vec<f64> = String::from_utf8_lossy(&output).split_whitespace().map(|x| x.parse().unwrap()).collect();
    figures.try_into().unwrap()
}

fn main() {
    if let [_, mode, q, precision] = &std::env::args().collect::<Vec<_>>()[..]
        && mode == "alone"
    {
        return run_alone(q.parse().unwrap(), precision.parse().unwrap());
    }
    for q in [2, 3, 9, 101] {
        let runs = [100, 1000, 10_000, 100_000, 1_000_000].map(|precision| measure(q, precision));
        print!("q = {q}, from 10^2 to 10^6, factors of time and memory:");
        for run in runs.windows(2) {
            print!("  {:.1}, {:.1}", run[1][0] / run[0][0], run[1][1] / run[0][1]);
        }
        print!("\n  from 2^k to 2^k + 1, k = 6 to 17:");
        for k in 6..=17 {
            print!(" {:.2}", measure(q, (1 << k) + 1)[0] / measure(q, 1 << k)[0]);
        }
        println!();
    }
}
