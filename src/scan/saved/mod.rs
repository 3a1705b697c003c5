//! Reads the output of an earlier scan, in the form that it was written in or that another program has saved it in.

mod objects;
mod table;

use super::format::Layout;
use super::json::{Form, unreadable};
use super::rows::{self, Extent, Row};
use super::{Format, Record, Scan};
use crate::completion::Place;
use crate::error::{Result, refuse};
use crate::limits::MAX_EXPRESSION_BYTES;
use crate::text::Lines;
use crate::text::csv::row_of;
use crate::text::json::PlaceForm;
use objects::Splitter;
use serde_json::Value;
use std::io::Read;
use table::Table;

/// No record is longer: JSON writes a byte of its motive in at most six, and its places are bounded too.
const MAX_RECORD_BYTES: usize = 64 * MAX_EXPRESSION_BYTES;

pub(super) struct Saved<'a> {
    scan: &'a Scan,
    lines: Lines<'a>,
    /// The number of the last line that was read.
    pub line_number: u64,
    pub layout: Layout,
    /// The columns, once the header of CSV has been read.
    table: Option<Table>,
    splitter: Splitter,
    /// The last line of JSON, and its bytes that are done.
    current: (String, usize),
    /// A last line that has no end.
    torn: String,
    /// What was read since this was last emptied, as the scan wrote it.
    pub as_written: String,
}

impl<'a> Saved<'a> {
    pub fn new(scan: &'a Scan, file: impl Read + 'a, format: Format) -> Result<Self> {
        let mut lines = Lines::new(file)?;
        lines.limit = MAX_RECORD_BYTES;
        Ok(Self {
            scan,
            lines,
            line_number: 0,
            layout: scan.layout(format),
            table: None,
            splitter: Splitter::default(),
            current: (String::new(), 0),
            torn: String::new(),
            as_written: String::new(),
        })
    }

    fn next_line(&mut self) -> Result<Option<String>> {
        let Some(line) = self.lines.next_line()? else { return Ok(None) };
        self.line_number += 1;
        if line.len() > MAX_RECORD_BYTES {
            refuse!(Syntax, "it is longer than any record");
        }
        Ok(Some(line))
    }

