//! `tmotive value`.

use crate::arguments::{Printing, SeriesArguments, with_progress};
use crate::failure::Outcome;
use crate::output;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    series: SeriesArguments,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (motive, place, options) = arguments.series.read(&arguments.printing.common)?;
    let value = with_progress(options, |options| motive.special_value_with(&place, arguments.series.prec, options))?;
    output::with_legend(&value, &place, &arguments.printing)
}
