//! `tmotive relation` and `tmotive relations`.

use crate::arguments::{Common, CompletionArguments, origin, with_progress};
use crate::failure::{Failure, Outcome};
use crate::numbers::{self, Number};
use crate::output;
use crate::reader::{self, Reader};
use tmotive::{Relation, Relations, Series};

#[derive(clap::Args)]
#[command(mut_arg("q", |q| q.required(false).default_value("").hide_default_value(true).help("The size of the field [default: that of the JSON]")))]
#[command(mut_arg("place", |place| place.help("The place [default: that of the JSON, or inf]")))]
#[command(mut_arg("prec", |prec| prec.help("Use the digits below u^N only [default: all those of the JSON]")))]
pub struct Arguments {
    /// The numbers: @FILE or - for the JSON that other commands write, or rational functions in t, u and a
    #[arg(required = true, value_name = "NUMBER")]
    numbers: Vec<String>,
    #[command(flatten)]
    completion: CompletionArguments,
    /// Do not search, but test the relations in this JSON on the numbers, which should now have more digits
    #[arg(long, value_name = "FILE")]
    check: Option<String>,
    #[command(flatten)]
    reader: Reader,
    #[command(flatten)]
    common: Common,
}

pub fn least(arguments: &Arguments) -> Outcome {
    arguments.run(Series::relation_with)
}

pub fn basis(arguments: &Arguments) -> Outcome {
    arguments.run(Series::relations)
}

impl Arguments {
    fn run<T: output::Printable>(&self, search: fn(&[Series], &tmotive::Options) -> tmotive::Result<T>) -> Outcome {
        let mut numbers = Vec::new();
        for argument in &self.numbers {
            numbers.extend(self.reader.read(argument)?);
        }
        let x = self.expanded(&numbers)?;
        let legend = self.legend(&numbers, &x[0]);
        let Some(path) = &self.check else {
            let found = with_progress(self.common.options(), |options| search(&x, options))?;
            return output::framed(&found, ["", &legend], &self.common, false);
        };
        let candidates = stored_relations(path.strip_prefix('@').unwrap_or(path))?;
        for (count, candidate) in (1..).zip(&candidates) {
            let checked = with_progress(self.common.options(), |_| candidate.check(&x))?;
            output::framed(&checked, ["", if count == candidates.len() { &legend } else { "" }], &self.common, false)?;
        }
        Ok(())
    }

    fn expanded(&self, numbers: &[Number]) -> Outcome<Vec<Series>> {
        let known = numbers::most_precise(numbers);
        if known.is_none() && self.completion.field.q.is_empty() {
            return Err(Failure::refused(
                "no number is at a place: give JSON with @FILE or -, or give the field with --q",
            ));
        }
        let place = self.completion.place(known)?;
        match (known, self.completion.prec) {
            (Some(known), None) => numbers.iter().map(|number| number.beside(known)).collect(),
            _ => {
                let precision = self.completion.precision();
                let is_short = |number: &&Number| number.series().is_some_and(|x| x.precision() < precision as i64);
                if let Some(short) = numbers.iter().find(is_short) {
                    return Err(Failure::refused(format!("{} has fewer digits than --prec asks for", short.name)));
                }
                numbers.iter().map(|number| number.at(&place, precision)).collect()
            }
        }
    }

    /// What the x_i and the generators of the field are. LaTeX has it as comments, since a name may hold any character.
    fn legend(&self, numbers: &[Number], x: &Series) -> String {
        let mut legend = String::from(if self.common.latex { "\n% where" } else { "\nwhere" });
        let joint = if self.common.latex { "\n%  " } else { "\n " };
        for (i, number) in (1..).zip(numbers) {
            legend += &format!("{joint} x{i} = {}", number.name.replace(char::is_control, " "));
        }
        legend + joint + " " + &x.place().legend(false)
    }
}

/// The relations that `relation --json` or `relations --json` wrote.
fn stored_relations(path: &str) -> Outcome<Vec<Relation>> {
    let origin = origin(path);
    let text = reader::read_file(path)?;
    let mut relations = Vec::new();
    for object in reader::objects(&text, origin)? {
        let read = match object.get().contains("\"relations\"") {
            true => reader::parsed::<Relations>(object).map(|found| found.basis().to_vec()),
            false => reader::parsed::<Relation>(object).map(|relation| vec![relation]),
        };
        relations.extend(read.map_err(|fault| Failure::refused(format!("{origin} holds no relations: {fault}")))?);
    }
    if relations.is_empty() {
        return Err(Failure::refused(format!("{origin} holds no relation to check")));
    }
    Ok(relations)
}
