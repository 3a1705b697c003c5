//! `tmotive zeros`.

use crate::arguments::{Printing, SeriesArguments, count, with_progress};
use crate::failure::Outcome;
use crate::{dry_run, output};

#[derive(clap::Args)]
#[command(mut_arg("prec", |prec| prec.help("The digits of each zero, from its valuation on")))]
pub struct Arguments {
    #[command(flatten)]
    series: SeriesArguments,
    /// The number of sides of the Newton polygon
    #[arg(long, value_name = "K", default_value = "1", value_parser = count)]
    count: usize,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (motive, place, options) = arguments.series.read(&arguments.printing.common)?;
    if arguments.series.dry_run {
        let estimate = |options: &_| motive.estimate_zeros(&place, arguments.series.prec, arguments.count, options);
        return dry_run::print(&arguments.printing.common, options, estimate);
    }
    let zeros =
        with_progress(options, |options| motive.zeros(&place, arguments.series.prec, arguments.count, options))?;
    output::with_legend(&zeros, &place, &arguments.printing)
}
