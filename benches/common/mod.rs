//! What the benchmarks on the workloads share. It uses only what the first release has.
#![allow(dead_code)]

use std::time::{Duration, Instant};
use tmotive::{FiniteField, LSeries, Motive, Options, Place};

#[derive(serde::Deserialize)]
pub struct Workload {
    pub name: String,
    pub q: u64,
    pub place: String,
    pub precisions: Vec<usize>,
    pub motive: String,
}

pub fn workloads() -> Vec<Workload> {
    include_str!("../data/workloads.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

impl Workload {
    /// The best seconds of the runs that start within `patience`, and the last result.
    pub fn time(&self, precision: usize, options: &Options, patience: Duration) -> (f64, LSeries) {
        let field = FiniteField::new(self.q).unwrap();
        let motive = Motive::parse(&field, &self.motive).unwrap();
        let place = Place::parse(&field, &self.place).unwrap();
        let started = Instant::now();
        let mut best = Duration::MAX;
        loop {
            // A twist by 0 is the same motive without its cached model, which is part of the work.
            let fresh = motive.twist(0).unwrap();
            let start = Instant::now();
            let series = fresh.lseries_with(&place, precision, options).unwrap();
            best = best.min(start.elapsed());
            if started.elapsed() > patience {
                return (best.as_secs_f64(), series);
            }
        }
    }
}

/// The peak memory of this process, which is 0 where the system does not tell.
pub fn peak_kibibytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
    peak.unwrap_or(0)
}
