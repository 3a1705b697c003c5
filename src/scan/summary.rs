//! The counts that close a scan.

use super::Record;
use super::report::Extremes;
use crate::text::Latex;
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt;

/// A summary lists this many lines that disagree, so that its memory is bounded. The records have them all.
const MAX_LISTED: usize = 1000;

/// It shows this many errors.
const MAX_SHOWN_ERRORS: usize = 10;

/// The counts that close a scan.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// All motives, with those of a run that was resumed.
    pub motives: u64,
    /// The motives with an error.
    pub errors: u64,
    /// The motives whose places agree, by their ord L_v − ord P_v. For an effective motive that is ord L_∞.
    pub orders: BTreeMap<i64, u64>,
    /// The motives whose places disagree.
    pub disagreements: u64,
    /// The lines of the first thousand of those.
    pub disagreeing_lines: Vec<u64>,
    /// The first ten errors.
    pub first_errors: Vec<LineError>,
    /// The disagreements that are proved.
    pub proved_disagreements: u64,
    /// The motives whose ord L_v differs between places with P_v(1) ≠ 0.
    pub weak_disagreements: u64,
    /// The lines of the first thousand of those.
    pub weakly_disagreeing_lines: Vec<u64>,
    /// The places that a filter kept, if there is one. The orders of its motives are not compared.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kept_places: Option<u64>,
    /// What the parts so far show, of a motive whose last part is still to come.
    #[serde(skip)]
    open: Option<Result<Extremes, String>>,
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

/// What a summary needs of a record.
pub(super) struct Verdict {
    line: u64,
    pub ends_line: bool,
    kept_places: Option<u64>,
    outcome: Result<Extremes, String>,
}

impl Verdict {
    pub fn of(record: &Record) -> Self {
        let places = record.outcome().map_or(0, |report| report.places.len() as u64);
        Self {
            line: record.line,
            ends_line: record.ends_line(),
            kept_places: record.settings.positive_valuation.then_some(places),
            outcome: record.outcome().map(|report| Extremes::of(&report.places)).map_err(String::from),
        }
    }
}

impl Summary {
    /// Counts a record. The parts of a motive must come in order, and count as one motive.
    pub fn add(&mut self, record: &Record) {
        self.count(Verdict::of(record));
    }

    pub(super) fn count(&mut self, verdict: Verdict) {
        if let Some(kept) = verdict.kept_places {
            *self.kept_places.get_or_insert(0) += kept;
        }
        let outcome = match self.open.take() {
            Some(earlier) => earlier.and_then(|earlier| Ok(earlier.union(verdict.outcome?))),
            None => verdict.outcome,
        };
        if !verdict.ends_line {
            self.open = Some(outcome);
            return;
        }
        self.motives += 1;
        match outcome {
            Err(message) => {
                self.errors += 1;
                if self.first_errors.len() < MAX_SHOWN_ERRORS {
                    self.first_errors.push(LineError { line: verdict.line, message });
                }
            }
            Ok(extremes) if verdict.kept_places.is_none() => self.compare(verdict.line, extremes),
            Ok(_) => {}
        }
    }

    fn compare(&mut self, line: u64, extremes: Extremes) {
        if !extremes.agree() {
            self.disagreements += 1;
            self.proved_disagreements += u64::from(extremes.disagreement_proved());
            self.disagreeing_lines.extend((self.disagreeing_lines.len() < MAX_LISTED).then_some(line));
        } else if let Some(difference) = extremes.differences.least() {
            *self.orders.entry(difference).or_default() += 1;
        }
        if !extremes.weak_agree() {
            self.weak_disagreements += 1;
            self.weakly_disagreeing_lines.extend((self.weakly_disagreeing_lines.len() < MAX_LISTED).then_some(line));
        }
    }
}

fn listed(lines: &[u64], count: u64) -> String {
    let more = if count > lines.len() as u64 { ", ..." } else { "" };
    format!("{}{more}", lines.iter().map(u64::to_string).collect::<Vec<_>>().join(", "))
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "motives: {}, errors: {}", self.motives, self.errors)?;
        if let Some(kept) = self.kept_places {
            return write!(f, ", places kept: {kept}");
        }
        write!(f, ", disagreements: {}", self.disagreements)?;
        for (order, count) in &self.orders {
            write!(f, "\n  ord L_v - ord P_v = {order}: {count}")?;
        }
        if self.disagreements > 0 {
            write!(f, "\n  lines that disagree: {}", listed(&self.disagreeing_lines, self.disagreements))?;
            write!(f, "\n  disagreements that are proved: {}", self.proved_disagreements)?;
            write!(f, "\n  disagreements among the places with P_v(1) != 0: {}", self.weak_disagreements)?;
        }
        if self.weak_disagreements > 0 {
            write!(f, ", in lines {}", listed(&self.weakly_disagreeing_lines, self.weak_disagreements))?;
        }
        Ok(())
    }
}

impl Latex for Summary {
    fn fmt_latex(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, r"\begin{{array}}{{lr}}")?;
        writeln!(f, r"\text{{motives}} & {} \\ \hline", self.motives)?;
        for (order, count) in &self.orders {
            writeln!(f, r"\operatorname{{ord}} L_v - \operatorname{{ord}} P_v = {order} & {count} \\")?;
        }
        let mut row = |name: &str, count: u64| writeln!(f, r"\text{{{name}}} & {count} \\");
        if let Some(kept) = self.kept_places {
            row("places kept", kept)?;
        } else {
            row("disagreements", self.disagreements)?;
        }
        if self.disagreements > 0 {
            row("of those, proved", self.proved_disagreements)?;
            row(r"of those, among places with $P_v(1) \ne 0$", self.weak_disagreements)?;
        }
        row("errors", self.errors)?;
        f.write_str(r"\end{array}")
    }
}
