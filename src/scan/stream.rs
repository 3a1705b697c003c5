//! Runs a scan over a stream: in order, across threads, and in bounded memory.

use super::format::Layout;
use super::summary::Verdict;
use super::{Format, Record, Scan, Summary};
use crate::error::{Error, Result};
use crate::options::Options;
use crate::resources::monitor::Monitor;
use crate::resources::parallel;
use crate::text::list::List;
use crate::tuning::{SCAN_BATCH_BYTES, SCAN_BATCH_REPORTS, SCAN_BATCH_TIME};
use std::io::{Read, Write};
use std::sync::Arc;
use std::time::Instant;

/// What one record is made from.
#[derive(Clone)]
pub(super) struct Item {
    pub line: u64,
    pub text: Arc<str>,
    pub part: u64,
}

/// The items of the input, each with all its parts.
pub(super) struct Items<'a> {
    pub list: List<'a>,
    parts: u64,
    /// The next item, if it is of a line that was read.
    pending: Option<Item>,
    /// Why the input can be read no further. The items before that are worked on first.
    pub failure: Option<Error>,
}

impl<'a> Items<'a> {
    pub fn new(list: List<'a>, parts: Option<u64>) -> Self {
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
                Ok(next) => {
                    self.pending = next.map(|listed| Item { line: listed.number, text: listed.text.into(), part: 0 })
                }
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
    /// and an array of strings in JSON or Python, are read too. Every item gives a record, with its error if it is refused.
    ///
    /// The progress callback gets the stage `scan`, with the motives done and a total of 0. While one motive has all the
    /// threads, or the scan is in parts, it also gets the stage `places`. In parts, those counts are estimates.
    ///
    /// # Errors
    /// If reading or writing fails, or the scan is cancelled. CSV or an array that is damaged is refused after the records
    /// of the items before the damage.
    pub fn run(&self, input: impl Read, mut output: impl Write, format: Format) -> Result<Summary> {
        let layout = Layout::new(format, self.settings.values);
        output.write_all(layout.header().as_bytes())?;
        self.write_rest(self.items(input)?, output, layout, Summary::default())
    }

    /// Like [`run`](Self::run), but hands the records to `visit`.
    ///
    /// # Errors
    /// As [`run`](Self::run).
    pub fn for_each(&self, input: impl Read, mut visit: impl FnMut(Record)) -> Result<Summary> {
        self.batches(self.items(input)?, Summary::default(), Ok, |records| {
            records.into_iter().for_each(&mut visit);
            Ok(())
        })
    }

    pub(super) fn items<'a>(&self, input: impl Read + 'a) -> Result<Items<'a>> {
        Ok(Items::new(List::of_motives(input, self.places.field.constants(), &self.variables)?, self.parts))
    }

    pub(super) fn write_rest(
        &self,
        items: Items,
        mut output: impl Write,
        layout: Layout,
        summary: Summary,
    ) -> Result<Summary> {
        let write = |encoded: Vec<Vec<u8>>| Ok(output.write_all(&encoded.concat()).and_then(|()| output.flush())?);
        self.batches(items, summary, |record| layout.encode(&record), write)
    }

    fn batches<T: Send>(
        &self,
        mut items: Items,
        mut summary: Summary,
        finish: impl Fn(Record) -> Result<T> + Sync,
        mut deliver: impl FnMut(Vec<T>) -> Result<()>,
    ) -> Result<Summary> {
        let threads = self.options.thread_count()?;
        let alone = self.options.quiet();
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
                return deliver(Vec::new()).map(|()| summary);
            }
            let progress = self.progress_by_place(&batch)?;
            let work = |item: &Item, options: &Options| {
                let record = self.record(item.line, &item.text, item.part, options, &progress)?;
                if record.is_refused_for_memory() && options.max_memory != alone.max_memory {
                    return Ok(None);
                }
                Ok(Some((Verdict::of(&record), finish(record)?)))
            };
            let results = if threads == 1 || batch.len() == 1 {
                batch.iter().map(|item| work(item, &alone)).collect::<Result<Vec<_>>>()?
            } else {
                // Otherwise each thread would make the places for itself.
                if self.parts.is_none() {
                    self.kept_places();
                }
                let shared = alone.share_of(threads);
                let step = |i: usize| work(&batch[i], &shared);
                self.options.in_pool(threads, || parallel::map_indices(batch.len(), &step).into_iter().collect())?
            };
            let mut finished = Vec::with_capacity(batch.len());
            let mut ended_line = 0;
            for (item, result) in batch.iter().zip(results) {
                if item.line == ended_line {
                    continue;
                }
                // What a share of the memory was too little for gets all of it, so that the threads decide nothing.
                let result = if result.is_some() { result } else { work(item, &alone)? };
                let (verdict, output) = result.expect("a job that is alone has a record");
                if verdict.ends_line {
                    ended_line = item.line;
                    items.end_line(item.line);
                }
                summary.count(verdict);
                finished.push(output);
            }
            deliver(finished)?;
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
