//! A scan, and what it does with one line.

use super::format::{Format, Layout};
use super::motives::Item;
use super::orders::Orders;
use super::places::Listed;
use super::record::{Part, Settings};
use super::rows::COLUMNS;
use super::side_by_side::side_by_side;
use super::{Places, Record, Report};
use crate::completion::Place;
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::field::{FiniteField, same_field};
use crate::limits::{self, MAX_PLACES};
use crate::lseries::{ShapePlans, Variant};
use crate::motive::Motive;
use crate::options::Options;
use crate::resources::cache::{Cache, OnceBox};
use crate::resources::monitor::Monitor;
use crate::text::json::Header;
use crate::text::list::{self, is_item, label};
use crate::text::{Variables, formula};
use crate::tuning::SCAN_PARTS_PER_STEP;
use std::sync::Arc;

const NOT_TAELMAN: &str = "this model is not maximal, so its L-series are not Taelman's. For those, write taelman(...), or take the model as given";

/// The settings of a scan, with its places.
///
/// A motive has one record, unless there are more than [`MAX_PLACES`] places or they are
/// [filtered](Self::positive_valuation_only). Then it has one for each **part** of the places, so that the scan runs in
/// constant memory, and resumes within a motive.
#[derive(Clone, Debug)]
pub struct Scan {
    pub(super) places: Places,
    /// All of them with their fields, for a scan that is not in parts.
    kept_places: Arc<OnceBox<Vec<Place>>>,
    /// The motive that was read last, by its text. The parts of a line share it, and so its models.
    last_motive: Arc<Cache<String, Motive>>,
    shapes: Arc<ShapePlans>,
    /// The place at infinity, over the field of the places.
    infinity: Place,
    /// The number of parts, if the scan is in parts.
    pub(super) parts: Option<u64>,
    pub(super) variables: Variables,
    pub(super) settings: Settings,
    pub(super) options: Options,
    is_v_adic: bool,
}

impl Scan {
    /// A scan of all finite places up to `max_degree`, at the given starting precision.
    ///
    /// # Errors
    /// As [`Places::of_degrees`] and [`over`](Self::over).
    pub fn new(field: &FiniteField, max_degree: usize, precision: usize, options: &Options) -> Result<Self> {
        Self::over(Places::of_degrees(field, 1..=max_degree)?, precision, options)
    }

    /// A scan of these places, at the given starting precision.
    ///
    /// # Errors
    /// If the precision is 0, or the options cannot be met, have a Goss exponent, or have a character over another field than
    /// the places.
    pub fn over(places: Places, precision: usize, options: &Options) -> Result<Self> {
        limits::check_precision(precision)?;
        options.refuse_goss("a scan")?;
        let field = &places.field;
        // Options that no motive can meet are refused once, not on every line.
        Motive::unit(field.constants())?.lseries_with(
            &Place::infinity(field)?,
            1,
            &Options { max_memory: None, ..options.clone() },
        )?;
        let settings = Settings {
            header: Header::new(field, &Variant::of(options)),
            max_degree: *places.degrees().end(),
            precision,
            variables: String::new(),
            min_degree: Some(*places.degrees().start()).filter(|&degree| degree > 1),
            place_list: places.fingerprint(),
            positive_valuation: false,
            values: false,
        };
        let parts = (places.about_count() > MAX_PLACES as f64).then(|| places.parts());
        Ok(Self {
            infinity: Place::infinity(field)?,
            shapes: Arc::default(),
            places,
            kept_places: Arc::default(),
            last_motive: Arc::new(Cache::new(1)),
            parts,
            variables: Variables::default(),
            settings,
            options: options.clone(),
            is_v_adic: false,
        })
    }

    /// The same scan, reading its lines with these names.
    #[must_use]
    pub fn variables(mut self, variables: &Variables) -> Self {
        self.settings.variables = variables.to_string();
        Self { variables: variables.clone(), last_motive: Arc::new(Cache::new(1)), ..self }
    }

    /// The same scan, which reports only the places at which the special value has a positive valuation. It is much
    /// faster, since one digit settles most places. A place at which the order cannot be proved, and whose digits then
    /// leave the question open, is among the [`undecided`](Report::undecided).
    ///
    /// Where L_v(1) = 0, the special value is a later coefficient, and the place is not kept if that is a unit. Such places divide
    /// L_v(1) too, and are [counted](Report::vanishing_places).
    ///
    /// ```
    /// use tmotive::scan::Scan;
    /// use tmotive::{FiniteField, Motive, Options};
    /// let f3 = FiniteField::new(3)?;
    /// let search = Scan::new(&f3, 6, 20, &Options::new())?.positive_valuation_only();
    /// let wieferich = search.motive(&Motive::parse(&f3, "dual(carlitz)")?)?.places;
    /// assert_eq!(wieferich[0].place.to_string(), "t^6 + t^4 + t^3 + t^2 + 2*t + 2");
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    #[must_use]
    pub fn positive_valuation_only(mut self) -> Self {
        self.settings.positive_valuation = true;
        Self { parts: Some(self.places.parts()), ..self }
    }

