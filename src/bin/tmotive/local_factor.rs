//! `tmotive local-factor`.

use crate::arguments::{Common, FieldArguments, MOTIVE_HELP, with_progress};
use crate::failure::{Failure, Outcome};
use crate::output;
use tmotive::Polynomial;
use tmotive::scan::Places;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    field: FieldArguments,
    /// The prime: an irreducible polynomial in t or in theta
    #[arg(
        long,
        value_name = "P",
        allow_hyphen_values = true,
        visible_alias = "place",
        required_unless_present = "max_degree"
    )]
    prime: Option<String>,
    /// Print a line for every prime up to this degree instead
    #[arg(long, value_name = "D", conflicts_with = "prime")]
    max_degree: Option<usize>,
    /// Start that table at this degree
    #[arg(long, value_name = "D", default_value = "1", conflicts_with = "prime")]
    min_degree: usize,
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
    let options = arguments.common.options().as_given(arguments.as_given);
    if let Some(text) = &arguments.prime {
        let prime = Polynomial::parse_with(motive.field(), text, &arguments.field.variables);
        let prime = prime.map_err(|error| Failure::in_text(error, "--prime", text))?;
        return output::result(
            &with_progress(options, |options| motive.local_factor_with(&prime, options))?,
            arguments.common.json,
        );
    }
    for prime in Places::of_degrees(motive.field(), arguments.min_degree..=arguments.max_degree.unwrap_or(0))?.primes()
    {
        let factor = motive.local_factor_with(&prime, &options)?;
        if arguments.common.json { output::json(&factor)? } else { output::line(format_args!("{prime}: {factor}"))? }
    }
    Ok(())
}