    /// The next line of CSV that is not blank. A last one without its end may be cut anywhere, so it is set aside.
    fn next_ended_line(&mut self) -> Result<Option<String>> {
        while let Some(line) = self.next_line()? {
            if !self.lines.was_ended {
                self.torn = line;
            } else if !line.trim().is_empty() {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    /// Reads the header, if the format has one and the file has it whole.
    pub fn read_header(&mut self) -> Result<()> {
        while self.layout.format == Format::Csv
            && self.table.is_none()
            && let Some(line) = self.next_ended_line()?
        {
            // Excel may name its separator on a line of its own.
            if !line.trim_start_matches('"').starts_with("sep=") {
                let width = self.table.insert(Table::new(&line)?).width();
                if self.scan.settings.values && width < self.layout.width {
                    refuse!(Syntax, "it lacks the column `value`");
                }
                self.layout.width = width;
                self.as_written = self.layout.header();
            }
        }
        Ok(())
    }

    fn next_row(&mut self) -> Result<Option<Row>> {
        while let Some(line) = self.next_ended_line()?
            && let Some(table) = &mut self.table
        {
            if let Some(row) = table.row(&line)? {
                self.as_written += &(row_of(&row.0) + "\n");
                return Ok(Some(row));
            }
        }
        Ok(None)
    }

    fn next_object(&mut self) -> Result<Option<Form<'static>>> {
        loop {
            let (line, done) = &mut self.current;
            let starts_line = *done == 0 && self.splitter.lines == 0;
            let (taken, object) = self.splitter.take(&line[*done..])?;
            *done += taken;
            if let Some(object) = object {
                let (form, written) = objects::record(object, starts_line && *done == line.len())?;
                self.as_written += &written;
                return Ok(Some(form));
            }
            let Some(mut next) = self.next_line()? else { return Ok(None) };
            if !self.lines.was_ended {
                self.torn = next.split_off(next.trim_end_matches('\0').len());
            }
            self.current = (next, 0);
        }
    }

    /// The next record, or `None` if the file ends before it does.
    pub fn next_record(&mut self) -> Result<Option<Record>> {
        let scan = self.scan;
        let extent = match scan.parts {
            Some(count) => Extent::Part(count),
            None => Extent::Whole(scan.kept_places()?),
        };
        let form = match self.layout.format {
            Format::Csv => rows::read(extent, &|form| check_settings(scan, form), &mut || self.next_row())?,
            _ => self.next_object()?,
        };
        let Some(form) = form else { return Ok(None) };
        check_settings(scan, &form)?;
        let mut entries = form.places.iter().chain(&form.undecided).flatten();
        if scan.settings.values && self.layout.format != Format::Csv && entries.any(|at| at.value.is_none()) {
            refuse!(Syntax, "one of its places lacks its `value`");
        }
        let Extent::Whole(all) = extent else {
            return form.into_record(|place| place.read(&scan.places.field).map_err(unreadable)).map(Some);
        };
        if form.places.as_ref().is_some_and(|places| places.len() != all.len()) {
            refuse!(Syntax, "it has other places");
        }
        let mut expected = all.iter();
        let place = |written: &PlaceForm| -> Result<Place> {
            let place = expected.next().filter(|place| PlaceForm::of(place) == *written);
            place.cloned().ok_or_else(|| unreadable("it has other places"))
        };
        form.into_record(place).map(Some)
    }

    /// Refuses unless what follows the records is the start of that of the line `next`, and then the zeros that a crash
    /// can leave. In a file that `is_new`, zeros show nothing, so they must follow a whole header or all the settings.
    pub fn check_end(&mut self, next: Option<u64>, is_new: bool) -> Result<()> {
        let has_zeros = self.torn.ends_with('\0') || (self.lines.is_utf16 && self.line_number > 0);
        let written =
            if self.layout.format == Format::Csv { self.torn.trim_end_matches('\0') } else { &self.splitter.open };
        let starts =
            |expected: &str| written.starts_with(expected) || (expected.starts_with(written) && !(is_new && has_zeros));
        let is_torn_record = match (self.layout.format, &mut self.table, next) {
            _ if written.trim().is_empty() => !(is_new && has_zeros),
            (Format::Csv, None, _) => self.layout.header().starts_with(written) && !has_zeros,
            (_, _, None) => false,
            (_, Some(table), Some(line)) => table.can_start_row(written, line),
            _ => {
                let settings = serde_json::to_string(&self.scan.settings).map_err(unreadable)?;
                self.splitter.lines == 1 && starts(settings.trim_end_matches('}'))
            }
        };
        if !is_torn_record {
            refuse!(Syntax, "it ends in something that is no record of this scan");
        }
        Ok(())
    }
}

/// Names the first option in which a record differs from the scan.
fn check_settings(scan: &Scan, form: &Form) -> Result<()> {
    if *form.settings != scan.settings {
        let [theirs, ours] =
            [&*form.settings, &scan.settings].map(|settings| serde_json::to_value(settings).unwrap_or_default());
        let mut keys = [&theirs, &ours].into_iter().filter_map(Value::as_object).flat_map(|object| object.keys());
        let key = keys.find(|key| theirs[key] != ours[key]).map_or("", String::as_str);
        let shown = |value: &Value| if value.is_null() { "not set".into() } else { value.to_string() };
        refuse!(
            Syntax,
            "it was written with other options: `{key}` is {} there, and {} now",
            shown(&theirs[key]),
            shown(&ours[key])
        );
    }
    if form.part.map(|part| part.count) != scan.parts {
        refuse!(Syntax, "its places are split into other parts");
    }
    Ok(())
}
