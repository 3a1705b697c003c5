//! `tmotive act`, `tmotive exp` and `tmotive log`.

use crate::arguments::{ModuleArguments, Printing, count, with_progress};
use crate::failure::{Failure, Outcome};
use crate::output;
use serde::ser::{Serialize, SerializeStruct, Serializer};
use std::fmt::{Display, Formatter};
use tmotive::ErrorKind::InvalidArgument;
use tmotive::{Latex, Options, Polynomial, RationalFunction, Series, TModule};

/// A coordinate that is zero is expanded up to this precision, before a point is refused as outside a disc.
const ZERO_DIGITS: usize = 1 << 16;

const POINT_HELP: &str = "The point: its coordinates with commas between them. Each is a rational function in theta, u and a, \
                          and t also stands for theta";

#[derive(clap::Args)]
pub struct Action {
    /// The polynomial in t that acts
    #[arg(long, value_name = "POLY", default_value = "t", allow_hyphen_values = true)]
    by: String,
    /// Give the image exactly, with t for theta
    #[arg(long, conflicts_with_all = ["place", "prec", "v_adic"])]
    exact: bool,
    #[command(flatten)]
    module: ModuleArguments,
    #[arg(help = POINT_HELP, allow_hyphen_values = true)]
    point: String,
    #[command(flatten)]
    printing: Printing,
}

#[derive(clap::Args)]
pub struct Function {
    /// Give the first N coefficients of the series exactly, with t for theta
    #[arg(long, value_name = "N", value_parser = count, conflicts_with_all = ["point", "place", "prec", "v_adic"])]
    coefficients: Option<usize>,
    #[command(flatten)]
    module: ModuleArguments,
    #[arg(help = POINT_HELP, allow_hyphen_values = true, required_unless_present = "coefficients")]
    point: Option<String>,
    #[command(flatten)]
    printing: Printing,
}

#[derive(clap::Args)]
pub struct Logarithm {
    /// The extended logarithm, which takes any point without a pole at a finite place
    #[arg(long, conflicts_with = "coefficients")]
    extended: bool,
    #[command(flatten)]
    function: Function,
}

type Map<'a> = dyn Fn(&TModule, &[Series], &Options) -> tmotive::Result<Vec<Series>> + 'a;
type Matrix = Vec<Vec<RationalFunction>>;

pub fn act(arguments: &Action) -> Outcome {
    let Action { by, module, point, printing, .. } = arguments;
    let field = module.field.field()?;
    let a = Polynomial::parse_with(&field, by, &module.field.variables)
        .map_err(|error| Failure::in_text(error, "--by", by))?;
    if !arguments.exact {
        return print_value(module, point, printing, &|module, x, options| module.action(&a, x, options));
    }
    let x = coordinates(point, |text| RationalFunction::parse(&field, text))?;
    let (motive, _) = module.read()?;
    let image = with_progress(printing.common.options(), |options| motive.t_module()?.exact_action(&a, &x, options))?;
    output::result(&Point(image), &printing.common)
}

pub fn exponential(arguments: &Function) -> Outcome {
    arguments.print(TModule::exponential_coefficients, &TModule::exponential)
}

pub fn logarithm(arguments: &Logarithm) -> Outcome {
    let map = if arguments.extended { TModule::extended_logarithm } else { TModule::logarithm };
    arguments.function.print(TModule::logarithm_coefficients, &map)
}

impl Function {
    fn print(&self, coefficients: fn(&TModule, usize, &Options) -> tmotive::Result<Vec<Matrix>>, map: &Map) -> Outcome {
        let Some(count) = self.coefficients else {
            return print_value(&self.module, self.point.as_deref().unwrap_or_default(), &self.printing, map);
        };
        let (motive, _) = self.module.read()?;
        let matrices =
            with_progress(self.printing.common.options(), |options| coefficients(&motive.t_module()?, count, options))?;
        output::result(&Coefficients(matrices), &self.printing.common)
    }
}

/// The coordinates of a point, which may stand in brackets.
fn coordinates<T>(point: &str, parse: impl Fn(&str) -> tmotive::Result<T>) -> Outcome<Vec<T>> {
    let point = point.replace("theta", "t").replace('θ', "t");
    let trimmed = point.trim();
    let has_brackets = trimmed.starts_with('[') || (trimmed.contains(',') && is_enclosed(trimmed));
    let list = trimmed.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']'])).filter(|_| has_brackets);
    let coordinate =
        |text: &str| parse(text).map_err(|error| Failure::in_text(error, "a coordinate of the point", text));
    list.unwrap_or(trimmed).split(',').map(coordinate).collect()
}

