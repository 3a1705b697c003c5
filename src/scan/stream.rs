//! Runs a scan over a stream: in order, across threads, and in bounded memory.

use super::record::Verdict;
use super::search::expression;
use super::{Format, Record, Scan, Summary};
use crate::error::Result;
use crate::memory;
use crate::options::Options;
use crate::text::Lines;
use crate::tuning::{SCAN_BATCH_BYTES, SCAN_BATCH_REPORTS, SCAN_BATCH_TIME};
use rayon::prelude::*;
use std::io::{Read, Write};
use std::time::Instant;

/// The number of a line, and its text.
pub(super) type Item = (u64, String);

/// The lines of the input that hold a motive.
pub(super) struct Items<'a> {
    lines: Lines<'a>,
    number: u64,
    pending: Option<Item>,
}

impl<'a> Items<'a> {
    pub fn new(input: impl Read + 'a) -> Result<Self> {
        Ok(Self { lines: Lines::new(input)?, number: 0, pending: None })
    }

    pub fn put_back(&mut self, item: Option<Item>) {
        self.pending = item;
    }

    pub fn next_item(&mut self) -> Result<Option<Item>> {
        if self.pending.is_some() {
            return Ok(self.pending.take());
        }
        while let Some(line) = self.lines.next_line()? {
            self.number += 1;
            if expression(&line).is_some() {
                return Ok(Some((self.number, line)));
            }
        }
        Ok(None)
    }
}

impl Scan {
    /// Reads one motive a line, in UTF-8 or UTF-16, and writes the records in that order.
    ///
    /// The progress callback gets the stage `scan`, with the motives done and a total of 0.
    ///
    /// # Errors
    /// If reading or writing fails, or the scan is cancelled.
    pub fn run(&self, input: impl Read, mut output: impl Write, format: Format) -> Result<Summary> {
        output.write_all(format.header().as_bytes())?;
        self.write_rest(Items::new(input)?, output, format, Summary::default())
    }

    /// Like [`run`](Self::run), but hands the records to `visit`.
    ///
    /// # Errors
    /// As that.
    pub fn for_each(&self, input: impl Read, mut visit: impl FnMut(Record)) -> Result<Summary> {
        self.batches(Items::new(input)?, Summary::default(), Ok, |records| {
            records.into_iter().for_each(&mut visit);
            Ok(())
        })
    }

    pub(super) fn write_rest(
        &self,
        items: Items,
        mut output: impl Write,
        format: Format,
        summary: Summary,
    ) -> Result<Summary> {
        let write = |encoded: Vec<Vec<u8>>| Ok(output.write_all(&encoded.concat()).and_then(|()| output.flush())?);
        self.batches(items, summary, |record| format.encode(&record), write)
    }

    /// The options for one motive, whose stages are not those of the scan.
    pub(super) fn quiet_options(&self) -> Options {
        Options { monitor: self.options.monitor.without_progress(), ..self.options.clone() }
    }

    fn batches<T: Send>(
        &self,
        mut items: Items,
        mut summary: Summary,
        finish: impl Fn(Record) -> Result<T> + Sync,
        mut deliver: impl FnMut(Vec<T>) -> Result<()>,
    ) -> Result<Summary> {
        let threads = self.options.in_pool(Ok)?;
        let alone = self.quiet_options();
        let mut size = threads;
        loop {
            self.options.monitor.report("scan", summary.motives as usize, 0)?;
            let mut batch = Vec::new();
            let mut bytes = 0;
            let started = Instant::now();
            while batch.len() < size
                && bytes < SCAN_BATCH_BYTES
                && let Some(item) = items.next_item()?
            {
                bytes += item.1.len();
                batch.push(item);
            }
            if batch.is_empty() {
                return deliver(Vec::new()).map(|()| summary);
            }
            let work = |(line, text): &Item, options: &Options| {
                let record = self.record(*line, text, options)?;
                if record.is_refused_for_memory() && options.max_memory != alone.max_memory {
                    return Ok(None);
                }
                Ok(Some((Verdict::of(&record), finish(record)?)))
            };
            let results: Vec<Option<(Verdict, T)>> = self.options.in_pool(|threads| {
                if threads == 1 || batch.len() == 1 {
                    return batch.iter().map(|item| work(item, &alone)).collect();
                }
                let share = alone.max_memory.unwrap_or_else(memory::available) / threads as u64;
                let shared = alone.clone().threads(1).max_memory(share);
                batch.par_iter().with_max_len(4).map(|item| work(item, &shared)).collect()
            })?;
            let mut finished = Vec::with_capacity(batch.len());
            for (item, result) in batch.iter().zip(results) {
                // What a share of the memory was too little for gets all of it, so that the threads decide nothing.
                let result = if result.is_some() { result } else { work(item, &alone)? };
                let (verdict, output) = result.expect("a job that is alone has a record");
                summary.count(item.0, verdict);
                finished.push(output);
            }
            deliver(finished)?;
            let most = (SCAN_BATCH_REPORTS / self.places.len()).max(4 * threads);
            size =
                if started.elapsed() < SCAN_BATCH_TIME { most.min(2 * size) } else { (size - size / 4).max(threads) };
        }
    }
}
