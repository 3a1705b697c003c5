//! `job NAME PRECISION default|hessenberg` prints the seconds, the peak KiB and a digest of one workload, on one thread.
//!
//! `scripts/beside_release.py` builds this file against the last release too.

mod common;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Duration;
use tmotive::Options;
use tmotive::charpoly::Algorithm;

fn main() {
    let arguments: Vec<_> = std::env::args().collect();
    let [_, name, precision, method] = &arguments[..] else { return };
    let workload = common::workloads().into_iter().find(|workload| workload.name == *name).unwrap();
    let mut options = Options::new().threads(1);
    if method == "hessenberg" {
        options = options.algorithm(Algorithm::Hessenberg);
    }
    let patience = Duration::from_millis(if name.starts_with("figure3") { 30 } else { 300 });
    let (seconds, series) = workload.time(precision.parse().unwrap(), &options, patience);
    let peak = common::peak_kibibytes();
    let mut hasher = DefaultHasher::new();
    for coefficient in series.coefficients() {
        (coefficient.valuation(), coefficient.digits()).hash(&mut hasher);
    }
    println!("{seconds} {peak} {}", hasher.finish());
}
