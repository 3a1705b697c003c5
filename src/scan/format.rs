//! Records as bytes, and back.

use super::record::Settings;
use super::{PlaceReport, Record, Report, Scan};
use crate::completion::Place;
use crate::error::{Error, ErrorKind, Result};
use crate::poly::Polynomial;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::borrow::Cow;

const CSV_HEADER: &str = "line,motive,place,local_order,order,proved,valuation,precision,agree,error,settings\n";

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

#[derive(Serialize, Deserialize)]
struct Form<'a> {
    #[serde(flatten)]
    settings: Cow<'a, Settings>,
    line: u64,
    motive: Cow<'a, str>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    places: Option<Vec<PlaceForm<'a>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    agree: Option<bool>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    error: Option<Cow<'a, str>>,
}

#[derive(Serialize, Deserialize)]
struct PlaceForm<'a> {
    place: Cow<'a, [u64]>,
    local_order: u32,
    order: u32,
    proved: bool,
    valuation: i64,
    precision: Option<usize>,
}

impl PlaceForm<'_> {
    fn at(&self, place: Place) -> PlaceReport {
        let local_order = self.local_order as usize;
        let order = self.order as usize;
        PlaceReport {
            place,
            local_order,
            order,
            proved: self.proved,
            valuation: self.valuation,
            precision: self.precision,
        }
    }
}

impl Form<'_> {
    /// `place` finds the place of entry i from its codes.
    fn into_record(self, place: impl Fn(usize, &[u64]) -> Result<Place>) -> Result<Record> {
        let outcome = match (self.places, self.agree, self.error) {
            (None, None, Some(message)) => Err(message.into_owned()),
            (Some(forms), Some(agree), None) => {
                let places = forms
                    .iter()
                    .enumerate()
                    .map(|(i, form)| Ok(form.at(place(i, &form.place)?)))
                    .collect::<Result<_>>()?;
                Ok(Report { places, agree })
            }
            _ => return Err(unreadable("a record has `places` and `agree`, or `error`")),
        };
        Ok(Record { settings: self.settings.into_owned(), line: self.line, motive: self.motive.into_owned(), outcome })
    }
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Syntax, cause.to_string())
}

impl Serialize for Record {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        fn form(at: &PlaceReport) -> PlaceForm<'_> {
            PlaceForm {
                place: at.place.prime().map_or(&[][..], Polynomial::coefficients).into(),
                local_order: at.local_order as u32,
                order: at.order as u32,
                proved: at.proved,
                valuation: at.valuation,
                precision: at.precision,
            }
        }
        let report = self.outcome().ok();
        let (places, agree) = report.map(|report| (report.places.iter().map(form).collect(), report.agree)).unzip();
        let settings = Cow::Borrowed(&self.settings);
        let motive = self.motive().into();
        let error = self.outcome().err().map(Cow::from);
        Form { settings, line: self.line, motive, places, agree, error }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Record {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let form = Form::deserialize(deserializer)?;
        let field = form.settings.header.field();
        field
            .and_then(|field| form.into_record(|_, codes| Place::finite(&Polynomial::new(&field, codes)?)))
            .map_err(serde::de::Error::custom)
    }
}

/// A spreadsheet would run a cell that starts like a formula, and shows one that starts with `'` as text.
fn inert(text: &str) -> String {
    if text.starts_with(['=', '+', '-', '@', '\t', '\'']) { format!("'{text}") } else { text.into() }
}

/// The text of a cell that `inert` wrote.
fn plain(cell: &str) -> Cow<'static, str> {
    Cow::Owned(cell.strip_prefix('\'').unwrap_or(cell).to_owned())
}

/// The cells under `CSV_HEADER`. A row with an error leaves those from `place` to `agree` empty.
#[derive(Clone, Default, Serialize, Deserialize)]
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

fn csv_rows(record: &Record) -> Result<Vec<u8>> {
    let settings = serde_json::to_string(&record.settings).map_err(unreadable)?;
    let mut row = Row { line: record.line, motive: inert(&record.motive), settings, ..Row::default() };
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    match &record.outcome {
        Ok(report) => {
            row.agree = Some(report.agree);
            for at in &report.places {
                row.place = at.place.to_string();
                row.local_order = Some(at.local_order as u32);
                row.order = Some(at.order as u32);
                row.proved = Some(at.proved);
                row.valuation = Some(at.valuation);
                row.precision = at.precision;
                writer.serialize(&row).map_err(unreadable)?;
            }
        }
        Err(message) => writer.serialize(Row { error: inert(message), ..row }).map_err(unreadable)?,
    }
    writer.into_inner().map_err(unreadable)
}

impl Format {
    pub(super) fn header(self) -> &'static str {
        if self == Self::Csv { CSV_HEADER } else { "" }
    }

    /// The record's lines, each with its end.
    pub(super) fn encode(self, record: &Record) -> Result<Vec<u8>> {
        match self {
            Self::Json => serde_json::to_string(record).map(|line| (line + "\n").into_bytes()).map_err(unreadable),
            Self::Text => Ok(format!("{record}\n").into_bytes()),
            Self::Csv => csv_rows(record),
        }
    }

    /// Reads the record of `scan` that `next_line` gives, or `None` if the lines end before it does.
    pub(super) fn decode(
        self,
        scan: &Scan,
        mut next_line: impl FnMut() -> Result<Option<Vec<u8>>>,
    ) -> Result<Option<Record>> {
        let Some(first) = next_line()? else { return Ok(None) };
        let mut form: Form = match self {
            Self::Csv => {
                let row = csv_row(&first)?;
                Form {
                    settings: serde_json::from_str(&row.settings).map_err(unreadable)?,
                    line: row.line,
                    motive: plain(&row.motive),
                    places: row.agree.map(|_| Vec::new()),
                    agree: row.agree,
                    error: row.agree.is_none().then(|| plain(&row.error)),
                }
            }
            _ => serde_json::from_slice(&first).map_err(unreadable)?,
        };
        if *form.settings != scan.settings {
            return Err(unreadable("it was written with other options"));
        }
        if let (Self::Csv, Some(places)) = (self, &mut form.places) {
            let mut first = Some(first);
            for (place, residue) in &scan.places {
                let Some(line) = first.take().map_or_else(&mut next_line, |line| Ok(Some(line)))? else {
                    return Ok(None);
                };
                let row = csv_row(&line)?;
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
                if row.line != form.line || row.place != place.to_string() {
                    return Err(unreadable("a row is missing or out of order"));
                }
                places.push(PlaceForm {
                    place: residue.modulus().polynomial.clone().into(),
                    local_order,
                    order,
                    proved,
                    valuation,
                    precision,
                });
            }
        }
        let complete = form.places.as_ref().is_none_or(|places| places.len() == scan.places.len());
        let place = |i: usize, codes: &[u64]| match scan.places.get(i) {
            Some((place, residue)) if complete && residue.modulus().polynomial == codes => Ok(place.clone()),
            _ => Err(unreadable("it has other places")),
        };
        form.into_record(place).map(Some)
    }
}

fn csv_row(line: &[u8]) -> Result<Row> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(line);
    reader.deserialize().next().ok_or_else(|| unreadable("a row is empty"))?.map_err(unreadable)
}
