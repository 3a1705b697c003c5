//! `tmotive lseries`.

use crate::arguments::{Printing, SeriesArguments, with_progress};
use crate::failure::Outcome;
use crate::{dry_run, output};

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
    if arguments.series.dry_run {
        return dry_run::print(&arguments.printing.common, options, |options| match arguments.exact {
            true => motive.estimate_lpolynomial(&place, options),
            false => motive.estimate_lseries(&place, arguments.series.prec, options),
        });
    }
    if arguments.exact {
        return output::result(
            &with_progress(options, |options| motive.lpolynomial_with(&place, options))?,
            &arguments.printing.common,
        );
    }
    let series = with_progress(options, |options| motive.lseries_with(&place, arguments.series.prec, options))?;
    output::with_legend(&series, &place, &arguments.printing)
}
