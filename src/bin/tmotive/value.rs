//! `tmotive value`.

use crate::arguments::{Printing, SeriesArguments, with_progress};
use crate::failure::Outcome;
use crate::{dry_run, output};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    series: SeriesArguments,
    /// The value as a polynomial in t, for an effective motive
    #[arg(long, conflicts_with_all = ["prec", "v_adic"])]
    exact: bool,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (motive, place, options) = arguments.series.read(&arguments.printing.common)?;
    if arguments.series.dry_run {
        return dry_run::print(&arguments.printing.common, options, |options| match arguments.exact {
            true => motive.estimate_exact_value(&place, options),
            false => motive.estimate_special_value(&place, arguments.series.prec, options),
        });
    }
    if arguments.exact {
        let exact = with_progress(options, |options| motive.exact_value(&place, options))?;
        return output::result(&exact, &arguments.printing.common);
    }
    let value = with_progress(options, |options| motive.special_value_with(&place, arguments.series.prec, options))?;
    output::with_legend(&value, &place, &arguments.printing)
}
