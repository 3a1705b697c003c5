//! The best time of three workloads, and the share of it that building the trace matrix takes. It is also the
//! program to profile, and to build with other flags.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use tmotive::{FiniteField, Motive, Options, Place};

fn main() {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    for (name, precision) in [("figure3/degree-1/rank-4", 500), ("deep/q3", 10_000), ("wide/rank-12", 100)] {
        if !name.contains(&filter) {
            continue;
        }
        let line = include_str!("data/workloads.jsonl").lines().find(|line| line.contains(name)).unwrap();
        let workload: serde_json::Value = serde_json::from_str(line).unwrap();
        let field = FiniteField::new(workload["q"].as_u64().unwrap()).unwrap();
        let motive = Motive::parse(&field, workload["motive"].as_str().unwrap()).unwrap();
        let place = Place::parse(&field, workload["place"].as_str().unwrap()).unwrap();
        let built = Arc::new(Mutex::new(Instant::now()));
        let mark = built.clone();
        let options = Options::new().threads(1).on_progress(move |progress| {
            if progress.done == 0 && progress.stage == "characteristic polynomial" {
                *mark.lock().unwrap() = Instant::now();
            }
        });
        let first = Instant::now();
        let mut best = (Duration::MAX, Duration::ZERO);
        while first.elapsed() < Duration::from_secs(2) {
            let start = Instant::now();
            motive.lseries_with(&place, precision, &options).unwrap();
            best = best.min((start.elapsed(), *built.lock().unwrap() - start));
        }
        println!("{name}: {:.2?}, of which the matrix takes {:.0}%", best.0, 100.0 * best.1.div_duration_f64(best.0));
    }
}
