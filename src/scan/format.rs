//! Records as bytes, and back.

use super::form::{Form, unreadable};
use super::rows::{self, Extent};
use super::{Record, Scan};
use crate::completion::Place;
use crate::error::Result;
use crate::text::json::PlaceForm;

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
    /// Whether CSV has the columns of release 0.1.0.
    pub is_short: bool,
}

impl Layout {
    pub fn new(format: Format) -> Self {
        Self { format, is_short: false }
    }

    pub fn header(self) -> &'static str {
        match self.format {
            Format::Csv if self.is_short => rows::SHORT_HEADER,
            Format::Csv => rows::HEADER,
            _ => "",
        }
    }

    /// The record's lines, each with its end.
    pub fn encode(self, record: &Record) -> Result<Vec<u8>> {
        match self.format {
            Format::Json => serde_json::to_string(record).map(|line| (line + "\n").into_bytes()).map_err(unreadable),
            Format::Text if record.outcome().is_ok_and(|report| report.places.is_empty()) => Ok(Vec::new()),
            Format::Text => Ok(format!("{record}\n").into_bytes()),
            Format::Csv => rows::write(record, self.is_short),
        }
    }

    /// Reads the record of `scan` that `next_line` gives, or `None` if the lines end before it does.
    pub fn decode(self, scan: &Scan, mut next_line: impl FnMut() -> Result<Option<Vec<u8>>>) -> Result<Option<Record>> {
        let extent = scan.parts.map_or_else(|| Extent::Whole(scan.kept_places()), Extent::Part);
        let form: Option<Form> = match self.format {
            Format::Csv => rows::read(extent, self.is_short, next_line)?,
            _ => next_line()?.map(|line| serde_json::from_slice(&line)).transpose().map_err(unreadable)?,
        };
        let Some(form) = form else { return Ok(None) };
        if *form.settings != scan.settings || form.part.map(|part| part.count) != scan.parts {
            return Err(unreadable("it was written with other options"));
        }
        let Extent::Whole(all) = extent else {
            return form.into_record(|place| place.read(&scan.places.field).map_err(unreadable)).map(Some);
        };
        let is_complete = form.places.as_ref().is_none_or(|places| places.len() == all.len());
        let mut expected = all.iter();
        let place = |written: &PlaceForm| -> Result<Place> {
            let place = expected.next().filter(|place| is_complete && PlaceForm::of(place) == *written);
            place.cloned().ok_or_else(|| unreadable("it has other places"))
        };
        let record = form.into_record(place)?;
        if is_complete { Ok(Some(record)) } else { Err(unreadable("it has other places")) }
    }
}
