//! A list of motives that is read while it is worked on, so that the share that was read tells the time left.

use crate::arguments::open;
use crate::failure::{Failure, Outcome};
use crate::progress::{Reporter, Status};
use std::io::{BufReader, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;
use tmotive::Options;

pub struct List {
    input: BufReader<Box<dyn Read>>,
    position: Position,
}

/// How much of a list has been read.
#[derive(Clone, Default)]
pub struct Position {
    read: Arc<AtomicU64>,
    /// The bytes of a file, and 0 for a stream.
    total: u64,
}

impl List {
    pub fn open(path: &str) -> Outcome<Self> {
        let file = std::fs::metadata(path).ok().filter(|metadata| path != "-" && metadata.is_file());
        let position = Position { read: Arc::default(), total: file.map_or(0, |file| file.len()) };
        Ok(Self { input: BufReader::new(open(path)?), position })
    }

    pub fn position(&self) -> Position {
        self.position.clone()
    }
}

impl Position {
    /// Makes a scan of the list report its progress.
    pub fn watch(self, options: Options, reporter: Reporter) -> Options {
        let Self { read, total } = self;
        let started = Instant::now();
        let motives = AtomicU64::new(0);
        options.on_progress(move |progress| {
            if progress.stage == "places" {
                let message = format!("motive {}, {} places", motives.load(Relaxed) + 1, progress.done);
                return reporter.report(Status { message, ..progress.into() });
            }
            motives.store(progress.done, Relaxed);
            if progress.done > 0 {
                let rate = progress.done as f64 / started.elapsed().as_secs_f64();
                let message = format!("{} motives, {rate:.0}/s", progress.done);
                reporter.report(Status::at_even_pace(message, read.load(Relaxed), total, started.elapsed()));
            }
        })
    }
}

impl Read for List {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        // Small reads keep the count near the work, also when few lines take long.
        let len = buffer.len().min(256);
        let count = self.input.read(&mut buffer[..len])?;
        self.position.read.fetch_add(count as u64, Relaxed);
        Ok(count)
    }
}

/// The outcome of `--strict`, for a list of which `errors` lines were refused.
pub fn check_refusals(is_strict: bool, errors: u64) -> Outcome {
    if is_strict && errors > 0 { Err(Failure::refused(format!("lines that were refused: {errors}"))) } else { Ok(()) }
}
