//! `tmotive class-formula`.

use crate::arguments::{ModuleArguments, Printing, with_progress};
use crate::failure::{Failure, Outcome};
use crate::{dry_run, output};
use tmotive::ClassFormula;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    module: ModuleArguments,
    /// Also give a basis of the units, as logarithms of exact points, and check that their determinant is the regulator
    #[arg(long)]
    closed_form: bool,
    /// Also give the polynomial in theta and T that describes the whole L-series of a Drinfeld module at infinity
    #[arg(long, conflicts_with = "closed_form")]
    unit: bool,
    /// Print the likely time and memory, and compute no result
    #[arg(long, conflicts_with_all = ["latex", "unit"])]
    dry_run: bool,
    #[command(flatten)]
    printing: Printing,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let place = arguments.module.completion.place(None)?;
    let precision = arguments.module.completion.precision();
    let motive = arguments.module.motive()?;
    let common = &arguments.printing.common;
    if arguments.unit && place.prime().is_some() {
        return Err(Failure::refused("--unit is for the place inf. At a finite place, --closed-form gives the units"));
    }
    let module = with_progress(common.options(), |_| motive.t_module())?;
    if arguments.dry_run {
        return dry_run::print(common, common.options(), |options| match arguments.closed_form {
            true => module.estimate_closed_form(&place, precision, options),
            false => module.estimate_class_formula(&place, precision, options),
        });
    }
    let formula = with_progress(common.options(), |options| match arguments {
        Arguments { unit: true, .. } => motive.class_formula_with_unit(precision, options),
        Arguments { closed_form: true, .. } => module.closed_form(&place, precision, options),
        _ => module.class_formula(&place, precision, options),
    })?;
    let v_adic = arguments.printing.v_adic;
    let legend = match common.latex {
        true => format!(r"A = \mathbb{{F}}_q[t],\ {}", place.latex_legend(v_adic)),
        false => format!("A = F_q[t], {}{}", place.legend(v_adic), legend_of_units(&formula)),
    };
    output::with_own_legend(&formula, &legend, common, v_adic)
}

fn legend_of_units(formula: &ClassFormula) -> &'static str {
    match formula.units() {
        None => "",
        Some(_) if formula.value().place().prime().is_none() => ", t acts on a logarithm by A0",
        Some(_) => ", Log is the extended logarithm, t acts on it by A0",
    }
}
