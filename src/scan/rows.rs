//! A record as rows of CSV.

use super::json::{AtPlace, Form, unreadable};
use super::record::Part;
use super::{PlaceReport, Record};
use crate::completion::Place;
use crate::error::Result;
use crate::resources::memory::metered_text;
use crate::text::csv::{inert, row_of};
use crate::text::json::PlaceForm;
use std::borrow::Cow;
use std::io::Write;
use std::str::FromStr;

/// What the cells of a column hold.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    Integer,
    Truth,
    Text,
    /// Text of the input, in which even `NA` is no missing value.
    Label,
}

pub(super) const COLUMNS: [(&str, Content); 18] = [
    ("line", Content::Integer),
    ("motive", Content::Label),
    ("place", Content::Text),
    ("local_order", Content::Integer),
    ("order", Content::Integer),
    ("proved", Content::Truth),
    ("valuation", Content::Integer),
    ("precision", Content::Integer),
    ("agree", Content::Truth),
    ("error", Content::Text),
    ("settings", Content::Text),
    ("disagreement_proved", Content::Truth),
    ("weak_agree", Content::Truth),
    ("part", Content::Integer),
    ("undecided", Content::Truth),
    ("warning", Content::Text),
    ("order_lower_bound", Content::Integer),
    ("value", Content::Text),
];

/// The numbers of columns that a file may have, by its release and whether it keeps the values. It is continued in those that it has.
pub(super) const WIDTHS: [usize; 4] = [11, 14, COLUMNS.len() - 1, COLUMNS.len()];

/// The cells under the first columns. A row with an error, or that closes a part, has no place.
pub(super) struct Row(pub Vec<String>);

pub(super) fn header(width: usize) -> String {
    row_of(&COLUMNS.map(|(name, _)| name)[..width]) + "\n"
}

/// The text of a cell that `inert` wrote.
pub(super) fn plain(cell: &str) -> &str {
    cell.strip_prefix('\'').unwrap_or(cell)
}

fn cell(value: Option<impl ToString>) -> String {
    value.map_or_else(String::new, |value| value.to_string())
}

pub(super) fn write(record: &Record, width: usize, is_v_adic: bool, rows: &mut impl Write) -> Result<()> {
    let report = record.outcome().ok();
    let settings = serde_json::to_string(&record.settings).map_err(unreadable)?;
    let is_search = record.settings.positive_valuation;
    // The places of a part are not known beforehand, so a row without one shows that the record is whole.
    let closing = (report.is_none() || record.part.is_some()).then_some(None);
    for at in report.iter().flat_map(|report| report.all_places()).map(Some).chain(closing) {
        let cells: [String; COLUMNS.len()] = [
            record.line.to_string(),
            inert(&record.motive),
            cell(at.map(|at| &at.place)),
            cell(at.map(|at| at.local_order)),
            cell(at.map(|at| at.order)),
            cell(at.map(|at| at.proved)),
            cell(at.map(|at| at.valuation)),
            cell(at.and_then(|at| at.precision)),
            cell(report.map(|report| report.agree)),
            cell(record.outcome().err().map(inert)),
            settings.clone(),
            cell(report.map(|report| report.disagreement_proved)),
            cell(report.map(|report| report.weak_agree)),
            cell(record.part()),
            cell(at.filter(|_| is_search).map(PlaceReport::is_undecided)),
            cell(record.warning().map(inert)),
            cell(at.map(|at| at.order_lower_bound)),
            match at.and_then(|at| at.value.as_ref()) {
                Some(value) if is_v_adic => metered_text(|cell| write!(cell, "{value:#}"))?,
                Some(value) => metered_text(|cell| write!(cell, "{value}"))?,
                None => String::new(),
            },
        ];
        writeln!(rows, "{}", row_of(&cells[..width]))?;
    }
    Ok(())
}

impl Row {
    /// The cell of this column, unless it is empty or the file lacks the column.
    fn text(&self, column: &str) -> Option<&str> {
        let index = COLUMNS.iter().position(|(name, _)| *name == column)?;
        self.0.get(index).map(|cell| plain(cell)).filter(|cell| !cell.is_empty())
    }

