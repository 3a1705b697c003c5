//! `tmotive lseries`.

use crate::arguments::{Printing, SeriesArguments, with_progress};
use crate::failure::Outcome;
use crate::output;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    series: SeriesArguments,
    /// The exact L-polynomial of an effective motive
    #[arg(long, conflicts_with_all = ["prec", "v_adic"])]
    exact: bool,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (motive, place, options) = arguments.series.read(&arguments.printing.common)?;
    if arguments.exact {
        return output::result(
            &with_progress(options, |options| motive.lpolynomial_with(&place, options))?,
            arguments.printing.common.json,
        );
    }
    let series = with_progress(options, |options| motive.lseries_with(&place, arguments.series.prec, options))?;
    output::with_legend(&series, &place, &arguments.printing)
}
