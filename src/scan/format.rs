//! Records as bytes.

use super::Record;
use super::json::unreadable;
use super::{latex, rows};
use crate::error::Result;
use crate::resources::memory::Buffer;
use std::io::Write;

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
    /// One table in LaTeX, with a row for each motive and place. It cannot be resumed.
    Latex,
}

/// A format, with the columns of the file at hand.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub format: Format,
    /// The number of columns in CSV.
    pub width: usize,
    /// Whether values are written as sums of c_i(t)·v^i.
    pub is_v_adic: bool,
}

impl Layout {
    pub fn header(self) -> String {
        match self.format {
            Format::Csv => rows::header(self.width),
            Format::Latex => latex::HEADER.into(),
            Format::Json | Format::Text => String::new(),
        }
    }

    pub fn footer(self) -> &'static str {
        if self.format == Format::Latex { latex::FOOTER } else { "" }
    }

    /// The record's lines, each with its end.
    pub fn encode(self, record: &Record) -> Result<Vec<u8>> {
        let mut lines = Buffer::default();
        match self.format {
            Format::Json => {
                serde_json::to_writer(&mut lines, record).map_err(unreadable).and_then(|()| Ok(writeln!(lines)?))?
            }
            Format::Text if record.outcome().is_ok_and(|report| report.all_places().next().is_none()) => {}
            Format::Text if self.is_v_adic => writeln!(lines, "{record:#}")?,
            Format::Text => writeln!(lines, "{record}")?,
            Format::Csv => rows::write(record, self.width, self.is_v_adic, &mut lines)?,
            Format::Latex => latex::write(record, self.is_v_adic, &mut lines)?,
        }
        Ok(lines.0)
    }
}
