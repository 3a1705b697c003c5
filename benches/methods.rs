//! The time of each method on the workloads whose names start with the argument, and what `auto` loses to the best.

mod common;

use std::time::Duration;
use tmotive::charpoly::Algorithm;
use tmotive::{Backend, Method, Options};

fn main() {
    let prefix = std::env::args().skip(1).find(|argument| !argument.starts_with("--")).unwrap_or_default();
    println!(
        "backend, workload, precision, µs for auto, the recurrence, Hessenberg and Berkowitz, and auto over the best"
    );
    for &backend in Backend::available() {
        let options = Options::new().threads(1).backend(backend);
        let entrants = [
            options.clone(),
            options.clone().method(Method::Recurrence),
            options.clone().algorithm(Algorithm::Hessenberg),
            options.algorithm(Algorithm::Berkowitz),
        ];
        for workload in common::workloads().iter().filter(|workload| workload.name.starts_with(&prefix)) {
            for &precision in workload.precisions.iter().filter(|&&precision| precision <= 1000) {
                let time = |options| workload.time(precision, options, Duration::from_millis(20)).0 * 1e6;
                let times = entrants.each_ref().map(time);
                let best = times[1..].iter().copied().fold(f64::INFINITY, f64::min);
                println!("{backend:6} {:24} {precision:5} {times:9.1?} {:.2}", workload.name, times[0] / best);
            }
        }
    }
}
