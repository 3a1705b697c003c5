//! Runs a scan over a stream: in order, across threads, and in bounded memory.

use super::format::Layout;
use super::motives::{Item, Lines, Motives};
use super::side_by_side::side_by_side;
use super::summary::Verdict;
use super::{Format, Record, Scan, Summary};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::resources::memory;
use crate::resources::monitor::Monitor;
use crate::tuning::{SCAN_BATCH_BYTES, SCAN_BATCH_REPORTS, SCAN_BATCH_TIME};
use std::io::{BufWriter, Write};
use std::time::Instant;

/// Short records are written together, up to these bytes.
const WRITE_BYTES: usize = 1 << 16;

/// The items of the input, each with all its parts.
pub(super) struct Items<'a> {
    pub list: Lines<'a>,
    parts: u64,
    /// The next item, if it is of a line that was read.
    pending: Option<Item>,
    /// Why the input can be read no further. The items before that are worked on first.
    pub failure: Option<Error>,
}

impl<'a> Items<'a> {
    pub fn new(list: Lines<'a>, parts: Option<u64>) -> Self {
        Self { list, parts: parts.unwrap_or(1), pending: None, failure: None }
    }

    /// Leaves out the remaining parts of this line.
    pub fn end_line(&mut self, line: u64) {
        self.pending.take_if(|item| item.line == line);
    }

    pub fn next_batch(&mut self, size: usize) -> Result<Vec<Item>> {
        let mut batch = Vec::new();
        let mut bytes = 0;
        while batch.len() < size && bytes < SCAN_BATCH_BYTES {
            match self.next_item() {
                Ok(Some(item)) => {
                    bytes += item.text.len();
                    batch.push(item);
                }
                Err(error) if batch.is_empty() => return Err(error),
                Ok(None) | Err(_) => break,
            }
        }
        Ok(batch)
    }

    pub fn peek(&mut self) -> Result<Option<&Item>> {
        if self.pending.is_none() && self.failure.is_none() {
            match self.list.next() {
                Ok(next) => self.pending = next,
                Err(error) => self.failure = Some(error),
            }
        }
        self.failure.clone().map_or(Ok(self.pending.as_ref()), Err)
    }

    pub fn next_item(&mut self) -> Result<Option<Item>> {
        self.peek()?;
        let Some(item) = self.pending.take() else { return Ok(None) };
        self.pending = (item.part + 1 < self.parts).then(|| Item { part: item.part + 1, ..item.clone() });
        Ok(Some(item))
    }
}

impl Scan {
    /// Reads one motive a line, in UTF-8 or UTF-16, and writes the records in that order. CSV with a column `motive`,
    /// and an array of strings in JSON or Python, are read too, and [made](Motives::made) motives are taken as they are.
    /// Every item gives a record, with its error if it is refused.
    ///
    /// The progress callback gets the stage `scan`, with the motives done and a total of 0. While one motive has all the
    /// threads, or the scan is in parts, it also gets the stage `places`. In parts, those counts are estimates.
    ///
    /// # Errors
    /// If reading or writing fails, or the scan is cancelled. CSV or an array that is damaged is refused after the records
    /// of the items before the damage.
    pub fn run<'a>(&self, input: impl Into<Motives<'a>>, mut output: impl Write, format: Format) -> Result<Summary> {
        let layout = self.layout(format);
        output.write_all(layout.header().as_bytes())?;
        let summary = self.write_rest(self.items(input.into())?, &mut output, layout, Summary::default())?;
        output.write_all(layout.footer().as_bytes())?;
        Ok(summary)
    }

    /// Like [`run`](Self::run), but hands the records to `visit`.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn for_each<'a>(&self, input: impl Into<Motives<'a>>, mut visit: impl FnMut(Record)) -> Result<Summary> {
        self.batches(self.items(input.into())?, Summary::default(), Ok, |record| {
            record.into_iter().for_each(&mut visit);
            Ok(())
        })
    }

    pub(super) fn items<'a>(&self, input: Motives<'a>) -> Result<Items<'a>> {
        Ok(Items::new(input.open(self.places.field.constants(), &self.variables)?, self.parts))
    }

    pub(super) fn write_rest(
        &self,
        items: Items,
        output: impl Write,
        layout: Layout,
        summary: Summary,
    ) -> Result<Summary> {
        let mut output = BufWriter::with_capacity(WRITE_BYTES, output);
        let write = |encoded: Option<Vec<u8>>| match encoded {
            Some(bytes) => Ok(output.write_all(&bytes)?),
            None => Ok(output.flush()?),
        };
        self.batches(items, summary, |record| layout.encode(&record), write)
    }

    /// Hands `deliver` what `finish` makes of each record, and `None` at the end of each batch.
    fn batches<T: Send>(
        &self,
        mut items: Items,
        mut summary: Summary,
        finish: impl Fn(Record) -> Result<T> + Sync,
        mut deliver: impl FnMut(Option<T>) -> Result<()>,
    ) -> Result<Summary> {
        let threads = self.options.thread_count()?;
        let quiet = self.options.quiet();
        let judged = |record: Record| Ok((Verdict::of(&record), finish(record)?));
        let per_record = self.places.about_count() / self.parts.unwrap_or(1) as f64;
        let most = ((SCAN_BATCH_REPORTS as f64 / per_record) as usize).max(4 * threads);
        // A motive with many places fills the threads itself, and shows its progress.
        let most = if per_record > SCAN_BATCH_REPORTS as f64 { 1 } else { most };
        let mut size = threads.min(most);
        loop {
            self.options.monitor.report("scan", summary.motives as usize, 0)?;
            let started = Instant::now();
            let batch = items.next_batch(size)?;
            if batch.is_empty() {
                return deliver(None).map(|()| summary);
            }
            let progress = self.progress_by_place(&batch)?;
            let work = |item: &Item, options: &Options| judged(self.record_within_memory(item, options, &progress)?);
            let mut ended_line = 0;
            let mut count = |item: &Item, outcome: Result<(Verdict, T)>| {
                if item.line == ended_line {
                    return Ok(());
                }
                let (verdict, output) =
                    outcome.or_else(|error| judged(self.refused(item, self.part_of(item), error)?))?;
                if verdict.ends_line {
                    ended_line = item.line;
                    items.end_line(item.line);
                }
                summary.count(verdict);
                memory::unmetered(|| deliver(Some(output)))
            };
            quiet.metered(|| {
                // Otherwise each thread would make the places for itself. If they do not fit, each record says so.
                if self.parts.is_none() && threads > 1 {
                    memory::within_memory(|| self.kept_places())?;
                }
                side_by_side(&batch, &quiet, &work, &mut count)
            })?;
            memory::unmetered(|| deliver(None))?;
            size =
                most.min(if started.elapsed() < SCAN_BATCH_TIME { 2 * size } else { (size - size / 4).max(threads) });
        }
    }

    /// Reports where a scan in parts stands. The result is what the records of the batch report their places to.
    fn progress_by_place(&self, batch: &[Item]) -> Result<Monitor> {
        let monitor = &self.options.monitor;
        if self.parts.is_some() {
            monitor.report(
                "places",
                self.places.about_count_before(batch[0].part) as usize,
                self.places.about_count() as usize,
            )?;
        }
        Ok(if self.parts.is_none() && batch.len() == 1 { monitor.clone() } else { monitor.without_progress() })
    }
}
