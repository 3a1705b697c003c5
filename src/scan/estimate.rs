//! What a scan would cost, from a sample of its lines and places.

use super::format::{Format, Layout};
use super::motives::{Item, Lines, Motives};
use super::orders::Orders;
use super::places::Listed;
use super::{PlaceReport, Record, Scan};
use crate::completion::Place;
use crate::error::{Error, ErrorKind, Result};
use crate::field::FiniteField;
use crate::lseries::{self, Estimate, ModuloPlace, PROGRAM_BYTES};
use crate::options::Options;
use crate::resources::memory;
use crate::text::Variables;
use crate::text::list;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io::Read;
use std::time::{Duration, Instant};

/// Between this many lines and twice as many are tried, spread evenly over the input.
const SAMPLED_LINES: usize = 16;
/// No further line is tried after this time, and no further place of a degree after a tenth of it.
const SAMPLING_TIME: Duration = Duration::from_secs(1);
/// The most places of one degree that are made, and the most groups of them that are tried.
const SAMPLED_PLACES: usize = 32;

/// About the bytes of a place without its fields, beside the codes of its prime.
const PLACE_BYTES: usize = 160;

#[derive(Default)]
struct Cost {
    seconds: f64,
    bytes: f64,
}

/// The cost of all the lines, from what `cost` gives for a sample of them. A line that is refused costs nothing.
fn over_lines(mut list: Lines, options: &Options, cost: &dyn Fn(&Item) -> Result<Cost>) -> Result<Estimate> {
    let mut sample = Vec::new();
    let mut stride = 1;
    let mut count = 0u64;
    while let Some(listed) = list.next()? {
        if count.is_multiple_of(stride) {
            sample.push(listed);
        }
        if sample.len() == 2 * SAMPLED_LINES {
            sample = sample.into_iter().step_by(2).collect();
            stride *= 2;
        }
        count += 1;
    }
    let started = Instant::now();
    let mut total = Cost::default();
    let mut tried = 0;
    let mut refused = 0;
    // The lines of a family often grow, so the sample is taken from both ends.
    while tried < sample.len() && (tried == 0 || started.elapsed() < SAMPLING_TIME) {
        let index = if tried % 2 == 0 { sample.len() - 1 - tried / 2 } else { tried / 2 };
        let mut line = Cost::default();
        match options.metered(|| memory::peak_of(|| cost(&sample[index]).map(|cost| line = cost))) {
            Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
            Err(_) => refused += 1,
            Ok(of_trial) => {
                total.seconds += line.seconds;
                total.bytes = total.bytes.max(line.bytes).max(of_trial);
            }
        }
        tried += 1;
    }
    // Beside the line of each thread, about as many wait for their turn to be written.
    let side_by_side = count.min(2 * options.thread_count()? as u64 - 1);
    Ok(Estimate {
        summands: Vec::new(),
        time: lseries::seconds(total.seconds * count as f64 / tried.max(1) as f64),
        memory: (PROGRAM_BYTES + side_by_side as f64 * total.bytes) as u64,
        caveat: Some(format!("from {tried} of the {count} lines, of which {refused} were refused")),
    })
}

/// What [`count_class_modules`](super::count_class_modules) would cost, from a sample of the lines.
///
/// # Errors
/// If reading fails, or the job is cancelled.
pub fn estimate_class_modules(
    field: &FiniteField,
    input: impl Read,
    variables: &Variables,
    options: &Options,
) -> Result<Estimate> {
    over_lines(Motives::from(input).open(field, variables)?, options, &|item| {
        let started = Instant::now();
        list::motive(field, &item.text, variables)?.class_module(&options.quiet())?;
        Ok(Cost { seconds: started.elapsed().as_secs_f64(), bytes: 0.0 })
    })
}

