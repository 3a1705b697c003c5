//! `tmotive scan`.

use crate::arguments::{CharacterArguments, Common, FieldArguments, count, identity, open};
use crate::failure::{Failure, Outcome};
use crate::list::{List, Position, check_refusals};
use crate::picture::PictureArguments;
use crate::progress::Display;
use crate::{dry_run, family, output, status_line};
use std::io::Write;
use std::path::PathBuf;
use tmotive::scan::{Format, Places, Scan, Summary};

#[derive(clap::Args)]
#[command(mut_arg("svg", |svg| svg.help("Also draw the histogram of the orders into this file").conflicts_with("positive_valuation")))]
#[command(mut_arg("latex", |latex| latex.help("Print the summary as a table in LaTeX, and before it a table of the --values")))]
pub struct Arguments {
    #[command(flatten)]
    field: FieldArguments,
    /// Scan every finite place up to this degree
    #[arg(long, value_name = "D", required_unless_present = "places")]
    max_degree: Option<usize>,
    /// Start at this degree
    #[arg(long, value_name = "D", default_value = "1")]
    min_degree: usize,
    /// Scan the places in this file instead: one a line, or CSV with a column `place`. `inf` is allowed
    #[arg(long, value_name = "FILE", conflicts_with_all = ["max_degree", "min_degree"])]
    places: Option<String>,
    /// Keep only the places at which the special value has a positive valuation. The summary counts those with L_v(1) = 0
    #[arg(long)]
    positive_valuation: bool,
    /// The precision to start with. A disagreement raises it
    #[arg(long, value_name = "N", default_value = "20", value_parser = count, alias = "precision")]
    prec: usize,
    /// Use each model as written, not the maximal one
    #[arg(long)]
    as_given: bool,
    #[command(flatten)]
    character: CharacterArguments,
    /// Keep the special value at each place
    #[arg(long)]
    values: bool,
    /// Print the values as sums of c_i(t)*v^i, as SageMath does
    #[arg(long, conflicts_with = "json")]
    v_adic: bool,
    /// Write JSON lines or CSV to this file. The same command resumes it
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write CSV, with a row for each motive and place
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print the summary only, on standard output
    #[arg(long, conflicts_with_all = ["output", "csv"])]
    quiet: bool,
    /// Print the likely time and memory, and compute no result
    #[arg(long, conflicts_with = "latex")]
    dry_run: bool,
    /// End with the status 2 if any line was refused
    #[arg(long)]
    strict: bool,
    /// One motive a line, CSV with a column `motive`, or a JSON array. - is standard input
    #[arg(required_unless_present = "family")]
    file: Option<String>,
    /// Scan a family in the place of a file. All later words are those of `tmotive family`, without the field
    #[arg(long, value_name = "WORDS", num_args = 1.., allow_hyphen_values = true, conflicts_with = "file")]
    family: Vec<String>,
    #[command(flatten)]
    picture: PictureArguments,
    #[command(flatten)]
    common: Common,
}

impl Arguments {
    /// Whether standard output gets the summary alone.
    fn prints_summary_only(&self) -> bool {
        self.quiet || (self.common.latex && (!self.values || self.output.is_some()))
    }
}

fn refuse_input_as_output(arguments: &Arguments, input: &str) -> Outcome {
    let same = match &arguments.output {
        Some(output) => output::is_same_file(output, identity(input)),
        // Records that are appended to the input would be read as motives, without end.
        None => !arguments.prints_summary_only() && output::is_same_file(input.as_ref(), same_file::Handle::stdout()),
    };
    if same {
        return Err(Failure::refused("the output is the list of motives itself: choose another file for the records"));
    }
    Ok(())
}

fn protect_from_picture(arguments: &Arguments, input: Option<&str>) -> Outcome {
    for input in input.into_iter().chain(arguments.family.iter().filter_map(|word| word.strip_prefix('@'))) {
        arguments.picture.protect(input, "the motives")?;
    }
    if let Some(places) = &arguments.places {
        arguments.picture.protect(places.strip_prefix('@').unwrap_or(places), "the places")?;
    }
    match &arguments.output {
        Some(output) if arguments.picture.svg.as_ref() == Some(output) => {
            Err(Failure::refused("--output and --svg name the same file"))
        }
        Some(output) => arguments.picture.protect(&output.to_string_lossy(), "the records"),
        None => Ok(()),
    }
}

