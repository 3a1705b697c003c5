//! Records as bytes.

use super::Record;
use super::json::unreadable;
use super::rows::{self, COLUMNS};
use crate::error::Result;

/// How a scan is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One JSON object a line.
    #[default]
    Json,
    /// A header, and a row for each motive and place.
    Csv,
    /// Tables for people. It cannot be resumed.
    Text,
}

/// A format, with the columns of the file at hand.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub format: Format,
    /// The number of columns in CSV.
    pub width: usize,
}

impl Layout {
    pub fn new(format: Format, has_values: bool) -> Self {
        Self { format, width: COLUMNS.len() - usize::from(!has_values) }
    }

    pub fn header(self) -> String {
        if self.format == Format::Csv { rows::header(self.width) } else { String::new() }
    }

    /// The record's lines, each with its end.
    pub fn encode(self, record: &Record) -> Result<Vec<u8>> {
        match self.format {
            Format::Json => serde_json::to_string(record).map(|line| (line + "\n").into_bytes()).map_err(unreadable),
            Format::Text if record.outcome().is_ok_and(|report| report.all_places().next().is_none()) => Ok(Vec::new()),
            Format::Text => Ok(format!("{record}\n").into_bytes()),
            Format::Csv => rows::write(record, self.width),
        }
    }
}