    /// The same scan, which keeps the special value of each place that it reports. Each then costs the whole precision.
    #[must_use]
    pub fn with_values(mut self) -> Self {
        self.settings.values = true;
        self
    }

    /// The same scan, which writes its values as sums of c_i(t)·v^i, as `{:#}` does. That changes no JSON.
    #[must_use]
    pub fn printed_v_adically(self) -> Self {
        Self { is_v_adic: true, ..self }
    }

    /// What the letters in its values stand for at any of its places v, as text or as LaTeX.
    pub fn legend(&self, is_latex: bool) -> String {
        let equation = |text: String| if is_latex { formula(text).to_string() } else { text };
        let words = |text: &str| if is_latex { format!(r"\text{{{text}}}") } else { text.into() };
        let mut legend = Vec::new();
        if !self.places.are_all_at_infinity() {
            legend.push(match self.is_v_adic {
                true => format!("v{}", words(" is the prime of the place")),
                false => format!("u = t - a{}a{}v", words(" for a root "), words(" of the prime ")),
            });
        }
        if self.places.has_infinity() {
            legend.push(equation(self.infinity.equations_of_uniformizer(false)) + &words(" at infinity"));
        }
        legend.extend(self.infinity.field().equations_of_generators().map(equation));
        legend.join(if is_latex { r",\ " } else { ", " })
    }

    pub(super) fn layout(&self, format: Format) -> Layout {
        Layout { format, width: COLUMNS.len() - usize::from(!self.settings.values), is_v_adic: self.is_v_adic }
    }

    /// The number of parts, or `None` if a motive has one record. It stops at `u64::MAX`.
    pub fn parts(&self) -> Option<u64> {
        self.parts
    }

    /// The orders of one motive, in all parts. Its model is found once, and so is its L-polynomial if it is effective.
    /// Otherwise each place costs an L-series, and an order whose two bounds differ is tried again at up to 64 times
    /// the precision.
    ///
    /// # Errors
    /// As [`Motive::lseries_with`].
    pub fn motive(&self, motive: &Motive) -> Result<Report> {
        self.options.metered(|| {
            let mut places = Vec::new();
            let mut vanishing = 0;
            let parts = self.parts.unwrap_or(1);
            let step = if parts > 1 { SCAN_PARTS_PER_STEP * self.options.thread_count()? } else { 1 };
            let progress = self.options.monitor.without_progress();
            let report = |&part: &u64, options: &Options| self.report(motive, part, options, &progress);
            for first in (0..parts).step_by(step) {
                let parts: Vec<_> = (first..parts).take(step).collect();
                side_by_side(&parts, &self.options, &report, &mut |_, report| {
                    let report = report?;
                    vanishing += report.vanishing_places().unwrap_or(0);
                    places.extend(report.places.into_iter().chain(report.undecided));
                    Ok(())
                })?;
            }
            Ok(if self.settings.positive_valuation {
                Report::of_search(places, vanishing)
            } else {
                Report::new(places)
            })
        })
    }

    /// One record for line `number` of an input, or `None` if the line is blank or a comment.
    ///
    /// # Errors
    /// Only if the scan is cancelled: a bad line gives a record with its error.
    pub fn line(&self, number: u64, text: &str) -> Result<Option<Record>> {
        let item = Item { line: number, text: text.into(), maker: None, part: 0 };
        let record = || self.options.metered(|| self.record_of(&item, None, &|motive| self.motive(motive)));
        is_item(text).then(|| record().or_else(|error| self.refused(&item, None, error))).transpose()
    }

    /// The record of one part of that line, from 0. A program can spread the parts over many machines.
    ///
    /// # Errors
    /// If the scan has no such part, or is cancelled.
    pub fn part(&self, number: u64, text: &str, part: u64) -> Result<Record> {
        if part >= self.parts.unwrap_or(1) {
            refuse!(InvalidArgument, "the scan has no part {part}");
        }
        self.record(
            &Item { line: number, text: text.into(), maker: None, part },
            &self.options.quiet(),
            &self.options.monitor,
        )
    }

