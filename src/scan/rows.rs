//! A record as rows of CSV.

use super::Record;
use super::form::{AtPlace, Form, unreadable};
use super::record::Part;
use crate::completion::Place;
use crate::error::Result;
use crate::text::json::PlaceForm;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

pub(super) const HEADER: &str = "line,motive,place,local_order,order,proved,valuation,precision,agree,error,settings,disagreement_proved,weak_agree,part\n";

/// That of release 0.1.0. A file that has it is continued in these columns.
pub(super) const SHORT_HEADER: &str =
    "line,motive,place,local_order,order,proved,valuation,precision,agree,error,settings\n";

/// The cells under `SHORT_HEADER`. A row with an error, or that closes a part, has no place.
#[derive(Default, Serialize, Deserialize)]
struct Row {
    line: u64,
    motive: String,
    place: String,
    local_order: Option<u32>,
    order: Option<u32>,
    proved: Option<bool>,
    valuation: Option<i64>,
    precision: Option<usize>,
    agree: Option<bool>,
    error: String,
    settings: String,
}

/// The cells after those.
#[derive(Default, Serialize, Deserialize)]
struct Grades {
    disagreement_proved: Option<bool>,
    weak_agree: Option<bool>,
    part: Option<u64>,
}

/// A spreadsheet would run a cell that starts like a formula, and shows one that starts with `'` as text.
fn inert(text: &str) -> String {
    if text.starts_with(['=', '+', '-', '@', '\t', '\'']) { format!("'{text}") } else { text.into() }
}

/// The text of a cell that `inert` wrote.
fn plain(cell: &str) -> Cow<'static, str> {
    Cow::Owned(cell.strip_prefix('\'').unwrap_or(cell).to_owned())
}

pub(super) fn write(record: &Record, is_short: bool) -> Result<Vec<u8>> {
    let report = record.outcome().ok();
    let mut row = Row {
        line: record.line,
        motive: inert(&record.motive),
        agree: report.map(|report| report.agree),
        error: record.outcome().err().map(inert).unwrap_or_default(),
        settings: serde_json::to_string(&record.settings).map_err(unreadable)?,
        ..Row::default()
    };
    let grades = Grades {
        disagreement_proved: report.map(|report| report.disagreement_proved),
        weak_agree: report.map(|report| report.weak_agree),
        part: record.part(),
    };
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    // The places of a part are not known beforehand, so a row without one shows that the record is whole.
    let closing = (report.is_none() || record.part.is_some()).then_some(None);
    for at in report.iter().flat_map(|report| &report.places).map(Some).chain(closing) {
        row.place = at.map(|at| at.place.to_string()).unwrap_or_default();
        row.local_order = at.map(|at| at.local_order as u32);
        row.order = at.map(|at| at.order as u32);
        row.proved = at.map(|at| at.proved);
        row.valuation = at.map(|at| at.valuation);
        row.precision = at.and_then(|at| at.precision);
        if is_short { writer.serialize(&row) } else { writer.serialize((&row, &grades)) }.map_err(unreadable)?;
    }
    writer.into_inner().map_err(unreadable)
}

fn read_row(line: &[u8], is_short: bool) -> Result<(Row, Grades)> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(line);
    let cells = reader.records().next().ok_or_else(|| unreadable("a row is empty"))?.map_err(unreadable)?;
    if is_short { cells.deserialize(None).map(|row| (row, Grades::default())) } else { cells.deserialize(None) }
        .map_err(unreadable)
}

/// Which rows make a record that is no error.
#[derive(Clone, Copy)]
pub(super) enum Extent<'a> {
    /// One for each of these places.
    Whole(&'a [Place]),
    /// Those up to the closing row, of one of so many parts.
    Part(u64),
}

/// The record that `next_line` gives, or `None` if the lines end before it does.
pub(super) fn read(
    extent: Extent,
    is_short: bool,
    mut next_line: impl FnMut() -> Result<Option<Vec<u8>>>,
) -> Result<Option<Form<'static>>> {
    let Some(line) = next_line()? else { return Ok(None) };
    let (mut row, grades) = read_row(&line, is_short)?;
    let mut form = Form {
        settings: serde_json::from_str(&row.settings).map_err(unreadable)?,
        line: row.line,
        motive: plain(&row.motive),
        part: if let Extent::Part(count) = extent { grades.part.map(|index| Part { index, count }) } else { None },
        places: row.agree.map(|_| Vec::new()),
        agree: row.agree,
        disagreement_proved: None,
        weak_agree: None,
        error: row.agree.is_none().then(|| plain(&row.error)),
    };
    let Some(places) = &mut form.places else { return Ok(Some(form)) };
    loop {
        let place = match extent {
            _ if row.line != form.line => return Err(unreadable("a row is missing or out of order")),
            Extent::Part(_) if row.place.is_empty() => return Ok(Some(form)),
            Extent::Part(_) => Place::parse(&form.settings.header.field()?, &row.place).map_err(unreadable)?,
            Extent::Whole(all) if all[places.len()].to_string() == row.place => all[places.len()].clone(),
            Extent::Whole(_) => return Err(unreadable("it has other places, or a row is out of order")),
        };
        let Row {
            local_order: Some(local_order),
            order: Some(order),
            proved: Some(proved),
            valuation: Some(valuation),
            precision,
            ..
        } = row
        else {
            return Err(unreadable("a row has empty cells"));
        };
        places.push(AtPlace { place: PlaceForm::of(&place), local_order, order, proved, valuation, precision });
        if matches!(extent, Extent::Whole(all) if all.len() == places.len()) {
            return Ok(Some(form));
        }
        let Some(line) = next_line()? else { return Ok(None) };
        row = read_row(&line, is_short)?.0;
    }
}
