//! Lists of expressions: one a line, a column of CSV under a header, or strings in brackets as JSON and Python write them.

use super::cells::{Cells, SEPARATORS};
use super::decode::{Lines, uncommented};
use crate::error::{Result, refuse};
use std::borrow::Cow;
use std::io::Read;

/// The headers of the column that is read. None of them is an expression.
const HEADERS: [&str; 10] =
    ["motive", "motives", "expression", "module", "modules", "matrix", "place", "places", "prime", "primes"];

/// An expression, with the number of its line or, among strings in brackets, its position from 1.
pub(crate) struct Listed {
    pub number: u64,
    pub text: String,
}

pub(crate) struct List<'a> {
    lines: Lines<'a>,
    number: u64,
    /// What is left of the last line that was read.
    unread: Option<String>,
    /// The first line that is no comment decides it.
    shape: Option<Shape>,
}

enum Shape {
    Lines,
    Column {
        index: usize,
        cells: Box<Cells>,
    },
    /// With the bytes of `unread` that are done.
    Strings {
        position: usize,
    },
}

impl<'a> List<'a> {
    pub fn new(input: impl Read + 'a) -> Result<Self> {
        Ok(Self { lines: Lines::new(input)?, number: 0, unread: None, shape: None })
    }

    /// The next line that is no comment. It stays unread.
    fn peek_line(&mut self) -> Result<Option<&str>> {
        while self.unread.is_none()
            && let Some(line) = self.lines.next_line()?
        {
            self.number += u64::from(!matches!(self.shape, Some(Shape::Strings { .. })));
            self.unread = uncommented(&line).is_some().then_some(line);
        }
        Ok(self.unread.as_deref())
    }

    /// Takes every line for an expression if the first one passes this test, as the first releases did with any list.
    pub fn read_as_lines_if(&mut self, test: impl Fn(&str) -> bool) -> Result<()> {
        if self.shape.is_none() && self.peek_line()?.is_some_and(test) {
            self.shape = Some(Shape::Lines);
        }
        Ok(())
    }

    pub fn next(&mut self) -> Result<Option<Listed>> {
        while self.peek_line()?.is_some() {
            let line = self.unread.take().unwrap_or_default();
            let text = match &mut self.shape {
                None => {
                    self.start(line);
                    continue;
                }
                Some(Shape::Lines) => line,
                Some(Shape::Column { index, cells }) => {
                    let mut cells = cells.of(&line);
                    if *index >= cells.len() { line } else { cells.swap_remove(*index) }
                }
                Some(Shape::Strings { position }) => {
                    let rest = line[*position..].trim_start_matches(|c: char| c.is_whitespace() || "[],".contains(c));
                    if uncommented(rest).is_none() {
                        *position = 0;
                        continue;
                    }
                    let Some((text, after)) = first_string(rest) else {
                        refuse!(
                            Syntax,
                            "the input looks like a list of strings in JSON or Python, and its item {} is no string on one line",
                            self.number + 1
                        );
                    };
                    *position = line.len() - after.len();
                    self.number += 1;
                    self.unread = Some(line);
                    if text.trim().contains(['\n', '\r']) {
                        refuse!(Syntax, "item {} of the list has several lines: write it on one", self.number);
                    }
                    text.trim().to_owned()
                }
            };
            if uncommented(&text).is_some() {
                return Ok(Some(Listed { number: self.number, text }));
            }
        }
        Ok(None)
    }

    fn start(&mut self, line: String) {
        let inside = line.trim().strip_prefix('[').map(str::trim_start);
        if inside.is_some_and(|inside| inside.is_empty() || inside.starts_with(['"', '\''])) {
            self.number = 0;
            self.shape = Some(Shape::Strings { position: 0 });
        } else if let Some(column) = column_under(&line) {
            self.shape = Some(column);
            return;
        } else {
            self.shape = Some(Shape::Lines);
        }
        self.unread = Some(line);
    }
}

/// The column to read, if the line is a header.
fn column_under(line: &str) -> Option<Shape> {
    // pandas names the one column of a nameless series 0, after the empty name of its index.
    if line.trim() == ",0" {
        return Some(Shape::Column { index: 1, cells: Box::new(Cells::new(b',')) });
    }
    let lowered = line.get(..line.len().min(4096))?.to_lowercase();
    if !HEADERS.iter().any(|header| lowered.contains(header)) {
        return None;
    }
    // A single column may hold commas that nothing quotes, so it is not split.
    if HEADERS.contains(&unquoted(lowered.trim()).trim()) {
        return Some(Shape::Lines);
    }
    SEPARATORS.into_iter().find_map(|separator| {
        let mut cells = Box::new(Cells::new(separator));
        let names = cells.of(&lowered);
        let index = HEADERS.iter().find_map(|header| names.iter().position(|name| name == header))?;
        Some(Shape::Column { index, cells })
    })
}

/// The string of JSON or Python that `text` starts with, and what follows it.
fn first_string(text: &str) -> Option<(String, &str)> {
    let quote = text.chars().next().filter(|c| ['"', '\''].contains(c))?;
    let mut is_escaped = false;
    let len = text[1..].find(|c| {
        let ends = c == quote && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        ends
    })?;
    let inside = &text[1..=len];
    // Python keeps a backslash that starts no escape.
    let string = serde_json::from_str(&format!("\"{inside}\"")).unwrap_or_else(|_| inside.replace("\\\\", "\\"));
    Some((string, &text[len + 2..]))
}

/// A line that is one string in quotes, as CSV has it where it holds a comma, with blanks for those quotes.
pub(crate) fn unquoted(line: &str) -> Cow<'_, str> {
    let bare = line.trim().trim_end_matches(',');
    for quote in ['"', '\''] {
        if let Some(inside) = bare.strip_prefix(quote).and_then(|rest| rest.strip_suffix(quote))
            && !inside.contains(quote)
        {
            return format!("{}{inside}", " ".repeat(line.len() - line.trim_start().len() + 1)).into();
        }
    }
    line.into()
}