fn places(arguments: &Arguments, field: &tmotive::FiniteField) -> Outcome<Places> {
    let Some(path) = &arguments.places else {
        return Ok(Places::of_degrees(field, arguments.min_degree..=arguments.max_degree.unwrap_or(0))?);
    };
    let path = path.strip_prefix('@').unwrap_or(path);
    if path == "-" && (arguments.file.iter().chain(&arguments.family).any(|word| word == "-")) {
        return Err(Failure::refused("standard input cannot hold both the places and the motives"));
    }
    if arguments.output.as_ref().is_some_and(|output| output::is_same_file(output, identity(path))) {
        return Err(Failure::refused("the output is the list of places itself: choose another file for the records"));
    }
    Ok(Places::read(field, open(path)?, &arguments.field.variables)?)
}

/// Shows the first errors, where the records themselves are not on the screen.
fn show_errors(summary: &Summary) {
    let mut stderr = std::io::stderr().lock();
    for error in &summary.first_errors {
        let _ = writeln!(stderr, "error: line {}: {}", error.line, error.message);
    }
    let more = summary.errors - summary.first_errors.len() as u64;
    if more > 0 {
        let _ = writeln!(stderr, "and {more} more errors");
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let path = arguments.file.as_deref().map(|file| file.strip_prefix('@').unwrap_or(file));
    path.map_or(Ok(()), |path| refuse_input_as_output(arguments, path))?;
    let (field, options) =
        arguments.character.read(&arguments.field, arguments.common.options().as_given(arguments.as_given))?;
    protect_from_picture(arguments, path)?;
    if arguments.common.latex && arguments.csv && arguments.output.is_none() {
        return Err(Failure::refused("--latex takes standard output: give the CSV a file with --output"));
    }
    if arguments.v_adic && arguments.output.is_some() && !arguments.csv {
        return Err(Failure::refused("--output writes JSON, whose digits are in u: for --v-adic, add --csv"));
    }
    let (position, input) = match path {
        Some(path) => {
            let list = List::open(path)?;
            (list.position(), list.into())
        }
        None => (Position::default(), family::motives(&arguments.family, &arguments.field)?),
    };
    let hides_records = arguments.prints_summary_only() || arguments.output.is_some();
    // A filter makes records so rare that a bar can stand beside them.
    let display = if hides_records || arguments.positive_valuation {
        Display::new("scan")
    } else {
        Display::beside_output("scan")
    };
    let options = position.watch(options, display.reporter.clone());
    let mut scan =
        Scan::over(places(arguments, &field)?, arguments.prec, &options)?.variables(&arguments.field.variables);
    if arguments.positive_valuation {
        scan = scan.positive_valuation_only();
    }
    if arguments.values {
        scan = scan.with_values();
    }
    if arguments.v_adic {
        scan = scan.printed_v_adically();
    }
    let format = match arguments {
        Arguments { csv: true, .. } => Format::Csv,
        _ if arguments.common.json || arguments.output.is_some() => Format::Json,
        _ if arguments.common.latex && !arguments.prints_summary_only() => Format::Latex,
        _ => Format::Text,
    };
    if arguments.dry_run {
        let estimate = scan.estimate_in(input, format)?;
        drop(display);
        return dry_run::print_estimate(&estimate, &arguments.common);
    }
    if let Some(path) = &arguments.output {
        output::check_extension(path, if arguments.csv { "csv" } else { "json" });
    }
    let summary = match &arguments.output {
        Some(path) => scan.run_to_file(input, path, format),
        None if hides_records => scan.for_each(input, drop),
        None => scan.run(input, status_line::Beside(std::io::stdout().lock()), format),
    };
    drop(display);
    let summary = summary.map_err(|error| match (error.kind(), &arguments.output) {
        (tmotive::ErrorKind::Io, Some(_)) => {
            Failure::fault(format!("{error}. Once that is mended, the same command resumes the scan"))
        }
        _ => error.into(),
    })?;
    if hides_records || format == Format::Latex {
        show_errors(&summary);
    }
    if arguments.values {
        match format {
            Format::Text if !hides_records => output::line(format_args!("where {}", scan.legend(false)))?,
            Format::Latex => output::line(format_args!("\\quad \\text{{where }} {}\n\\qquad", scan.legend(true)))?,
            Format::Csv => drop(writeln!(std::io::stderr(), "in the values, {}", scan.legend(false))),
            _ => {}
        }
    }
    if arguments.prints_summary_only() || matches!(format, Format::Text | Format::Latex) {
        output::result(&summary, &arguments.common)?;
    } else {
        // Standard output holds records only.
        let _ = writeln!(std::io::stderr(), "{summary}");
    }
    // Only now may the file of records exist.
    protect_from_picture(arguments, path)?;
    arguments.picture.write(|picture| summary.draw(picture))?;
    check_refusals(arguments.strict, summary.errors)
}
