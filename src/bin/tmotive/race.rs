//! `tmotive race`.

use crate::arguments::{FieldArguments, MOTIVE_HELP, count};
use crate::failure::{Failure, Outcome};
use crate::measure::{
    Entrant, Measurement, Workload, check_agreement, duration, fft_small, machine, measure, workloads,
};
use crate::output;
use serde_json::json;
use tmotive::charpoly::Algorithm;
use tmotive::{Backend, Field, FiniteField, InstructionSet, Method, Motive, Options, Place, Polynomial};

#[derive(clap::Args)]
#[command(mut_arg("q", |q| q.required(false).requires("motive")))]
pub struct Arguments {
    /// The built-in workloads whose names start with this, such as figure3, deep/q3 or wide
    #[arg(long, value_name = "NAME", default_value = "figure3", conflicts_with = "motive")]
    workload: String,
    /// The precisions [default: a workload's highest, or 20]
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = count)]
    prec: Vec<usize>,
    /// The methods to enter, of matrix, recurrence and auto [default: the first two, or matrix with --algorithm]
    #[arg(long, value_delimiter = ',')]
    method: Vec<Method>,
    /// The algorithms of the matrix method to enter [default: hessenberg,berkowitz,gr_mat_charpoly, and nmod_mat_charpoly for a matrix over F_p]
    #[arg(long, value_delimiter = ',')]
    algorithm: Vec<Algorithm>,
    /// The backends to enter [default: all that are built in]
    #[arg(long, value_delimiter = ',')]
    backend: Vec<Backend>,
    /// The seconds after which an entrant is stopped
    #[arg(long, value_name = "SECONDS", default_value = "10")]
    time_limit: f64,
    /// The threads of each entrant
    #[arg(long, value_name = "N", default_value = "1")]
    threads: usize,
    /// Print one JSON object for each race
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    field: Option<FieldArguments>,
    /// The place, for a motive of your own
    #[arg(long, value_name = "V", default_value = "inf", requires = "motive", allow_hyphen_values = true)]
    place: String,
    #[arg(help = MOTIVE_HELP, requires = "q")]
    motive: Option<String>,
}

fn chosen(arguments: &Arguments) -> Outcome<Vec<Workload>> {
    if let (Some(field), Some(motive)) = (&arguments.field, &arguments.motive) {
        let motive = field.motive(motive)?;
        let place = field.place(&arguments.place)?.to_string();
        let modulus = Some(Polynomial::new(motive.field(), motive.field().modulus())?.to_string_in("z"));
        return Ok(vec![Workload {
            name: "your motive".into(),
            q: motive.field().order(),
            modulus,
            place,
            precisions: vec![20],
            motive: motive.to_string(),
        }]);
    }
    Some(workloads(&arguments.workload)).filter(|found| !found.is_empty()).ok_or_else(|| {
        let names: Vec<_> = workloads("").into_iter().map(|workload| workload.name).collect();
        Failure::refused(format!("no workload starts with `{}`: there are {}", arguments.workload, names.join(", ")))
    })
}

/// Whether the trace matrices of a race have their entries in a prime field.
fn is_over_prime_field(workload: &Workload, precision: usize) -> bool {
    let has_one_digit = || -> tmotive::Result<bool> {
        let field = FiniteField::new(workload.q)?;
        if field.degree() > 1 {
            return Ok(false);
        }
        let place = Place::parse(&field, &workload.place)?;
        let options = Options::new().algorithm(Algorithm::Hessenberg);
        let estimate = Motive::parse(&field, &workload.motive)?.estimate_lseries(&place, precision, &options)?;
        Ok(place.degree() == 1 && estimate.summands.iter().all(|summand| summand.working_precision == 1))
    };
    // Each entrant on the matrix reports such an error itself.
    precision == 1 && has_one_digit().unwrap_or(false)
}

