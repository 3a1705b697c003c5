//! `tmotive model`.

use crate::arguments::{Common, FieldArguments, MOTIVE_HELP, with_progress};
use crate::failure::Outcome;
use crate::output;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    field: FieldArguments,
    #[arg(help = MOTIVE_HELP)]
    motive: String,
    #[command(flatten)]
    common: Common,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let motive = arguments.field.motive(&arguments.motive)?;
    output::result(
        &with_progress(arguments.common.options(), |options| motive.maximal_model_with(options))?,
        &arguments.common,
    )
}
