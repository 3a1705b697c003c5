//! `tmotive lseries`.

use crate::arguments::{Common, SeriesArguments, with_progress};
use crate::failure::Outcome;
use crate::output;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    series: SeriesArguments,
    /// The exact L-polynomial of an effective motive
    #[arg(long, conflicts_with_all = ["prec", "v_adic"])]
    exact: bool,
    /// Print numbers as sums of c_i(t)*v^i, as SageMath does
    #[arg(long, conflicts_with = "json")]
    v_adic: bool,
    #[command(flatten)]
    common: Common,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (motive, place, options) = arguments.series.read(&arguments.common)?;
    if arguments.exact {
        return output::result(
            &with_progress(options, |options| motive.lpolynomial_with(&place, options))?,
            arguments.common.json,
        );
    }
    let series = with_progress(options, |options| motive.lseries_with(&place, arguments.series.prec, options))?;
    output::with_legend(&series, &place, arguments.common.json, arguments.v_adic)
}
