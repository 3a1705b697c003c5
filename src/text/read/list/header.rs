//! Finds the header of CSV in the first lines of a list.

use super::item::is_item;
use super::rows::{NO_SEPARATOR, Row, Rows};
use crate::text::read::cells::SEPARATORS;
use crate::text::read::decode::Lines;

/// The rows with a wanted name that are tried. Each costs a pass over the head, whose comments may all look like headers.
const MAX_CANDIDATES: usize = 16;

pub(super) struct Header {
    pub separator: u8,
    /// The index of the column that is read.
    pub column: usize,
    /// The line on which it ends.
    pub last_line: u64,
    /// In lower case.
    pub names: Vec<String>,
    first_line: u64,
}

/// The header among the `head` of a list, if it has one. The first of the `wanted` names that it has gives the column.
///
/// The lines above it are a title, and give no item. So nothing in them may be an expression.
pub(super) fn find(head: &str, wanted: &[&str], is_expression: &dyn Fn(&str) -> bool) -> Option<Header> {
    let mut found: Option<Header> = None;
    for header in candidates(head, wanted).into_iter().take(MAX_CANDIDATES) {
        if found.as_ref().is_some_and(|earlier| !earlier.may_be_title_of(&header, head)) {
            break;
        }
        if header.is_comment_in_plain_list(head, is_expression) {
            continue;
        }
        if header.hides_an_expression(head, is_expression) {
            break;
        }
        found = Some(header);
    }
    found
}

/// The rows up to the first fault, which the reader of the whole list reports if this is its separator.
fn rows_of(head: &str, separator: u8) -> impl Iterator<Item = (Row, u64)> {
    let mut lines = Lines::of_text(head);
    let mut rows = Rows::new(separator, None);
    std::iter::from_fn(move || Some((rows.next(&mut lines).ok()??, rows.line)))
}

/// The rows that have a wanted name under some separator, by their lines.
fn candidates(head: &str, wanted: &[&str]) -> Vec<Header> {
    // Excel may name its separator on a line of its own.
    let named = head.trim_start().trim_start_matches('"').strip_prefix("sep=").and_then(|rest| rest.bytes().next());
    let mut headers = Vec::new();
    for separator in [NO_SEPARATOR].into_iter().chain(named).chain(SEPARATORS) {
        for (row, last_line) in rows_of(head, separator) {
            let names: Vec<_> = row.cells.iter().map(|cell| cell.to_lowercase()).collect();
            let column = match wanted.iter().find_map(|wanted| names.iter().position(|name| name == wanted)) {
                // pandas names the one column of a nameless series 0, after the empty name of its index.
                None if names == ["", "0"] && separator == b',' => Some(1),
                column => column,
            };
            if let Some(column) = column.filter(|_| !starts_comment(&names[0])) {
                headers.push(Header { separator, column, last_line, names, first_line: row.line });
            }
        }
    }
    headers.sort_by_key(|header| header.first_line);
    headers.dedup_by_key(|header| header.first_line);
    headers
}

/// Whether a row with this first cell may be a comment. In a table `#1` and `#N/A` are cells, and `#` names a column.
pub(super) fn starts_comment(cell: &str) -> bool {
    cell.starts_with('#') && cell.trim_start_matches('#').starts_with(char::is_whitespace)
}

impl Header {
    /// The cells up to the last that has a name.
    fn width(&self) -> usize {
        self.names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1)
    }

    /// Whether it starts with `#`, and the first row that does not is an expression as a whole line.
    fn is_comment_in_plain_list(&self, head: &str, is_expression: &dyn Fn(&str) -> bool) -> bool {
        let lines: Vec<&str> = head.lines().collect();
        let mut starts = rows_of(head, self.separator).filter_map(|(row, _)| lines.get(row.line as usize - 1).copied());
        self.names[0].starts_with('#') && starts.find(|line| is_item(line)).is_some_and(is_expression)
    }

    /// A title such as "Motives" looks like the header of one column. It is none if a wider header follows, or another
    /// one follows at once.
    fn may_be_title_of(&self, later: &Self, head: &str) -> bool {
        let mut between = head.lines().take(later.first_line as usize - 1).skip(self.last_line as usize);
        self.width() == 1 && (later.width() > 1 || !between.any(is_item))
    }

    /// Whether it has lines above it, and they or the header itself have an expression, as a whole line or in a cell.
    fn hides_an_expression(&self, head: &str, is_expression: &dyn Fn(&str) -> bool) -> bool {
        let mut above = head.lines().take(self.first_line as usize - 1).filter(|line| is_item(line)).peekable();
        let rows = rows_of(head, self.separator).take_while(|(_, last_line)| *last_line <= self.last_line);
        let mut cells = rows.filter(|(row, _)| !starts_comment(&row.cells[0])).flat_map(|(row, _)| row.cells);
        above.peek().is_some() && (above.any(is_expression) || cells.any(|cell| is_expression(&cell)))
    }
}
