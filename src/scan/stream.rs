//! Runs a scan over a stream: in order, across threads, and in bounded memory.

use super::record::Verdict;
use super::{Format, Record, Scan, Summary, expression};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::options::Options;
use crate::text::Lines;
use rayon::prelude::*;
use std::io::{Read, Write};
use std::time::{Duration, Instant};

/// Batches grow until they take this long, so that threads seldom wait and a killed scan loses little.
const BATCH_TIME: Duration = Duration::from_millis(250);
const MAX_BATCH_REPORTS: usize = 1 << 13;
const MAX_BATCH_BYTES: usize = 4 << 20;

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

    fn batches<T: Send>(
        &self,
        mut items: Items,
        mut summary: Summary,
        finish: impl Fn(Record) -> Result<T> + Sync,
        mut deliver: impl FnMut(Vec<T>) -> Result<()>,
    ) -> Result<Summary> {
        let threads = self.options.in_pool(Ok)?;
        let monitor = Monitor { callback: None, cancel: self.options.monitor.cancel.clone() };
        let alone = Options { monitor, ..self.options.clone() };
        let shared =
            Options { threads: 1, max_memory: alone.max_memory.map(|bytes| bytes / threads as u64), ..alone.clone() };
        let mut size = threads;
        loop {
            self.options.monitor.report("scan", summary.motives as usize, 0)?;
            let (mut batch, mut bytes, started) = (Vec::new(), 0, Instant::now());
            while batch.len() < size
                && bytes < MAX_BATCH_BYTES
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
                Ok((Verdict::of(&record), finish(record)?))
            };
            let mut results: Vec<(Verdict, T)> = self.options.in_pool(|threads| match &batch[..] {
                [single] => Ok(vec![work(single, &alone)?]),
                _ if threads == 1 => batch.iter().map(|item| work(item, &alone)).collect(),
                _ => batch.par_iter().with_max_len(4).map(|item| work(item, &shared)).collect(),
            })?;
            for (item, result) in batch.iter().zip(&mut results) {
                // A share of the memory may have been too little, and no result may depend on the threads.
                if matches!(result.0, Verdict::Error) && shared.max_memory != alone.max_memory {
                    *result = work(item, &alone)?;
                }
                summary.count(item.0, result.0);
            }
            deliver(results.into_iter().map(|result| result.1).collect())?;
            let most = (MAX_BATCH_REPORTS / self.places.len()).max(4 * threads);
            size = if started.elapsed() < BATCH_TIME { most.min(2 * size) } else { (size - size / 4).max(threads) };
        }
    }
}
