//! Reads the numbers that a command is given: expressions, and the JSON that other commands write.

use crate::arguments::{open, origin};
use crate::failure::{Failure, Outcome, warning};
use crate::numbers::{Number, Value};
use crate::output::listed;
use serde::Deserialize;
use serde_json::value::RawValue;
use std::collections::BTreeMap;
use std::io::Read;
use tmotive::scan::Record;
use tmotive::{ClassFormula, ExactValue, LPolynomial, LSeries, Series, Zeros};

/// Reads lists of numbers.
#[derive(Default, clap::Args)]
pub struct Reader {
    /// Of the JSON of a class formula, take the regulator and not L(1)
    #[arg(long)]
    regulator: bool,
}

impl Reader {
    /// The numbers of an argument: JSON itself, or expressions, `@FILE` and `-` with commas between them and perhaps in brackets.
    pub fn read(&self, argument: &str) -> Outcome<Vec<Number>> {
        let argument = argument.trim();
        if argument.trim_start_matches(['[', ' ']).starts_with('{') {
            return self.of_json(argument, "the JSON");
        }
        if argument.strip_prefix('@').is_some_and(|path| std::path::Path::new(path).exists()) {
            return self.of_file(&argument[1..]);
        }
        let has_brackets = argument.starts_with('[') || (argument.contains(',') && is_enclosed(argument));
        let list =
            argument.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']'])).filter(|_| has_brackets);
        let mut numbers = Vec::new();
        for item in list.unwrap_or(argument).split(',').map(str::trim) {
            match item.strip_prefix('@').or((item == "-").then_some("-")) {
                Some(path) => numbers.extend(self.of_file(path)?),
                None if item.ends_with(".json") || item.ends_with(".jsonl") => {
                    return Err(Failure::refused(format!("`{item}` is no number: to read that file, write @{item}")));
                }
                None => {
                    let in_t = item.replace("theta", "t").replace('θ', "t");
                    numbers.push(Number { name: item.into(), value: Value::Expression(in_t) });
                }
            }
        }
        Ok(numbers)
    }

    fn of_file(&self, path: &str) -> Outcome<Vec<Number>> {
        self.of_json(&read_file(path)?, origin(path))
    }

    fn of_json(&self, text: &str, origin: &str) -> Outcome<Vec<Number>> {
        let mut numbers = Vec::new();
        for (position, object) in (1..).zip(objects(text, origin)?) {
            let found = self.of_object(object);
            numbers.extend(found.map_err(|fault| Failure::refused(format!("{origin}, result {position}: {fault}")))?);
        }
        let count = numbers.len();
        if count == 0 {
            return Err(Failure::refused(format!("{origin} holds no number")));
        }
        for (position, number) in (1..).zip(&mut numbers).filter(|(_, number)| number.name.is_empty()) {
            number.name = if count == 1 { origin.into() } else { format!("number {position} of {origin}") };
        }
        Ok(numbers)
    }

    /// The numbers of one result, which its keys tell from the others. Their names may be empty.
    fn of_object(&self, object: &RawValue) -> Result<Vec<Number>, String> {
        let keys: BTreeMap<String, &RawValue> = parsed(object)?;
        let has = |key: &str| keys.contains_key(key);
        if let Some(order) = keys.get("order").map(|order| order.get()).filter(|&order| order != "0") {
            warning(format_args!(
                "a value has the order {order} at T = 1: its number is the special value, and not L(1)"
            ));
        }
        let unnamed = |value: Value| Number { name: String::new(), value };
        let number = |series: &Series| unnamed(Value::Series(series.clone()));
        Ok(if let Some(point) = keys.get("point") {
            let coordinates: Vec<&RawValue> = parsed(point)?;
            let is_exact = |x: &RawValue| x.get().contains("\"numerator\"");
            let coordinate =
                |x| if is_exact(x) { parsed(x).map(Value::Fraction) } else { parsed(x).map(Value::Series) };
            coordinates.into_iter().map(|x| coordinate(x).map(unnamed)).collect::<Result<_, _>>()?
        } else if has("line") {
            of_record(&parsed(object)?)?
        } else if has("monomials") {
            return Err("Pellarin's series is no number: evaluate it with --at".into());
        } else if has("regulator") {
            let formula: ClassFormula = parsed(object)?;
            vec![number(if self.regulator { formula.regulator() } else { formula.value() })]
        } else if has("sides") {
            parsed::<Zeros>(object)?.zeros().map(number).collect()
        } else if has("tail") {
            parsed::<LSeries>(object)?.coefficients().iter().map(number).collect()
        } else if has("coefficients") && has("place") {
            parsed::<LPolynomial>(object)?.coefficients().iter().map(|c| unnamed(Value::Fraction(c.into()))).collect()
        } else if has("numerator") {
            vec![unnamed(Value::Fraction(parsed(object)?))]
        } else if has("value") && !has("precision") {
            vec![unnamed(Value::Fraction(parsed::<ExactValue>(object)?.value().into()))]
        } else if has("value") {
            let index: Option<Vec<i64>> = keys.get("index").map(|index| parsed(index)).transpose()?;
            let name = index.map_or(String::new(), |index| format!("zeta({})", listed(&index)));
            vec![Number { name, value: Value::Series(parsed(object)?) }]
        } else {
            return Err("it holds no number".into());
        })
    }
}

/// The special values of a record of a scan.
fn of_record(record: &Record) -> Result<Vec<Number>, String> {
    let report = record.outcome().map_err(|message| format!("the scan refused this motive: {message}"))?;
    let mut numbers = Vec::new();
    for at in report.places.iter().chain(&report.undecided) {
        let value = at.value.clone().ok_or("the scan has kept no values: run it with --values")?;
        numbers.push(Number { name: format!("the special value of {}", record.motive()), value: Value::Series(value) });
    }
    Ok(numbers)
}

pub fn parsed<'a, T: Deserialize<'a>>(object: &'a RawValue) -> Result<T, String> {
    serde_json::from_str(object.get()).map_err(|error| error.to_string())
}

/// The text of a file, or of standard input for `-`. Only the memory limits its length.
pub fn read_file(path: &str) -> Outcome<String> {
    let mut text = String::new();
    let read = tmotive::decoded_text(open(path)?).and_then(|mut reader| Ok(reader.read_to_string(&mut text)?));
    read.map_err(|error| Failure::refused(format!("cannot read {}: {error}", origin(path))))?;
    Ok(text)
}

/// The objects of a text, which follow each other or stand in arrays.
pub fn objects<'a>(text: &'a str, origin: &str) -> Outcome<Vec<&'a RawValue>> {
    let no_json = |error| Failure::refused(format!("{origin} is not what --json writes: {error}"));
    let mut objects = Vec::new();
    for item in serde_json::Deserializer::from_str(text).into_iter::<&RawValue>() {
        match item.map_err(no_json)? {
            array if array.get().starts_with('[') => {
                objects.extend(serde_json::from_str::<Vec<&RawValue>>(array.get()).map_err(no_json)?);
            }
            object => objects.push(object),
        }
    }
    Ok(objects)
}

/// Whether the first parenthesis is still open at the first comma.
fn is_enclosed(text: &str) -> bool {
    let first = text.split(',').next().unwrap_or_default();
    first.matches('(').count() > first.matches(')').count()
}
