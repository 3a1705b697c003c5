//! `tmotive local-factor`.

use crate::arguments::{Common, FieldArguments, MOTIVE_HELP, with_progress};
use crate::failure::{Failure, Outcome};
use crate::output;
use tmotive::Polynomial;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    field: FieldArguments,
    /// The prime: an irreducible polynomial in t or in theta
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    prime: String,
    /// Use the model as written, not the maximal one
    #[arg(long)]
    as_given: bool,
    #[arg(help = MOTIVE_HELP)]
    motive: String,
    #[command(flatten)]
    common: Common,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let motive = arguments.field.motive(&arguments.motive)?;
    let prime = Polynomial::parse_with(motive.field(), &arguments.prime, &arguments.field.variables);
    let prime = prime.map_err(|error| Failure::in_text(error, "--prime", &arguments.prime))?;
    let options = arguments.common.options().as_given(arguments.as_given);
    output::result(&with_progress(options, |options| motive.local_factor_with(&prime, options))?, arguments.common.json)
}
