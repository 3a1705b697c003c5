//! The counts that close a scan.

use super::report::Extremes;
use super::{Record, Report};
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
    /// Whether infinity is the only place, so that `orders` counts the motives by ord L_∞.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_at_infinity: bool,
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
    /// The orders whose two bounds still differ, over all motives and places.
    pub open_orders: u64,
    /// The places that a filter kept, if there is one. The orders of its motives are not compared.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kept_places: Option<u64>,
    /// The places that the filter could neither keep nor leave out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub undecided_places: Option<u64>,
    /// The places of a filter at which L_v(1) is proved to be 0. There v divides L_v(1) too, whether or not the place is kept.
    #[serde(skip_serializing_if = "is_zero")]
    pub vanishing_places: u64,
    /// The stored records of a filter whose [`vanishing_places`](Self::vanishing_places) are not in that count. A resumed search
    /// counts them again for about two seconds.
    #[serde(skip_serializing_if = "is_zero")]
    pub uncounted_records: u64,
    /// The records of a filter that a file has from a release whose search could drop places. Search their parts again.
    #[serde(skip_serializing_if = "is_zero")]
    pub doubtful_records: u64,
    /// The motives with a [warning](Record::warning).
    #[serde(skip_serializing_if = "is_zero")]
    pub warnings: u64,
    /// The first of those warnings.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_warning: Option<LineError>,
    /// What the parts so far show, of a motive whose last part is still to come.
    #[serde(skip)]
    open: Option<Result<Extremes, String>>,
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

/// A line of a scan that was refused, or that has a warning.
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
    undecided_places: u64,
    vanishing_places: Option<u64>,
    open_orders: u64,
    may_lack_places: bool,
    warning: Option<String>,
    outcome: Result<Extremes, String>,
}

impl Verdict {
    pub fn of(record: &Record) -> Self {
        let places = record.outcome().map_or(0, |report| report.places.len() as u64);
        Self {
            line: record.line,
            ends_line: record.ends_line(),
            kept_places: record.settings.positive_valuation.then_some(places),
            undecided_places: record.outcome().map_or(0, |report| report.undecided.len() as u64),
            vanishing_places: record.outcome().map_or(Some(0), Report::vanishing_places),
            open_orders: record
                .outcome()
                .map_or(0, |report| report.all_places().filter(|at| !at.proved).count() as u64),
            may_lack_places: record.may_lack_places,
            warning: record.warning.clone(),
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
        self.open_orders += verdict.open_orders;
        if let Some(kept) = verdict.kept_places {
            *self.kept_places.get_or_insert(0) += kept;
            *self.undecided_places.get_or_insert(0) += verdict.undecided_places;
            self.vanishing_places += verdict.vanishing_places.unwrap_or(0);
            self.uncounted_records += u64::from(verdict.vanishing_places.is_none());
            self.doubtful_records += u64::from(verdict.may_lack_places);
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
        if let Some(message) = verdict.warning {
            self.warnings += 1;
            self.first_warning.get_or_insert(LineError { line: verdict.line, message });
        }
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
        } else if let Some(order) = extremes.at_infinity {
            self.is_at_infinity = true;
            *self.orders.entry(order as i64).or_default() += 1;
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
        self.write_counts(f)?;
        if self.open_orders > 0 {
            write!(f, "\n  orders that are not proved: {}", self.open_orders)?;
        }
        if let Some(LineError { line, message }) = &self.first_warning {
            write!(f, "\n  warnings: {}, the first on line {line}: {message}", self.warnings)?;
        }
        match self.motives {
            0 => f.write_str("\n  NOTHING WAS COMPUTED: the input has no motive"),
            all if all == self.errors => f.write_str("\n  NOTHING WAS COMPUTED: every line was refused"),
            _ => Ok(()),
        }
    }
}

impl Summary {
    fn write_search(&self, f: &mut fmt::Formatter<'_>, kept: u64) -> fmt::Result {
        write!(f, ", places kept: {kept}")?;
        if self.vanishing_places > 0 {
            let at_least = if self.uncounted_records > 0 { "at least " } else { "" };
            write!(
                f,
                "\n  places where L_v(1) = 0: {at_least}{}. There L_v(1) is divisible by v too, but the search has tested the leading \
                 coefficient at T = 1",
                self.vanishing_places
            )?;
        }
        if self.uncounted_records > 0 {
            write!(
                f,
                "\n  stored records whose places with L_v(1) = 0 are NOT COUNTED: {}. A search into a new file counts them",
                self.uncounted_records
            )?;
        }
        if let Some(undecided @ 1..) = self.undecided_places {
            write!(
                f,
                "\n  UNDECIDED places: {undecided}. Their orders are not proved, and a higher precision may keep them"
            )?;
        }
        if self.doubtful_records > 0 {
            write!(
                f,
                "\n  records from an earlier release: {}. Unless their motives are effective they may lack places, so run \
                 this search again into a new file",
                self.doubtful_records
            )?;
        }
        Ok(())
    }

    fn write_counts(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(kept) = self.kept_places {
            return self.write_search(f, kept);
        }
        write!(f, ", disagreements: {}", self.disagreements)?;
        let counted = if self.is_at_infinity { "ord L_inf" } else { "ord L_v - ord P_v" };
        for (order, count) in &self.orders {
            write!(f, "\n  {counted} = {order}: {count}")?;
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
        let counted = if self.is_at_infinity { r"L_\infty" } else { r"L_v - \operatorname{ord} P_v" };
        for (order, count) in &self.orders {
            writeln!(f, r"\operatorname{{ord}} {counted} = {order} & {count} \\")?;
        }
        let mut row = |name: &str, count: u64| writeln!(f, r"\text{{{name}}} & {count} \\");
        if let Some(kept) = self.kept_places {
            row("places kept", kept)?;
            row("places undecided", self.undecided_places.unwrap_or(0))?;
            if self.vanishing_places > 0 {
                row("places where $L_v(1) = 0$, which is divisible by $v$ too", self.vanishing_places)?;
            }
            if self.uncounted_records > 0 {
                row("records whose places with $L_v(1) = 0$ are not counted", self.uncounted_records)?;
            }
        } else {
            row("disagreements", self.disagreements)?;
        }
        if self.disagreements > 0 {
            row("of those, proved", self.proved_disagreements)?;
            row(r"of those, among places with $P_v(1) \ne 0$", self.weak_disagreements)?;
        }
        row("orders that are not proved", self.open_orders)?;
        row("errors", self.errors)?;
        f.write_str(r"\end{array}")
    }
}
