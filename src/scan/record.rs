//! What a scan finds.

use crate::completion::Place;
use crate::error::MEMORY_REFUSAL;
use crate::text::json::Header;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;

/// A summary lists this many lines that disagree, so that its memory is bounded. The records have them all.
const MAX_LISTED: usize = 1000;

/// It shows this many errors.
const MAX_SHOWN_ERRORS: usize = 10;

/// One motive at one finite place v.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlaceReport {
    /// The place v.
    pub place: Place,
    /// The order of the local factor P_v at T = 1, which is exact.
    pub local_order: usize,
    /// The order of L_v at T = 1: an upper bound, unless it is proved.
    pub order: usize,
    /// Whether `order` is exact.
    pub proved: bool,
    /// The valuation at v of the coefficient of (T − 1)^order.
    pub valuation: i64,
    /// The precision that was used, or `None` if the L-polynomial was.
    pub precision: Option<usize>,
}

impl PlaceReport {
    /// ord L_v − ord P_v.
    pub fn difference(&self) -> i64 {
        self.order as i64 - self.local_order as i64
    }
}

/// One motive at all the places of a scan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// By degree, and then by coefficients from the top.
    pub places: Vec<PlaceReport>,
    /// Whether the differences are all equal.
    pub agree: bool,
}

/// What decides a record beside its line. Each record carries it, so an output needs no other file to be resumed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Settings {
    #[serde(flatten)]
    pub header: Header,
    pub max_degree: usize,
    pub precision: usize,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub variables: String,
}

/// The result for one line of input. It implements serde's traits with the JSON of `tmotive scan`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub(super) settings: Settings,
    pub(super) line: u64,
    pub(super) motive: String,
    pub(super) outcome: Result<Report, String>,
}

impl Record {
    /// The number of the line, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The line's expression.
    pub fn motive(&self) -> &str {
        &self.motive
    }

    /// The report.
    ///
    /// # Errors
    /// The message with which the line was refused.
    pub fn outcome(&self) -> Result<&Report, &str> {
        self.outcome.as_ref().map_err(String::as_str)
    }

    pub(super) fn is_refused_for_memory(&self) -> bool {
        self.outcome().is_err_and(|message| message.starts_with(MEMORY_REFUSAL))
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let printable: String = self.motive.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
        write!(f, "line {}: {printable}", self.line)?;
        let report = match &self.outcome {
            Ok(report) => report,
            Err(message) => return write!(f, "\n  error: {message}"),
        };
        let names: Vec<_> = report.places.iter().map(|at| at.place.to_string()).collect();
        let width = names.iter().map(String::len).max().unwrap_or(1);
        write!(f, "\n  {:width$}  ord P_v  ord L_v  proved  valuation", "v")?;
        for (name, at) in names.iter().zip(&report.places) {
            let proved = if at.proved { "yes" } else { "no" };
            write!(f, "\n  {name:width$}  {:>7}  {:>7}  {proved:>6}  {:>9}", at.local_order, at.order, at.valuation)?;
        }
        match (report.agree, report.places.first()) {
            (true, Some(first)) => write!(f, "\n  agree: ord L_v - ord P_v = {}", first.difference()),
            _ => write!(
                f,
                "\n  DISAGREE, up to precision {}",
                report.places.iter().filter_map(|at| at.precision).max().unwrap_or(0)
            ),
        }
    }
}

/// The counts that close a scan.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// All records, with those of a run that was resumed.
    pub motives: u64,
    /// The records that are errors.
    pub errors: u64,
    /// The motives whose places agree, by their ord L_v − ord P_v. For an effective motive that is ord L_∞.
    pub orders: BTreeMap<i64, u64>,
    /// The motives whose places disagree.
    pub disagreements: u64,
    /// The lines of the first thousand of those.
    pub disagreeing_lines: Vec<u64>,
    /// The first ten errors.
    pub first_errors: Vec<LineError>,
}

/// A line of a scan that was refused.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LineError {
    /// The number of the line, from 1.
    pub line: u64,
    /// The cause.
    pub message: String,
}

impl Summary {
    /// Counts a record.
    pub fn add(&mut self, record: &Record) {
        self.count(record.line, Verdict::of(record));
    }

    pub(super) fn count(&mut self, line: u64, verdict: Verdict) {
        self.motives += 1;
        match verdict {
            Verdict::Error(message) => {
                self.errors += 1;
                if self.first_errors.len() < MAX_SHOWN_ERRORS {
                    self.first_errors.push(LineError { line, message });
                }
            }
            Verdict::Agree(order) => *self.orders.entry(order).or_default() += 1,
            Verdict::Disagree => {
                self.disagreements += 1;
                self.disagreeing_lines.extend((self.disagreeing_lines.len() < MAX_LISTED).then_some(line));
            }
        }
    }
}

pub(super) enum Verdict {
    Error(String),
    Agree(i64),
    Disagree,
}

impl Verdict {
    pub fn of(record: &Record) -> Self {
        match &record.outcome {
            Err(message) => Self::Error(message.clone()),
            Ok(report) => {
                report.places.first().filter(|_| report.agree).map_or(Self::Disagree, |at| Self::Agree(at.difference()))
            }
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "motives: {}, errors: {}, disagreements: {}", self.motives, self.errors, self.disagreements)?;
        self.orders.iter().try_for_each(|(order, count)| write!(f, "\n  ord L_v - ord P_v = {order}: {count}"))?;
        if self.disagreements > 0 {
            let lines: Vec<_> = self.disagreeing_lines.iter().map(u64::to_string).collect();
            let more = if self.disagreements > lines.len() as u64 { ", ..." } else { "" };
            write!(f, "\n  lines that disagree: {}{more}", lines.join(", "))?;
        }
        Ok(())
    }
}