/// Whether the first parenthesis is still open at the first comma.
fn is_enclosed(text: &str) -> bool {
    let first = text.split(',').next().unwrap_or_default();
    first.matches('(').count() > first.matches(')').count()
}

/// The point is exact, so it is expanded as far as the precision of the image needs.
fn print_value(arguments: &ModuleArguments, point: &str, printing: &Printing, map: &Map) -> Outcome {
    let (motive, place) = arguments.read()?;
    let module = with_progress(printing.common.options(), |_| motive.t_module())?;
    let mut working = arguments.prec;
    loop {
        let x = coordinates(point, |text| Series::parse(&place, text, working))?;
        let image = match with_progress(printing.common.options(), |options| Ok(map(&module, &x, options)))? {
            // A coordinate that is still zero may be within the disc, as further digits would show.
            Err(error) if x.iter().any(Series::is_zero) && working < ZERO_DIGITS && error.kind() == InvalidArgument => {
                working *= 4;
                continue;
            }
            image => image?,
        };
        match arguments.prec as i64 - image.iter().map(Series::precision).min().unwrap_or(0) {
            missing @ 1.. => working = working.saturating_add((missing as usize).min(working.max(ZERO_DIGITS))),
            _ => {
                let image = image.into_iter().map(|y| y.truncated(arguments.prec as i64)).collect();
                return output::with_legend(&Point(image), &place, printing);
            }
        }
    }
}

/// A point. Its text has one coordinate on each line.
struct Point<T>(Vec<T>);

impl<T: Display> Display for Point<T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> std::fmt::Result {
        write_joined(f, &self.0, "\n", T::fmt)
    }
}

impl<T: Latex> Latex for Point<T> {
    fn fmt_latex(&self, f: &mut Formatter<'_>) -> std::fmt::Result {
        write_matrix(f, &self.0.chunks(1).collect::<Vec<_>>())
    }
}

impl<T: Serialize> Serialize for Point<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_under(serializer, "point", &self.0)
    }
}

/// The coefficients of τ^0, τ^1, …. Their text has one matrix on each line.
struct Coefficients(Vec<Matrix>);

impl Display for Coefficients {
    fn fmt(&self, f: &mut Formatter<'_>) -> std::fmt::Result {
        write_joined(f, &self.0, "\n", |rows, f| {
            if rows.len() == 1 {
                return rows[0][0].fmt(f);
            }
            f.write_str("[[")?;
            write_joined(f, rows, "], [", |row, f| write_joined(f, row, ", ", Display::fmt))?;
            f.write_str("]]")
        })
    }
}

impl Latex for Coefficients {
    fn fmt_latex(&self, f: &mut Formatter<'_>) -> std::fmt::Result {
        write_joined(f, &self.0, r",\ ", |rows, f| write_matrix(f, &rows.iter().map(Vec::as_slice).collect::<Vec<_>>()))
    }
}

impl Serialize for Coefficients {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serialize_under(serializer, "coefficients", &self.0)
    }
}

fn serialize_under<S: Serializer>(serializer: S, key: &'static str, value: &impl Serialize) -> Result<S::Ok, S::Error> {
    let mut object = serializer.serialize_struct(key, 2)?;
    object.serialize_field("format", &1)?;
    object.serialize_field(key, value)?;
    object.end()
}

fn write_joined<T>(
    f: &mut Formatter<'_>,
    items: &[T],
    joint: &str,
    write: impl Fn(&T, &mut Formatter<'_>) -> std::fmt::Result,
) -> std::fmt::Result {
    for (i, item) in items.iter().enumerate() {
        f.write_str(if i == 0 { "" } else { joint })?;
        write(item, f)?;
    }
    Ok(())
}

/// A matrix in LaTeX. One of size 1 is written as its entry.
fn write_matrix<T: Latex>(f: &mut Formatter<'_>, rows: &[&[T]]) -> std::fmt::Result {
    if let [[entry]] = rows {
        return entry.fmt_latex(f);
    }
    f.write_str(r"\begin{pmatrix}")?;
    write_joined(f, rows, r" \\ ", |row, f| write_joined(f, row, " & ", T::fmt_latex))?;
    f.write_str(r"\end{pmatrix}")
}
