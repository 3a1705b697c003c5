//! `tmotive value`.

use crate::arguments::{Common, SeriesArguments, with_progress};
use crate::failure::Outcome;
use crate::output;

#[derive(clap::Args)]
pub struct Arguments {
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
    let value = with_progress(options, |options| motive.special_value_with(&place, arguments.series.prec, options))?;
    output::with_legend(&value, &place, arguments.common.json, arguments.v_adic)
}