    /// The places of a scan that is not in parts.
    pub(super) fn kept_places(&self) -> Result<&[Place]> {
        let all = || {
            let mut places = Vec::new();
            for part in 0..self.places.parts() {
                let listed = self.places.part(part, &self.options.monitor)?;
                places.extend(listed.candidates().into_iter().map(|candidate| candidate.place(true)));
            }
            Ok(Box::new(places))
        };
        self.kept_places.get_or_try_init(all).map(Vec::as_slice)
    }

    pub(super) fn part_of(&self, item: &Item) -> Option<Part> {
        self.parts.map(|count| Part { index: item.part, count })
    }

    pub(super) fn record(&self, item: &Item, options: &Options, progress: &Monitor) -> Result<Record> {
        let record = options.metered(|| self.record_within_memory(item, options, progress));
        record.or_else(|error| self.refused(item, self.part_of(item), error))
    }

    /// The record, but an error if it lacks memory.
    pub(super) fn record_within_memory(&self, item: &Item, options: &Options, progress: &Monitor) -> Result<Record> {
        self.record_of(item, self.part_of(item), &|motive| self.report(motive, item.part, options, progress))
    }

    pub(super) fn motive_of(&self, item: &Item) -> Result<Motive> {
        let text = &*item.text;
        // The error of a text also says where in it the fault is.
        let read = || match item.maker.as_ref().map(|make| make()) {
            Some(Ok(motive)) => Ok(motive),
            _ => list::motive(self.places.field.constants(), text, &self.variables),
        };
        match self.parts.map(|_| self.last_motive.find(|known| known == text)) {
            None => read(),
            Some(Some(motive)) => Ok(motive),
            Some(None) => read().map(|motive| self.last_motive.get_or_build(text.into(), 1, |_| motive)),
        }
    }

    /// The record with what `report` gives or refuses, unless the job is cancelled or lacks memory.
    fn record_of(&self, item: &Item, part: Option<Part>, report: &dyn Fn(&Motive) -> Result<Report>) -> Result<Record> {
        let text = &*item.text;
        let motive = self.motive_of(item);
        let mut warning = motive.as_ref().ok().and_then(Motive::warning).map(String::from);
        let outcome = motive.and_then(|motive| {
            let report = report(&motive)?;
            // No local factor is left out at infinity.
            if warning.is_none() && motive.differs_from_taelman(&self.infinity, &self.options.quiet())? {
                warning = Some(NOT_TAELMAN.into());
            }
            Ok(report)
        });
        let outcome = match outcome {
            Err(error) if error.kind() == ErrorKind::Cancelled || error.is_for_memory() => return Err(error),
            Err(error) => Err(match error.span().and_then(|span| text.get(..span.start)) {
                Some(before) => format!("column {}: {error}", before.chars().count() + 1),
                None => error.to_string(),
            }),
            Ok(report) => Ok(report),
        };
        Ok(Record::new(&self.settings, item.line, label(&item.text), part, outcome, warning))
    }

    /// The record of an item that lacks memory. Any other error is passed on.
    pub(super) fn refused(&self, item: &Item, part: Option<Part>, error: Error) -> Result<Record> {
        if !error.is_for_memory() {
            return Err(error);
        }
        let motive = self.options.metered(|| self.motive_of(item));
        let warning = motive.as_ref().ok().and_then(Motive::warning).map(String::from);
        Ok(Record::new(&self.settings, item.line, label(&item.text), part, Err(error.to_string()), warning))
    }

    fn report(&self, motive: &Motive, part: u64, options: &Options, progress: &Monitor) -> Result<Report> {
        same_field(self.places.field.constants(), motive.field())?;
        let orders = self.orders(motive, options, progress)?;
        let places = match self.parts {
            None => Listed::Places(self.kept_places()?),
            Some(_) => self.places.part(part, &self.options.monitor)?,
        };
        self.at_places(&orders, &places)
    }

    pub(super) fn orders<'a>(
        &'a self,
        motive: &'a Motive,
        options: &'a Options,
        progress: &'a Monitor,
    ) -> Result<Orders<'a>> {
        Orders::new(motive, &self.infinity, &self.settings, &self.shapes, options, progress)
    }

    pub(super) fn at_places(&self, orders: &Orders, places: &Listed) -> Result<Report> {
        let places = &places.candidates();
        if self.settings.positive_valuation { orders.search(places) } else { orders.at_all(places).map(Report::new) }
    }
}
