//! Timing one L-series in a process of its own, which gives it its own peak memory and lets it be stopped.

use crate::arguments::{Common, SeriesArguments};
use crate::failure::{Failure, Outcome};
use crate::output;
use serde::{Deserialize, Serialize};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use tmotive::charpoly::Algorithm;
use tmotive::{Backend, InstructionSet, LSeries, Method};

/// A job is repeated until this much time has passed, and its best time counts.
const REPEAT_FOR: Duration = Duration::from_millis(150);

#[derive(Clone, Deserialize)]
pub struct Workload {
    pub name: String,
    pub q: u64,
    #[serde(default)]
    pub modulus: Option<String>,
    pub place: String,
    pub precisions: Vec<usize>,
    pub motive: String,
}

/// The benchmark inputs whose names start with `prefix`.
pub fn workloads(prefix: &str) -> Vec<Workload> {
    let all = include_str!("../../../benches/data/workloads.jsonl")
        .lines()
        .filter_map(|line| serde_json::from_str::<Workload>(line).ok());
    let (named, rest): (Vec<_>, Vec<_>) =
        all.filter(|workload| workload.name.starts_with(prefix)).partition(|workload| workload.name == prefix);
    if named.is_empty() { rest } else { named }
}

#[derive(Serialize, Deserialize)]
pub struct Measurement {
    pub seconds: f64,
    /// The peak of the whole process, where the system tells it.
    pub peak_bytes: Option<u64>,
    pub digest: u64,
}

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    series: SeriesArguments,
    #[command(flatten)]
    common: Common,
}

/// A way to compute an L-series.
#[derive(Clone, Copy)]
pub struct Entrant {
    pub backend: Backend,
    pub method: Method,
    /// The algorithm of the matrix method, if that is the method.
    pub algorithm: Option<Algorithm>,
}

impl Entrant {
    pub fn matrix(backend: Backend, algorithm: Algorithm) -> Self {
        Self { backend, method: Method::Matrix, algorithm: Some(algorithm) }
    }

    /// The algorithm, or else the method.
    pub fn name(&self) -> String {
        self.algorithm.map_or(self.method.to_string(), |algorithm| algorithm.to_string())
    }
}

fn digest(series: &LSeries) -> u64 {
    let mut hasher = DefaultHasher::new();
    for coefficient in series.coefficients() {
        (coefficient.valuation(), coefficient.iter_digits().len()).hash(&mut hasher);
        for digit in coefficient.iter_digits() {
            digit.hash(&mut hasher);
        }
    }
    hasher.finish()
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (motive, place, options) = arguments.series.read(&arguments.common)?;
    let started = Instant::now();
    let mut best = Measurement { seconds: f64::INFINITY, peak_bytes: None, digest: 0 };
    for repetition in 0.. {
        // A twist by 0 is the same motive without its cached model, which is part of the work.
        let fresh = motive.twist(0)?;
        let start = Instant::now();
        let series = fresh.lseries_with(&place, arguments.series.prec, &options)?;
        best.seconds = best.seconds.min(start.elapsed().as_secs_f64());
        // The first run also builds tables, so only a long job may stop after it.
        if started.elapsed() > if repetition == 0 { 4 * REPEAT_FOR } else { REPEAT_FOR } {
            best.digest = digest(&series);
            break;
        }
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<u64>().ok());
    output::json(&Measurement { peak_bytes: kibibytes.map(|count| count << 10), ..best })
}

/// `None` if the time ran out.
pub fn measure(
    workload: &Workload,
    precision: usize,
    entrant: Entrant,
    threads: usize,
    limit: f64,
) -> Outcome<Option<Measurement>> {
    let failed = |error: std::io::Error| Failure::fault(format!("cannot run an entrant: {error}"));
    let mut options = vec![
        format!("--q={}", workload.q),
        format!("--place={}", workload.place),
        format!("--prec={precision}"),
        format!("--backend={}", entrant.backend),
        format!("--method={}", entrant.method),
        format!("--threads={threads}"),
    ];
    options.extend(entrant.algorithm.map(|algorithm| format!("--algorithm={algorithm}")));
    options.extend(workload.modulus.as_ref().map(|modulus| format!("--modulus={modulus}")));
    let mut command = Command::new(std::env::current_exe().map_err(failed)?);
    command.arg("measure").args(options).arg("-").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().map_err(failed)?;
    let started = Instant::now();
    // An entrant that refuses before it reads says why below.
    let _ = child.stdin.take().map(|mut input| input.write_all(workload.motive.as_bytes()));
    while child.try_wait().map_err(failed)?.is_none() {
        if started.elapsed().saturating_sub(8 * REPEAT_FOR).as_secs_f64() > limit {
            return child.kill().and_then(|()| child.wait()).map(|_| None).map_err(failed);
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    let ended = child.wait_with_output().map_err(failed)?;
    let message = String::from_utf8_lossy(&ended.stderr).trim_end().to_owned();
    match ended.status.code() {
        Some(0) => serde_json::from_slice(&ended.stdout).map(Some).map_err(Failure::fault),
        Some(2) => Err(Failure::Refused(message)),
        _ => Err(Failure::fault(format!("an entrant ended with {}: {message}", ended.status))),
    }
}

pub fn check_agreement<'a>(name: &str, measurements: impl Iterator<Item = &'a Measurement>) -> Outcome {
    let digests: Vec<_> = measurements.map(|measurement| measurement.digest).collect();
    if digests.windows(2).any(|pair| pair[0] != pair[1]) {
        return Err(Failure::fault(format!("the entrants disagree on {name}, so no time is reported. This is a bug")));
    }
    Ok(())
}

/// Whether FLINT has `fft_small`, if it is built in.
pub fn fft_small() -> Option<bool> {
    #[cfg(feature = "flint")]
    return Some(tmotive::flint::has_fft_small());
    #[cfg(not(feature = "flint"))]
    None
}

pub fn machine(threads: usize) -> String {
    let flint = fft_small()
        .map_or("not built in (see docs/flint.md)", |has| if has { "with fft_small" } else { "without fft_small" });
    format!("instruction set: {}; FLINT: {flint}; threads: {threads}", InstructionSet::best())
}

pub fn duration(seconds: f64) -> String {
    let (value, unit) = if seconds < 0.9995e-3 {
        (seconds * 1e6, "µs")
    } else if seconds < 0.9995 {
        (seconds * 1e3, "ms")
    } else {
        (seconds, "s")
    };
    format!("{value:.*} {unit}", usize::from(value < 100.0) + usize::from(value < 10.0))
}
