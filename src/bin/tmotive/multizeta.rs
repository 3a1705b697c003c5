//! `tmotive multizeta` and `tmotive period`.

use crate::arguments::{CompletionArguments, DEFAULT_PRECISION, FieldArguments, Printing, count, with_progress};
use crate::failure::{Failure, Outcome};
use crate::{dry_run, output};
use std::fmt::{Display, Formatter};
use tmotive::scan::family;
use tmotive::{Latex, Place, Series};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    completion: CompletionArguments,
    /// Take all the indices of positive integers that have this sum
    #[arg(long, value_name = "W", value_parser = count, conflicts_with = "indices")]
    weight: Option<usize>,
    /// The index, such as 1,2 or "(-1,2)". The first integer belongs to the polynomial of the highest degree. Several indices share their work
    #[arg(value_name = "S1,S2,...", required_unless_present = "weight")]
    indices: Vec<String>,
    /// Print the likely time and memory, and compute no result
    #[arg(long, conflicts_with = "latex")]
    dry_run: bool,
    #[command(flatten)]
    printing: Printing,
}

#[derive(clap::Args)]
pub struct Period {
    #[command(flatten)]
    field: FieldArguments,
    /// The precision: every digit below u^N is right
    #[arg(long, value_name = "N", default_value_t = DEFAULT_PRECISION, value_parser = count, alias = "precision")]
    prec: usize,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let place = arguments.completion.place(None)?;
    let precision = arguments.completion.precision();
    let common = &arguments.printing.common;
    let indices = match arguments.weight {
        Some(weight) => family::multizeta_indices(weight)?,
        None => arguments.indices.iter().map(|text| index(text)).collect::<Outcome<_>>()?,
    };
    if arguments.dry_run {
        let estimate = |options: &_| Series::estimate_multizetas(&place, &indices, precision, options);
        return dry_run::print(common, common.options(), estimate);
    }
    let values = with_progress(common.options(), |options| Series::multizetas(&place, &indices, precision, options))?;
    let table = Table(indices.iter().zip(&values).map(|(index, value)| Multizeta { value, index }).collect());
    output::with_legend(&table, &place, &arguments.printing)
}

pub fn period(arguments: &Period) -> Outcome {
    let place = Place::infinity(&arguments.field.field()?)?;
    let period = with_progress(arguments.printing.common.options(), |_| Series::period(&place, arguments.prec))?;
    output::with_legend(&period, &place, &arguments.printing)
}

/// Integers with commas between them, perhaps in brackets or in `zeta(...)`.
fn index(text: &str) -> Outcome<Vec<i64>> {
    let bare = text.trim().trim_start_matches("zeta");
    let list = bare.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']'])).unwrap_or(text);
    let integer = |item: &str| {
        let (sign, digits) = item.trim().strip_prefix('-').map_or((1, item), |digits| (-1, digits));
        let size =
            count(digits).and_then(|size| i64::try_from(size).map_err(|_| "the number is past every limit".into()));
        size.map(|size| sign * size).map_err(|fault| {
            Failure::refused(format!(
                "the index `{text}` must be integers with commas between them, such as 1,2: {fault}"
            ))
        })
    };
    list.split(',').map(integer).collect()
}

#[derive(serde::Serialize)]
struct Multizeta<'a> {
    #[serde(flatten)]
    value: &'a Series,
    index: &'a [i64],
}

/// One value on each line, in JSON too.
struct Table<'a>(Vec<Multizeta<'a>>);

impl output::Printable for Table<'_> {
    fn print_json(&self) -> Outcome {
        self.0.iter().try_for_each(output::json)
    }
}

impl Display for Table<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> std::fmt::Result {
        output::write_joined(f, &self.0, "\n", |zeta, f| {
            write!(f, "zeta({}) = ", output::listed(zeta.index))?;
            zeta.value.fmt(f)
        })
    }
}

impl Latex for Table<'_> {
    fn fmt_latex(&self, f: &mut Formatter<'_>) -> std::fmt::Result {
        f.write_str("\\begin{aligned}\n")?;
        output::write_joined(f, &self.0, " \\\\\n", |zeta, f| {
            write!(f, r"\zeta({}) &= ", output::listed(zeta.index))?;
            zeta.value.fmt_latex(f)
        })?;
        f.write_str("\n\\end{aligned}")
    }
}