impl Scan {
    /// [`estimate_in`](Self::estimate_in) for JSON.
    ///
    /// # Errors
    /// If reading fails, or the job is cancelled.
    pub fn estimate<'a>(&self, input: impl Into<Motives<'a>>) -> Result<Estimate> {
        self.estimate_in(input, Format::Json)
    }

    /// What [`run`](Self::run) would cost on one thread, in this format. It reads the whole input, and tries a sample of its
    /// lines at a few places of each degree. The estimate has no summands.
    ///
    /// # Errors
    /// If reading fails, or the job is cancelled.
    pub fn estimate_in<'a>(&self, input: impl Into<Motives<'a>>, format: Format) -> Result<Estimate> {
        self.estimate_of(input.into(), format)
    }

    fn estimate_of(&self, input: Motives, format: Format) -> Result<Estimate> {
        let layout = self.layout(format);
        let list = self.items(input)?.list;
        // Only a place that takes a series gets its fields, and it gets them once.
        let with_fields = RefCell::new(BTreeSet::new());
        let mut estimate = over_lines(list, &self.options, &|item| self.cost_of_line(item, layout, &with_fields))?;
        let of_places = if self.parts.is_none() {
            memory::metered(None, || Ok::<_, Error>(self.cost_of_places(&with_fields.borrow())))?
        } else {
            Cost::default()
        };
        estimate.time = estimate.time.saturating_add(lseries::seconds(of_places.seconds));
        estimate.memory += of_places.bytes as u64;
        Ok(estimate)
    }

    /// What it costs to make the places that a scan keeps, with the fields and tables of those of some degrees.
    fn cost_of_places(&self, with_fields: &BTreeSet<usize>) -> Cost {
        let mut total = Cost::default();
        for (count, mut places) in self.places.by_degree(true) {
            // The first place also pays for the sieve of a whole part.
            places.next();
            let started = Instant::now();
            let before = memory::held();
            let mut sample = Vec::new();
            for place in places.by_ref().take(SAMPLED_PLACES).take_while(|_| started.elapsed() < SAMPLING_TIME / 10) {
                if with_fields.contains(&place.degree()) {
                    place.residue_field();
                }
                sample.push(place);
            }
            let share = count / sample.len().max(1) as f64;
            total.seconds += share * started.elapsed().as_secs_f64();
            total.bytes += share * (memory::held() - before).max(0.0);
        }
        total
    }

    /// It adds the degrees whose places take a series to `with_fields`.
    fn cost_of_line(&self, item: &Item, layout: Layout, with_fields: &RefCell<BTreeSet<usize>>) -> Result<Cost> {
        let options = self.options.quiet().threads(1);
        let parts = self.parts.unwrap_or(1) as f64;
        let started = Instant::now();
        let motive = self.motive_of(item)?;
        let orders = self.orders(&motive, &options, &options.monitor)?;
        let mut seconds = started.elapsed().as_secs_f64() * parts;
        let mut of_job = 0f64;
        let mut of_record = 0.0;
        for (count, mut places) in self.places.by_degree(self.parts.is_none()) {
            let Some(first) = places.next() else { continue };
            let digits = if self.settings.positive_valuation { 1 } else { self.settings.precision };
            let one = motive.estimate_special_value(&first, digits, &options)?;
            of_job = of_job.max(one.memory as f64 - PROGRAM_BYTES);
            let takes_series = orders.takes_series(self.settings.positive_valuation, first.degree(), count as usize)?;
            with_fields.borrow_mut().extend(takes_series.then(|| first.degree()));
            let cost = match one.time > SAMPLING_TIME / 10 && takes_series {
                true => Cost { seconds: one.time.as_secs_f64(), bytes: 0.0 },
                false => self.cost_per_place(&orders, takes_series, first, places, layout)?,
            };
            seconds += count * cost.seconds;
            of_record += count / parts * cost.bytes;
        }
        Ok(Cost { seconds, bytes: of_job + of_record })
    }

    /// The mean time of the first places, and their bytes in a record. A scan in parts also finds each place anew, which is timed with it.
    fn cost_per_place(
        &self,
        orders: &Orders,
        takes_series: bool,
        first: Place,
        rest: impl Iterator<Item = Place>,
        layout: Layout,
    ) -> Result<Cost> {
        let started = Instant::now();
        let at_once = if takes_series { 4 } else { ModuloPlace::at_once(&self.places.field) };
        let mut working = 0.0;
        let mut bytes = 0;
        let mut tried = 0;
        let mut places = [first].into_iter().chain(rest).take(SAMPLED_PLACES * at_once);
        while let group @ [_, ..] = &places.by_ref().take(at_once).collect::<Vec<_>>()[..] {
            if self.parts.is_some() {
                bytes += (PLACE_BYTES + size_of::<u64>() * group[0].degree()) * group.len();
            } else if takes_series {
                group.iter().for_each(|place| _ = place.residue_field());
            }
            let before = Instant::now();
            let report = self.at_places(orders, &Listed::Places(group))?;
            bytes += report.places.len() * size_of::<PlaceReport>();
            let record = Record::new(&self.settings, 1, String::new(), None, Ok(report), None);
            bytes += layout.encode(&record)?.len();
            working += before.elapsed().as_secs_f64();
            tried += group.len();
            if started.elapsed() > SAMPLING_TIME / 10 {
                break;
            }
        }
        let time = if self.parts.is_some() { started.elapsed().as_secs_f64() } else { working };
        Ok(Cost { seconds: time / tried as f64, bytes: bytes as f64 / tried as f64 })
    }
}
