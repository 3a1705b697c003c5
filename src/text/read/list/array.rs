//! An array of strings as JSON and Python write it, as a stream in bounded memory.
//!
//! serde_json decodes each string. The brackets and commas are read here, since Python also has single quotes, comments
//! and a comma after the last item.

use super::item::Listed;
use crate::error::{Result, refuse};
use crate::limits::MAX_EXPRESSION_BYTES;
use crate::text::read::decode::uncommented;
use std::io::BufRead;

/// What JSON, Python and pandas write for an item that is missing.
const MISSING: [&str; 4] = ["null", "None", "NaN", "nan"];

/// The bytes that are kept of a string. JSON writes a byte in at most six, so a longer one is past the limit.
const MAX_STRING_BYTES: usize = 6 * (MAX_EXPRESSION_BYTES + 1);

/// Whether a list that starts with these lines is an array. A matrix starts with a bracket too, and has no strings.
pub(super) fn starts(head: &str) -> bool {
    let mut lines = head.lines().filter_map(uncommented);
    let Some(inside) = lines.next().and_then(|first| first.strip_prefix('[')).map(str::trim_start) else {
        return false;
    };
    let is_empty_array = inside == "]" && lines.next().is_none();
    let starts_with_item = inside.starts_with(['"', '\'']) || MISSING.iter().any(|word| inside.starts_with(word));
    inside.is_empty() || is_empty_array || starts_with_item
}

/// The last thing that was read.
#[derive(Clone, Copy, Default)]
enum Position {
    #[default]
    Outside,
    BeforeItem,
    AfterItem,
}

#[derive(Default)]
pub(super) struct Array {
    position: Position,
    /// The items that have been read.
    count: u64,
}

impl Array {
    /// The next item. Those of a second array follow those of the first.
    pub fn next(&mut self, bytes: &mut dyn BufRead) -> Result<Option<Listed>> {
        const LIST: &str = "the input looks like a list of strings in JSON or Python";
        let mut input = Input(bytes);
        let count = self.count;
        loop {
            self.position = match (self.position, input.next_symbol()?) {
                (Position::Outside, None) => return Ok(None),
                (Position::Outside, Some(b'[')) | (Position::AfterItem, Some(b',')) => Position::BeforeItem,
                (Position::Outside, _) => refuse!(Syntax, "{LIST}, and goes on after its `]`"),
                (_, Some(b']')) => Position::Outside,
                (_, None) => {
                    refuse!(Syntax, "{LIST}, and ends without its `]` after {count} items: it may be cut short")
                }
                (Position::AfterItem, _) => refuse!(Syntax, "{LIST}, and has no comma after its item {count}"),
                (Position::BeforeItem, Some(first)) => {
                    let Some(text) = input.item(first)? else {
                        refuse!(Syntax, "{LIST}, and its item {} is no string on one line", count + 1);
                    };
                    self.position = Position::AfterItem;
                    self.count += 1;
                    return Ok(Some(Listed { number: self.count, text }));
                }
            };
        }
    }
}

struct Input<'a>(&'a mut dyn BufRead);

impl Input<'_> {
    /// Takes the next byte, if it passes the test.
    fn next_if(&mut self, test: impl Fn(u8) -> bool) -> Result<Option<u8>> {
        let byte = self.0.fill_buf()?.first().copied().filter(|&byte| test(byte));
        self.0.consume(usize::from(byte.is_some()));
        Ok(byte)
    }

    fn next_in_line(&mut self) -> Result<Option<u8>> {
        self.next_if(|byte| byte != b'\n' && byte != b'\r')
    }

    /// The next byte that is not in a comment or a blank. No-break spaces and byte-order marks are blanks.
    fn next_symbol(&mut self) -> Result<Option<u8>> {
        loop {
            let Some(first) = self.next_if(|_| true)? else { return Ok(None) };
            let mut character = vec![first];
            for _ in 1..first.leading_ones() {
                character.extend(self.next_if(|_| true)?);
            }
            if first == b'#' {
                while self.next_in_line()?.is_some() {}
            } else if uncommented(&String::from_utf8_lossy(&character)).is_some() {
                return Ok(Some(first));
            }
        }
    }

    /// The text of the item that starts with this byte, unless that is no string. A missing one is empty.
    fn item(&mut self, first: u8) -> Result<Option<String>> {
        if first == b'"' || first == b'\'' {
            return self.string(first);
        }
        let mut word = vec![first];
        for _ in 1.."null".len() {
            word.extend(self.next_if(|byte| byte.is_ascii_alphabetic())?);
        }
        Ok(MISSING.iter().any(|missing| missing.as_bytes() == word).then(String::new))
    }

    /// The string up to its closing quote, unless the line ends first.
    fn string(&mut self, quote: u8) -> Result<Option<String>> {
        let mut bytes = Vec::new();
        let mut is_escaped = false;
        while let Some(byte) = self.next_in_line()? {
            if byte == quote && !is_escaped {
                return Ok(Some(decoded(&String::from_utf8_lossy(&bytes))));
            }
            is_escaped = byte == b'\\' && !is_escaped;
            if bytes.len() < MAX_STRING_BYTES {
                bytes.push(byte);
            }
        }
        Ok(None)
    }
}

/// The string that is written so between its quotes.
fn decoded(inside: &str) -> String {
    // Python keeps a backslash that starts no escape.
    serde_json::from_str(&format!("\"{inside}\"")).unwrap_or_else(|_| inside.replace("\\\\", "\\"))
}