fn entrants(arguments: &Arguments, is_over_prime_field: bool) -> Vec<Entrant> {
    let backends = if arguments.backend.is_empty() { Backend::available() } else { &arguments.backend };
    let methods: &[Method] = match (&arguments.method[..], &arguments.algorithm[..]) {
        ([], []) => &[Method::Matrix, Method::Recurrence],
        ([], _) => &[Method::Matrix],
        (named, _) => named,
    };
    let algorithms: &[Algorithm] = match &arguments.algorithm[..] {
        [] if is_over_prime_field => {
            &[Algorithm::Hessenberg, Algorithm::Berkowitz, Algorithm::GrMatCharpoly, Algorithm::NmodMatCharpoly]
        }
        [] => &[Algorithm::Hessenberg, Algorithm::Berkowitz, Algorithm::GrMatCharpoly],
        named => named,
    };
    let mut entrants = Vec::new();
    for &method in methods {
        if method != Method::Matrix {
            entrants.extend(backends.iter().map(|&backend| Entrant { backend, method, algorithm: None }));
            continue;
        }
        for &algorithm in algorithms {
            for &backend in backends {
                if matches!(algorithm, Algorithm::Hessenberg | Algorithm::Berkowitz) || backend == Backend::Flint {
                    entrants.push(Entrant::matrix(backend, algorithm));
                }
            }
        }
    }
    entrants
}

pub fn run(arguments: &Arguments) -> Outcome {
    if entrants(arguments, false).is_empty() || !arguments.time_limit.is_finite() {
        return Err(Failure::refused(
            "a race needs an entrant (gr_mat_charpoly and nmod_mat_charpoly run on FLINT only) and a finite time limit",
        ));
    }
    let workloads = chosen(arguments)?;
    if !arguments.json {
        output::line(machine(arguments.threads))?;
    }
    for workload in &workloads {
        let highest = &workload.precisions[workload.precisions.len() - 1..];
        for &precision in if arguments.prec.is_empty() { highest } else { &arguments.prec } {
            let entrants = entrants(arguments, is_over_prime_field(workload, precision));
            let time = |&entrant: &_| measure(workload, precision, entrant, arguments.threads, arguments.time_limit);
            let results = entrants.iter().map(time).collect::<Outcome<Vec<_>>>()?;
            check_agreement(&workload.name, results.iter().flatten())?;
            report(arguments, &workload.name, precision, &entrants, &results)?;
        }
    }
    Ok(())
}

fn report(
    arguments: &Arguments,
    name: &str,
    precision: usize,
    entrants: &[Entrant],
    results: &[Option<Measurement>],
) -> Outcome {
    let best = results.iter().flatten().map(|result| result.seconds).fold(f64::INFINITY, f64::min);
    let rows = entrants.iter().zip(results.iter().map(Option::as_ref));
    if arguments.json {
        let entrant = |(entrant, result): (&Entrant, Option<&Measurement>)| {
            let seconds = result.map(|result| result.seconds);
            json!({
                "backend": entrant.backend.to_string(), "method": entrant.method.to_string(), "algorithm": entrant.name(),
                "seconds": seconds, "peak_bytes": result.and_then(|result| result.peak_bytes),
                "ratio": seconds.map(|time| time / best),
            })
        };
        return output::json(&json!({
            "format": 1, "workload": name, "precision": precision, "threads": arguments.threads,
            "instruction_set": InstructionSet::best().to_string(), "fft_small": fft_small(), "entrants": rows.map(entrant).collect::<Vec<_>>(),
        }));
    }
    let agreement = if results.iter().flatten().count() > 1 { ": the results agree" } else { "" };
    output::line(format_args!("\n{name} at precision {precision}{agreement}"))?;
    for (entrant, result) in rows {
        let backend = entrant.backend;
        let algorithm = entrant.name();
        let memory = result
            .and_then(|result| result.peak_bytes)
            .map_or("-".into(), |bytes| format!("{:.1} MiB", bytes as f64 / 1048576.0));
        let (bound, seconds) = result.map_or(("> ", arguments.time_limit), |result| ("", result.seconds));
        let ratio = if best.is_finite() { format!("{bound}{:.1}x", seconds / best) } else { "-".into() };
        output::line(format_args!(
            "  {backend:6}  {algorithm:17}  {:>10}  {memory:>11}  {ratio:>10}",
            format!("{bound}{}", duration(seconds))
        ))?;
    }
    Ok(())
}
