//! `tmotive evaluate`.

use crate::arguments::{Common, SeriesArguments, with_progress};
use crate::failure::{Failure, Outcome};
use crate::output;

#[derive(clap::Args)]
pub struct Arguments {
    /// The value of T: a rational function in t, u and a, such as 1/(t+1)
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    at: String,
    #[command(flatten)]
    series: SeriesArguments,
    /// Print the value as a sum of c_i(t)*v^i, as SageMath does
    #[arg(long, conflicts_with = "json")]
    v_adic: bool,
    #[command(flatten)]
    common: Common,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (motive, place, options) = arguments.series.read(&arguments.common)?;
    tmotive::Series::parse(&place, &arguments.at, 1).map_err(|error| Failure::in_text(error, "--at", &arguments.at))?;
    let value = with_progress(options, |options| {
        motive.evaluate_expression(&place, &arguments.at, arguments.series.prec, options)
    })?;
    output::with_legend(&value, &place, arguments.common.json, arguments.v_adic)
}
