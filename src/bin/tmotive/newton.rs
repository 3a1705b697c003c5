//! `tmotive newton`.

use crate::arguments::{Common, SeriesArguments, with_progress};
use crate::failure::Outcome;
use crate::picture::PictureArguments;
use crate::{dry_run, output};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    series: SeriesArguments,
    #[command(flatten)]
    picture: PictureArguments,
    #[command(flatten)]
    common: Common,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let source = &arguments.series.motive;
    if let Some(input) = source.strip_prefix('@').or((source == "-").then_some("-")) {
        arguments.picture.protect(input, "the motive")?;
    }
    let (motive, place, options) = arguments.series.read(&arguments.common)?;
    let precision = arguments.series.prec;
    if arguments.series.dry_run {
        return dry_run::print(&arguments.common, options, |options| {
            motive.estimate_lseries(&place, precision, options)
        });
    }
    let polygon = with_progress(options, |options| motive.lseries_with(&place, precision, options))?.newton_polygon();
    arguments.picture.write(|picture| polygon.draw(picture))?;
    output::result(&polygon, &arguments.common)
}
