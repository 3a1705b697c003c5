//! The objects of a scan's JSON, after another program may have saved it again.

use crate::error::{Result, refuse};
use crate::scan::json::{Form, unreadable};
use serde_json::Value;

/// The keys whose values are true or false. pandas writes numbers for those that some record lacks.
const TRUTHS: [&str; 7] =
    ["values", "agree", "disagreement_proved", "weak_agree", "proved", "as_given", "positive_valuation"];

/// Finds where objects end, in text that comes line by line. Brackets and commas between them are passed over.
#[derive(Default)]
pub(super) struct Splitter {
    /// The part of an object that has come so far.
    pub open: String,
    /// The lines that it has come in.
    pub lines: usize,
    depth: usize,
}

impl Splitter {
    /// Takes the start of `text`. It returns the bytes that it took, and an object if one has ended.
    pub fn take(&mut self, text: &str) -> Result<(usize, Option<String>)> {
        let mut rest = text;
        if self.depth == 0 {
            rest = text.trim_start_matches(|c: char| c.is_whitespace() || "[],\u{feff}".contains(c));
            if rest.starts_with("line") {
                refuse!(Syntax, "it is CSV, and this scan writes JSON");
            }
            if !rest.is_empty() && !rest.starts_with('{') {
                refuse!(Syntax, "it is no record of a scan");
            }
        }
        let mut is_quoted = false;
        let mut is_escaped = false;
        for (i, byte) in rest.bytes().enumerate() {
            match byte {
                b'"' if !is_escaped => is_quoted = !is_quoted,
                b'{' if !is_quoted => self.depth += 1,
                b'}' if !is_quoted => self.depth -= 1,
                _ => {}
            }
            is_escaped = byte == b'\\' && !is_escaped;
            if self.depth == 0 {
                self.lines = 0;
                return Ok((text.len() - rest.len() + i + 1, Some(std::mem::take(&mut self.open) + &rest[..=i])));
            }
        }
        self.open += rest;
        self.lines += usize::from(!rest.is_empty());
        Ok((text.len(), None))
    }
}

/// The record of an object, and the line that the scan wrote for it.
pub(super) fn record(object: String, is_whole_line: bool) -> Result<(Form<'static>, String)> {
    if is_whole_line && let Ok(form) = serde_json::from_str(&object) {
        return Ok((form, object + "\n"));
    }
    let mut value: Value = serde_json::from_str(&object).map_err(|_| unreadable("it is damaged, and is no JSON"))?;
    restore(&mut value, false);
    let form: Form = serde_json::from_str(&value.to_string()).map_err(|error| {
        let cause = error.to_string();
        unreadable(format_args!("it is no record of a scan ({})", cause.split(" at line").next().unwrap_or_default()))
    })?;
    let line = serde_json::to_string(&form).map_err(unreadable)?;
    let kept: Value = serde_json::from_str(&line).map_err(unreadable)?;
    if let Some(key) =
        value.as_object().into_iter().flat_map(|object| object.keys()).find(|key| kept.get(key).is_none())
    {
        refuse!(Syntax, "it has a key `{key}` that is not the scan's, and would be lost");
    }
    Ok((form, line + "\n"))
}

/// Drops the keys that are null, and turns floats back into the integers and truth values that they were.
fn restore(value: &mut Value, is_truth: bool) {
    match value {
        Value::Object(object) => {
            object.retain(|_, inner| !inner.is_null());
            for (key, inner) in object {
                restore(inner, TRUTHS.contains(&key.as_str()));
            }
        }
        Value::Array(items) => items.iter_mut().for_each(|item| restore(item, false)),
        Value::Number(number) => match number.as_f64() {
            Some(x) if is_truth && (x == 0.0 || x == 1.0) => *value = (x == 1.0).into(),
            // Past 2^53 a float may have lost digits.
            Some(x) if number.is_f64() && x.fract() == 0.0 && x.abs() < (1u64 << 53) as f64 => {
                *value = (x as i64).into()
            }
            _ => {}
        },
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_object_ends_at_its_own_brace_on_whatever_line() {
        let mut splitter = Splitter::default();
        assert_eq!(splitter.take(r#"[{"a": "}\"", "b": {"#).unwrap().1, None);
        assert_eq!(splitter.take("}}, {").unwrap(), (2, Some(r#"{"a": "}\"", "b": {}}"#.into())));
    }
}
