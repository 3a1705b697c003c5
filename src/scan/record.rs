//! The result for one line of a scan.

use super::Report;
use super::report::Extremes;
use crate::resources::memory;
use crate::text::json::Header;
use serde::{Deserialize, Serialize};
use std::fmt;

/// What decides a record beside its line. Each record carries it, so an output needs no other file to be resumed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Settings {
    #[serde(flatten)]
    pub header: Header,
    pub max_degree: usize,
    pub precision: usize,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub variables: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min_degree: Option<usize>,
    /// The fingerprint of a list of places.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub place_list: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub positive_valuation: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub values: bool,
}

/// Which places a record covers, in a scan that is in parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Part {
    pub index: u64,
    pub count: u64,
}

/// The result for one line of input, or for one part of its places. It implements serde's traits with the JSON of `tmotive scan`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub(super) settings: Settings,
    pub(super) line: u64,
    pub(super) motive: String,
    pub(super) part: Option<Part>,
    pub(super) outcome: Result<Report, String>,
    pub(super) warning: Option<String>,
    /// Whether this is of a search that had no list of undecided places, and could drop one.
    pub(super) may_lack_places: bool,
    /// Whether it was stored without the lower bounds of its orders. It is then written again without them.
    pub(super) lacks_lower_bounds: bool,
}

impl Record {
    pub(super) fn new(
        settings: &Settings,
        line: u64,
        motive: String,
        part: Option<Part>,
        outcome: Result<Report, String>,
        warning: Option<String>,
    ) -> Self {
        let settings = settings.clone();
        Self { settings, line, motive, part, outcome, warning, may_lack_places: false, lacks_lower_bounds: false }
    }

    /// The number of the line, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The line's expression.
    pub fn motive(&self) -> &str {
        &self.motive
    }

    /// The index of its part, from 0, if the scan is in [parts](super::Scan::parts).
    pub fn part(&self) -> Option<u64> {
        self.part.map(|part| part.index)
    }

    /// Whether no part follows. An error ends a line too, unless more memory would mend it.
    pub fn ends_line(&self) -> bool {
        self.part.is_none_or(|part| part.index + 1 >= part.count)
            || (self.outcome.is_err() && !self.is_refused_for_memory())
    }

    /// The report.
    ///
    /// # Errors
    /// The message with which the line was refused.
    pub fn outcome(&self) -> Result<&Report, &str> {
        self.outcome.as_ref().map_err(String::as_str)
    }

    /// The [warning](crate::Motive::warning) on the line's expression, or that its L-series are
    /// [not Taelman's](crate::Motive::differs_from_taelman).
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    pub(super) fn is_refused_for_memory(&self) -> bool {
        self.outcome().is_err_and(|message| message.starts_with(memory::REFUSAL))
    }
}

/// Sets `row` to a new line with the name in its width, and the cells at the right ends of their columns. A formatter would pad
/// them one blank at a time.
fn start_row(row: &mut String, name: &str, width: usize, cells: [&str; 4]) {
    const BLANKS: &str = "                ";
    row.clear();
    row.extend(["\n  ", name]);
    while row.len() < 3 + width {
        row.push_str(&BLANKS[..BLANKS.len().min(3 + width - row.len())]);
    }
    for (cell, column) in cells.into_iter().zip([7usize, 7, 6, 9]) {
        row.extend([&BLANKS[..2 + column.saturating_sub(cell.len())], cell]);
    }
}

/// `{:#}` and `{:.10}` apply to each value, as for a [`Series`](crate::Series).
impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: ", self.line)?;
        for (i, printable) in self.motive.split(char::is_control).enumerate() {
            f.write_str(if i > 0 { " " } else { "" })?;
            f.write_str(printable)?;
        }
        if let Some(part) = self.part {
            write!(f, ", part {} of {}", part.index + 1, part.count)?;
        }
        if let Some(warning) = &self.warning {
            write!(f, "\n  warning: {warning}")?;
        }
        let report = match &self.outcome {
            Ok(report) => report,
            Err(message) => return write!(f, "\n  error: {message}"),
        };
        let width = report.all_places().map(|at| at.place.text().len()).max().unwrap_or(1);
        let mut row = String::with_capacity(width + 64);
        start_row(&mut row, "v", width, ["ord P_v", "ord L_v", "proved", "valuation"]);
        f.write_str(&row)?;
        f.write_str(if self.settings.values { "  value" } else { "" })?;
        for at in report.all_places() {
            let [mut local_order, mut order, mut valuation] = [itoa::Buffer::new(); 3];
            let range = (!at.proved).then(|| format!("{} to {}", at.order_lower_bound, at.order));
            let order = range.as_deref().unwrap_or(order.format(at.order));
            let proved = if at.proved { "yes" } else { "no" };
            let cells = [local_order.format(at.local_order), order, proved, valuation.format(at.valuation)];
            start_row(&mut row, at.place.text(), width, cells);
            f.write_str(&row)?;
            if let Some(value) = &at.value {
                f.write_str("  ")?;
                value.fmt(f)?;
            }
            if self.settings.positive_valuation && at.is_undecided() {
                f.write_str("  UNDECIDED")?;
            }
        }
        let highest_precision = report.places.iter().filter_map(|at| at.precision).max().unwrap_or(0);
        match Extremes::of(&report.places).differences.least().filter(|_| !self.settings.positive_valuation) {
            None => return Ok(()),
            Some(difference) if report.agree => return write!(f, "\n  agree: ord L_v - ord P_v = {difference}"),
            Some(_) if report.disagreement_proved => write!(f, "\n  DISAGREE, proved")?,
            Some(_) => write!(f, "\n  DISAGREE, up to precision {highest_precision}")?,
        }
        write!(f, "\n  where P_v(1) != 0, the orders {}", if report.weak_agree { "agree" } else { "DISAGREE" })
    }
}
