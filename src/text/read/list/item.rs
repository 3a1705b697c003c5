//! One item of a list, and the expression in it.

use crate::error::{Result, refuse};
use crate::limits::{self, MAX_EXPRESSION_BYTES};
use crate::text::read::decode::uncommented;
use std::borrow::Cow;

/// What a spreadsheet writes for a formula that has failed. Each looks like a comment, and stands where an item was meant.
const FAILED_FORMULAS: [&str; 10] =
    ["#N/A", "#NAME?", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!"];

/// The bytes that a label keeps of a text that is past the limit.
const LABEL_OF_LONG_TEXT: usize = 200;

/// A line, a cell or a string. It need not hold an expression.
pub(crate) struct Listed {
    /// The line on which it starts or, in an array, its position. Both count from 1.
    pub number: u64,
    pub text: String,
}

/// Whether it is one line of printable ASCII, without a comment or blanks at its ends. Nearly every item is.
fn is_plain(text: &str) -> bool {
    let is_printable = text.bytes().fold(true, |all, byte| all & (b' '..=b'~').contains(&byte) & (byte != b'#'));
    is_printable && !text.is_empty() && !text.starts_with(' ') && !text.ends_with(' ')
}

fn has_code(text: &str) -> bool {
    is_plain(text) || text.split(['\n', '\r']).any(|line| uncommented(line).is_some())
}

/// Whether a line of a plain list is an item: it is neither blank nor a comment.
pub(crate) fn is_item(line: &str) -> bool {
    let is_cut_blank = line.len() > MAX_EXPRESSION_BYTES && !line.contains('#');
    has_code(line) || is_cut_blank || FAILED_FORMULAS.contains(&line.trim())
}

/// The text of an item for the parser. Quotes around it become blanks, so that its columns stay.
pub(super) fn expression(text: &str) -> Result<Cow<'_, str>> {
    limits::check_expression(text)?;
    if !has_code(text) {
        match label(text).as_str() {
            "" => refuse!(Syntax, "the expression is missing"),
            comment => refuse!(Syntax, "`{comment}` stands in the place of the expression"),
        }
    }
    let indent = text.len() - text.trim_start().len();
    Ok(inside_quotes(text).map_or(text.into(), |inside| format!("{}{inside}", " ".repeat(indent + 1)).into()))
}

/// What stands between the quotes, if the text is one string, as CSV and Python write it on a line of its own.
pub(crate) fn inside_quotes(text: &str) -> Option<&str> {
    let bare = text.trim().trim_end_matches(',');
    let quote = bare.chars().next().filter(|first| ['"', '\''].contains(first))?;
    bare[1..].strip_suffix(quote).filter(|inside| !inside.contains(quote))
}

/// What a record keeps of an item: one line, without comments unless there is nothing else.
pub(crate) fn label(text: &str) -> String {
    if is_plain(text) && text.len() <= MAX_EXPRESSION_BYTES {
        return text.into();
    }
    let drops_comments = has_code(text);
    let mut line = String::new();
    for part in text.lines().flat_map(|line| line.split('\r')) {
        line += if drops_comments { part.split('#').next().unwrap_or_default() } else { part };
        line.push(' ');
    }
    let line = uncommented(&line).unwrap_or(line.trim());
    let len = if text.len() > MAX_EXPRESSION_BYTES { line.floor_char_boundary(LABEL_OF_LONG_TEXT) } else { line.len() };
    line[..len].into()
}
