//! The program `tmotive`. Each command has a file of its own.

mod arguments;
mod class_formula;
mod class_scan;
mod dry_run;
mod evaluate;
mod failure;
mod family;
mod help;
mod list;
mod local_factor;
mod lseries;
mod measure;
mod model;
mod multizeta;
mod newton;
mod numbers;
mod output;
mod pellarin;
mod picture;
mod points;
mod progress;
mod race;
mod reader;
mod relations;
mod scan;
mod status_line;
mod timings;
mod value;
mod zeros;

use clap::{CommandFactory, FromArgMatches, Parser};
use failure::Outcome;
use std::process::ExitCode;
use tmotive::{MeteredAllocator, Options};

#[global_allocator]
static ALLOCATOR: MeteredAllocator = MeteredAllocator::of_program(failure::exit_for_lack_of);

/// L-series of Anderson t-motives over F_q(theta), in time quasilinear in the precision.
#[derive(Parser)]
#[command(name = "tmotive", version)]
enum Command {
    /// The L-series at a place, to a precision or exactly
    Lseries(lseries::Arguments),
    /// The order of vanishing and the special value at T = 1
    Value(value::Arguments),
    /// The value of the L-series at any T
    Evaluate(evaluate::Arguments),
    /// The Newton polygon of the L-series
    Newton(newton::Arguments),
    /// The first zeros of the L-series, with certified digits
    Zeros(zeros::Arguments),
    /// Pellarin's L-series in several variables, and its value at T = 1
    Pellarin(pellarin::Arguments),
    /// Thakur's multizeta values, at a place
    Multizeta(multizeta::Arguments),
    /// The power q - 1 of Carlitz's period
    Period(multizeta::Period),
    /// The linear relation of least degree between numbers, over F_q[t]
    Relation(relations::Arguments),
    /// A basis of all the linear relations between numbers
    Relations(relations::Arguments),
    /// Taelman's class module, L(1) and the regulator of a t-module, at a place
    ClassFormula(class_formula::Arguments),
    /// Counts the class modules of many t-modules
    ClassScan(class_scan::Arguments),
    /// The action of a polynomial on a point of a t-module
    Act(points::Action),
    /// The exponential of a t-module: at a point, or its coefficients
    Exp(points::Function),
    /// The logarithm of a t-module: at a point, or its coefficients
    Log(points::Logarithm),
    /// The local factor at a prime
    LocalFactor(local_factor::Arguments),
    /// The maximal model, its discriminant and the places of bad reduction
    Model(model::Arguments),
    /// Orders of vanishing for many motives at many places
    Scan(scan::Arguments),
    /// Prints a family of motives, one a line, for `scan`
    #[command(subcommand)]
    Family(family::Arguments),
    /// Races the backends and algorithms against each other
    Race(race::Arguments),
    /// Reproduces the timings of Caruso and Gazda's paper
    Timings(timings::Arguments),
    /// Prints completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// One entrant of a race, in a process of its own
    #[command(hide = true)]
    Measure(measure::Arguments),
}

fn run(command: Command) -> Outcome {
    match command {
        Command::Lseries(arguments) => lseries::run(&arguments),
        Command::Value(arguments) => value::run(&arguments),
        Command::Evaluate(arguments) => evaluate::run(&arguments),
        Command::Newton(arguments) => newton::run(&arguments),
        Command::Zeros(arguments) => zeros::run(&arguments),
        Command::Pellarin(arguments) => pellarin::run(&arguments),
        Command::Multizeta(arguments) => multizeta::run(&arguments),
        Command::Period(arguments) => multizeta::period(&arguments),
        Command::Relation(arguments) => relations::least(&arguments),
        Command::Relations(arguments) => relations::basis(&arguments),
        Command::ClassFormula(arguments) => class_formula::run(&arguments),
        Command::ClassScan(arguments) => class_scan::run(&arguments),
        Command::Act(arguments) => points::act(&arguments),
        Command::Exp(arguments) => points::exponential(&arguments),
        Command::Log(arguments) => points::logarithm(&arguments),
        Command::LocalFactor(arguments) => local_factor::run(&arguments),
        Command::Model(arguments) => model::run(&arguments),
        Command::Scan(arguments) => scan::run(&arguments),
        Command::Family(arguments) => family::run(&arguments),
        Command::Race(arguments) => race::run(&arguments),
        Command::Timings(arguments) => timings::run(&arguments),
        Command::Measure(arguments) => measure::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "tmotive", &mut script);
            output::line(String::from_utf8_lossy(&script).trim_end())
        }
    }
}

fn main() -> ExitCode {
    std::sync::LazyLock::force(&dry_run::STARTED);
    let matches = help::arranged(Command::command()).get_matches();
    let command = Command::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    // The whole command is one job, with its reading and its printing.
    let limit = matches.subcommand().and_then(|(_, arguments)| arguments.try_get_one::<u64>("max_memory").ok()?);
    let options = limit.into_iter().copied().fold(Options::new(), Options::max_memory);
    let threads = matches.subcommand().and_then(|(_, arguments)| arguments.try_get_one::<usize>("threads").ok()?);
    let options = threads.into_iter().copied().fold(options, Options::threads);
    options.metered(|| run(command)).map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
