//! `tmotive evaluate`.

use crate::arguments::{Printing, SeriesArguments, with_progress};
use crate::failure::{Failure, Outcome};
use crate::{dry_run, output};

#[derive(clap::Args)]
pub struct Arguments {
    /// The value of T: a rational function in t, u and a, such as 1/(t+1)
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    at: String,
    #[command(flatten)]
    series: SeriesArguments,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (motive, place, options) = arguments.series.read(&arguments.printing.common)?;
    tmotive::Series::parse(&place, &arguments.at, 1).map_err(|error| Failure::in_text(error, "--at", &arguments.at))?;
    if arguments.series.dry_run {
        let estimate = |options: &_| motive.estimate_evaluation(&place, &arguments.at, arguments.series.prec, options);
        return dry_run::print(&arguments.printing.common, options, estimate);
    }
    let value = with_progress(options, |options| {
        motive.evaluate_expression(&place, &arguments.at, arguments.series.prec, options)
    })?;
    output::with_legend(&value, &place, &arguments.printing)
}