    fn optional<T: FromStr>(&self, column: &str) -> Result<Option<T>> {
        let read = |cell: &str| cell.parse().map_err(|_| unreadable(format_args!("its `{column}` is `{cell}`")));
        self.text(column).map(read).transpose()
    }

    fn needed<T: FromStr>(&self, column: &str) -> Result<T> {
        self.optional(column)?.ok_or_else(|| unreadable(format_args!("its `{column}` is empty")))
    }

    fn at_place(&self, place: &Place) -> Result<AtPlace<'static>> {
        Ok(AtPlace {
            place: PlaceForm::of(place),
            local_order: self.needed("local_order")?,
            order: self.needed("order")?,
            proved: self.needed("proved")?,
            valuation: self.needed("valuation")?,
            precision: self.optional("precision")?,
            order_lower_bound: self.optional("order_lower_bound")?,
            // The text of a value stays in the file as it is, and no summary needs it.
            value: None,
        })
    }

    /// The record as far as one row tells it.
    fn form(&self, extent: Extent) -> Result<Form<'static>> {
        let agree = self.optional("agree")?;
        let settings = serde_json::from_str(&self.needed::<String>("settings")?);
        let mut form = Form {
            settings: settings.map_err(|_| unreadable("its `settings` are not those of a scan"))?,
            line: self.needed("line")?,
            motive: Cow::Owned(self.optional("motive")?.unwrap_or_default()),
            part: None,
            places: agree.map(|_| Vec::new()),
            undecided: None,
            agree,
            disagreement_proved: None,
            weak_agree: None,
            error: self.optional("error")?.map(Cow::Owned),
            warning: self.optional("warning")?.map(Cow::Owned),
        };
        if let Extent::Part(count) = extent {
            form.part = self.optional("part")?.map(|index| Part { index, count });
        }
        if form.settings.positive_valuation && self.0.len() > WIDTHS[1] {
            form.undecided = agree.map(|_| Vec::new());
        }
        Ok(form)
    }
}

/// Which rows make a record that is no error.
#[derive(Clone, Copy)]
pub(super) enum Extent<'a> {
    /// One for each of these places.
    Whole(&'a [Place]),
    /// The rows of a part, up to the closing one. It holds the number of parts.
    Part(u64),
}

/// The record that `next_row` gives, or `None` if the rows end before it does. `check` sees it after its first row.
pub(super) fn read(
    extent: Extent,
    check: &dyn Fn(&Form) -> Result<()>,
    next_row: &mut dyn FnMut() -> Result<Option<Row>>,
) -> Result<Option<Form<'static>>> {
    const DISORDER: &str = "a row is missing, repeated or out of order";
    let Some(mut row) = next_row()? else { return Ok(None) };
    let mut form = row.form(extent)?;
    check(&form)?;
    let Some(places) = &mut form.places else { return Ok(Some(form)) };
    loop {
        if form.settings.values
            && row.text("place").is_some()
            && !row.text("value").is_some_and(|value| value.ends_with(')'))
        {
            return Err(unreadable("its `value` is missing or cut short"));
        }
        let place = match (extent, row.text("place")) {
            _ if row.needed::<u64>("line")? != form.line => return Err(unreadable(DISORDER)),
            (Extent::Part(_), None) => return Ok(Some(form)),
            (Extent::Part(_), Some(text)) => Place::parse(&form.settings.header.field()?, text).map_err(unreadable)?,
            (Extent::Whole(all), text) if is_named(&all[places.len()], text) => all[places.len()].clone(),
            (Extent::Whole(_), _) => return Err(unreadable(DISORDER)),
        };
        match &mut form.undecided {
            Some(undecided) if row.needed("undecided")? => undecided.push(row.at_place(&place)?),
            _ => places.push(row.at_place(&place)?),
        }
        if matches!(extent, Extent::Whole(all) if all.len() == places.len()) {
            return Ok(Some(form));
        }
        let Some(next) = next_row()? else { return Ok(None) };
        row = next;
    }
}

fn is_named(place: &Place, text: Option<&str>) -> bool {
    text.is_some_and(|text| place.to_string().eq_ignore_ascii_case(text))
}
