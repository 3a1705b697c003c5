//! `tmotive class-formula`.

use crate::arguments::{Common, FieldArguments, count, with_progress};
use crate::failure::Outcome;
use crate::{dry_run, output};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    field: FieldArguments,
    /// The precision: every digit below u^N is right
    #[arg(long, value_name = "N", default_value = "20", value_parser = count, alias = "precision")]
    prec: usize,
    /// Also give the unit: the polynomial in theta and T that describes the whole L-series
    #[arg(long)]
    unit: bool,
    /// Print the likely time and memory, and compute no result
    #[arg(long, conflicts_with_all = ["latex", "unit"])]
    dry_run: bool,
    /// The Drinfeld module, such as "drinfeld(theta, theta^3 + 1)", @FILE, or - for standard input
    module: String,
    #[command(flatten)]
    common: Common,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let module = arguments.field.motive(&arguments.module)?;
    if arguments.dry_run {
        let estimate = |options: &_| module.estimate_class_formula(arguments.prec, options);
        return dry_run::print(&arguments.common, arguments.common.options(), estimate);
    }
    let formula = with_progress(arguments.common.options(), |options| match arguments.unit {
        true => module.class_formula_with_unit(arguments.prec, options),
        false => module.class_formula(arguments.prec, options),
    })?;
    let place = formula.value().place();
    let legend = match arguments.common.latex {
        true => format!(r"A = \mathbb{{F}}_q[t],\ {}", place.latex_legend(false)),
        false => format!("A = F_q[t], {}", place.legend(false)),
    };
    output::with_own_legend(&formula, &legend, &arguments.common, false)
}
