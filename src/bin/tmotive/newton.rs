//! `tmotive newton`.

use crate::arguments::{Common, SeriesArguments, identity, with_progress};
use crate::failure::{Failure, Outcome};
use crate::output;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    series: SeriesArguments,
    /// Also draw the polygon into this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// The title of the picture [default: the place and the field]
    #[arg(long, value_name = "TEXT", requires = "svg", allow_hyphen_values = true)]
    title: Option<String>,
    #[command(flatten)]
    common: Common,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let source = &arguments.series.motive;
    if let Some(svg) = &arguments.svg
        && let Some(input) = source.strip_prefix('@').or((source == "-").then_some("-"))
        && output::is_same_file(svg, identity(input))
    {
        return Err(Failure::refused(format!("{} holds the motive: choose another file for --svg", svg.display())));
    }
    let (motive, place, options) = arguments.series.read(&arguments.common)?;
    let polygon =
        with_progress(options, |options| motive.lseries_with(&place, arguments.series.prec, options))?.newton_polygon();
    if let Some(path) = &arguments.svg {
        output::check_extension(path, "svg");
        let title =
            arguments.title.clone().unwrap_or_else(|| format!("Newton polygon at {place} over {}", place.field()));
        output::file(path, &polygon.to_svg(&title)?)?;
    }
    output::result(&polygon, arguments.common.json)
}
