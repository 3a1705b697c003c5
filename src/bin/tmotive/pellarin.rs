//! `tmotive pellarin`.

use crate::arguments::{Printing, SeriesArguments, with_progress};
use crate::failure::Outcome;
use crate::{dry_run, output};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    series: SeriesArguments,
    /// The number of Pellarin's variables
    #[arg(long, value_name = "S", default_value = "1")]
    count: usize,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (motive, place, options) = arguments.series.read(&arguments.printing.common)?;
    let precision = arguments.series.prec;
    if arguments.series.dry_run {
        let estimate = |options: &_| motive.estimate_pellarin(&place, precision, arguments.count, options);
        return dry_run::print(&arguments.printing.common, options, estimate);
    }
    let series = with_progress(options, |options| motive.pellarin(&place, precision, arguments.count, options))?;
    output::with_legend(&series, &place, &arguments.printing)
}
