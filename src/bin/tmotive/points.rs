//! `tmotive act`, `tmotive exp` and `tmotive log`.

use crate::arguments::{ModuleArguments, Printing, count, with_progress};
use crate::failure::{Failure, Outcome};
use crate::numbers::{self, Number};
use crate::output::{self, write_joined};
use crate::reader::Reader;
use serde::ser::{Serialize, SerializeStruct, Serializer};
use std::fmt::{Display, Formatter};
use tmotive::{Latex, Options, Polynomial, RationalFunction, Series, TModule};

const POINT_HELP: &str = "The point: its coordinates with commas between them. Each is a rational function in theta, u and a, \
                          where t also stands for theta. Or it is @FILE or - for the JSON that other commands write, \
                          which brings its own place and precision";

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
    reader: Reader,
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
    reader: Reader,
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
    let Action { by, module, point, reader, printing, .. } = arguments;
    let field = module.completion.field.field()?;
    let a = Polynomial::parse_with(&field, by, &module.completion.field.variables)
        .map_err(|error| Failure::in_text(error, "--by", by))?;
    let point = reader.read(point)?;
    if !arguments.exact {
        return print_value(module, &point, printing, &|module, x, options| module.action(&a, x, options));
    }
    let x = point.iter().map(|coordinate| coordinate.exact(&field)).collect::<Outcome<Vec<_>>>()?;
    let motive = module.motive()?;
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
            let point = self.reader.read(self.point.as_deref().unwrap_or_default())?;
            return print_value(&self.module, &point, &self.printing, map);
        };
        let motive = self.module.motive()?;
        let matrices =
            with_progress(self.printing.common.options(), |options| coefficients(&motive.t_module()?, count, options))?;
        output::result(&Coefficients(matrices), &self.printing.common)
    }
}

fn print_value(arguments: &ModuleArguments, point: &[Number], printing: &Printing, map: &Map) -> Outcome {
    let place = arguments.completion.place(numbers::most_precise(point))?;
    let motive = arguments.motive()?;
    let options = printing.common.options();
    let module = with_progress(options.clone(), |_| motive.t_module())?;
    let map = |x: &[Series], _| with_progress(options.clone(), |options| Ok(map(&module, x, options)));
    output::with_legend(&Point(numbers::image(point, &place, arguments.completion.prec, &map)?), &place, printing)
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

/// A matrix in LaTeX. One of size 1 is written as its entry.
fn write_matrix<T: Latex>(f: &mut Formatter<'_>, rows: &[&[T]]) -> std::fmt::Result {
    if let [[entry]] = rows {
        return entry.fmt_latex(f);
    }
    f.write_str(r"\begin{pmatrix}")?;
    write_joined(f, rows, r" \\ ", |row, f| write_joined(f, row, " & ", T::fmt_latex))?;
    f.write_str(r"\end{pmatrix}")
}
