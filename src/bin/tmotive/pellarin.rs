//! `tmotive pellarin`.

use crate::arguments::{Printing, SeriesArguments, with_progress};
use crate::failure::Outcome;
use crate::reader::Reader;
use crate::{dry_run, numbers, output};
use tmotive::Series;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    series: SeriesArguments,
    /// The number of Pellarin's variables [default: 1, or that of the points]
    #[arg(long, value_name = "S")]
    count: Option<usize>,
    /// Give the value at T = 1 and at these points: rational functions in t, u and a, or @FILE for JSON
    #[arg(long, value_name = "X1,X2,...", allow_hyphen_values = true, conflicts_with = "dry_run")]
    at: Option<String>,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (motive, place, options) = arguments.series.read(&arguments.printing.common)?;
    let precision = arguments.series.prec;
    let points = arguments.at.as_deref().map(|text| Reader::default().read(text)).transpose()?;
    let count = arguments.count.or(points.as_ref().map(Vec::len)).unwrap_or(1);
    if arguments.series.dry_run {
        let estimate = |options: &_| motive.estimate_pellarin(&place, precision, count, options);
        return dry_run::print(&arguments.printing.common, options, estimate);
    }
    let series =
        |precision| with_progress(options.clone(), |options| motive.pellarin(&place, precision, count, options));
    let Some(points) = points else { return output::with_legend(&series(precision)?, &place, &arguments.printing) };
    // The series is computed as far as the poles of the points need.
    let value = |x: &[Series], working| Ok(Ok(vec![series(working)?.evaluate(x)?]));
    let value = numbers::image(&points, &place, Some(precision), &value)?.remove(0);
    output::with_legend(&value, value.place(), &arguments.printing)
}
