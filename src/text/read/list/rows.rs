//! The rows of CSV, as a stream in bounded memory. A cell in quotes may have several lines.

use crate::error::{Result, refuse};
use crate::limits::MAX_EXPRESSION_BYTES;
use crate::text::read::decode::Lines;
use csv_core::ReadFieldResult;

/// The separator of a single column, whose commas need no quotes. No text in UTF-8 has this byte.
pub(super) const NO_SEPARATOR: u8 = 0xff;

/// The cells that are kept of a row. No header that is looked for has more.
const MAX_CELLS: usize = 1 << 16;

/// The bytes that are kept of a cell outside the wanted column.
const GLIMPSE_BYTES: usize = 64;

pub(super) struct Row {
    /// The line on which it starts.
    pub line: u64,
    /// Without quotes, and without the blanks around them. A cell past the limit is cut one byte after it.
    pub cells: Vec<String>,
}

pub(super) struct Rows {
    /// The lines that have been read.
    pub line: u64,
    splitter: Splitter,
}

/// Collects the cells of one row from its pieces.
struct Splitter {
    reader: csv_core::Reader,
    /// The only column that is kept whole, if there is one.
    wanted: Option<usize>,
    cells: Vec<String>,
    open: OpenCell,
    /// Whether the last cell that has ended was in quotes.
    was_quoted: bool,
    has_stray_quote: bool,
}

/// A cell that has not ended yet.
#[derive(Default)]
struct OpenCell {
    bytes: Vec<u8>,
    has_line_end: bool,
    /// The quotes that were read, less two for each one that the cell holds. In a quoted cell that leaves the outer two.
    outer_quotes: isize,
    /// The last byte that was read, beside blanks and the separator.
    last_byte: u8,
}

impl Rows {
    pub fn new(separator: u8, wanted: Option<usize>) -> Self {
        let reader = csv_core::ReaderBuilder::new().delimiter(separator).build();
        let open = OpenCell::default();
        let splitter = Splitter { reader, wanted, cells: Vec::new(), open, was_quoted: false, has_stray_quote: false };
        Self { line: 0, splitter }
    }

    /// The next row that has more than separators and blanks.
    ///
    /// A quote that is never closed, or that the opening quote of a later cell closes, would hide the rows after it. So
    /// a cell of several lines must be quoted exactly as CSV asks.
    pub fn next(&mut self, lines: &mut Lines) -> Result<Option<Row>> {
        let splitter = &mut self.splitter;
        let mut first_line = self.line + 1;
        while lines.read_line(&mut |piece| splitter.push(piece))? {
            self.line += 1;
            splitter.push(b"\n");
            if splitter.has_stray_quote {
                break;
            }
            if splitter.open.has_line_end {
                continue;
            }
            let cells = std::mem::take(&mut splitter.cells);
            // pandas writes `""` for a missing value in a single column.
            let is_missing_value = cells.len() == 1 && splitter.was_quoted;
            if is_missing_value || cells.iter().any(|cell| !cell.is_empty()) {
                return Ok(Some(Row { line: first_line, cells }));
            }
            first_line = self.line + 1;
        }
        if splitter.has_stray_quote || splitter.open.has_line_end {
            refuse!(
                Syntax,
                "the row on line {first_line} of the CSV opens a quote, and does not close it at the end of a cell"
            );
        }
        Ok(None)
    }
}

impl Splitter {
    fn push(&mut self, mut piece: &[u8]) {
        let mut output = [0; 1024];
        while !piece.is_empty() {
            let (result, read, written) = self.reader.read_field(piece, &mut output);
            let ends_cell = matches!(result, ReadFieldResult::Field { .. });
            let is_wanted = self.wanted.is_none_or(|wanted| wanted == self.cells.len());
            let limit = if is_wanted { MAX_EXPRESSION_BYTES + 1 } else { GLIMPSE_BYTES };
            self.open.extend(&piece[..read - usize::from(ends_cell)], &output[..written], limit);
            piece = &piece[read..];
            if ends_cell {
                self.end_cell();
            }
        }
    }

    fn end_cell(&mut self) {
        let cell = std::mem::take(&mut self.open);
        self.was_quoted = cell.outer_quotes == 2 && cell.last_byte == b'"';
        self.has_stray_quote |= cell.has_line_end && !self.was_quoted;
        if self.cells.len() < MAX_CELLS {
            let text = String::from_utf8_lossy(&cell.bytes);
            // A cell that was cut stays past the limit.
            self.cells.push(if cell.bytes.len() > MAX_EXPRESSION_BYTES { &text } else { text.trim() }.into());
        }
    }
}

impl OpenCell {
    /// The bytes of the file that were `read` have given the `written` ones.
    fn extend(&mut self, read: &[u8], written: &[u8], limit: usize) {
        let quotes = |bytes: &[u8]| bytes.iter().filter(|&&byte| byte == b'"').count() as isize;
        self.outer_quotes += quotes(read) - 2 * quotes(written);
        self.has_line_end |= written.contains(&b'\n');
        self.last_byte = read.trim_ascii_end().last().copied().unwrap_or(self.last_byte);
        self.bytes.extend_from_slice(&written[..written.len().min(limit - self.bytes.len())]);
    }
}
