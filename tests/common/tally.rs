//! Counts which method really ran. One that is asked for may not apply, and a series may be 1 at its precision without a step.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use tmotive::Options;

/// It prints its counts when it is dropped, which `--nocapture` shows.
pub struct Tally {
    title: &'static str,
    counts: Mutex<BTreeMap<(&'static str, &'static str), u64>>,
}

impl Tally {
    pub fn new(title: &'static str) -> Self {
        Self { title, counts: Mutex::default() }
    }

    pub fn count(&self, asked: &'static str, ran: &'static str) {
        *self.counts.lock().unwrap().entry((asked, ran)).or_default() += 1;
    }

    /// Runs a job, and counts it by the stages that it reports.
    pub fn run<T>(&self, asked: &'static str, options: Options, job: impl FnOnce(&Options) -> T) -> T {
        let stages = Arc::new(AtomicU8::new(0));
        let seen = stages.clone();
        let result = job(&options.on_progress(move |progress| {
            seen.fetch_or(
                u8::from(progress.stage == "trace matrix") + 2 * u8::from(progress.stage == "recurrence"),
                Relaxed,
            );
        }));
        self.count(asked, ["neither", "matrix", "recurrence", "both"][usize::from(stages.load(Relaxed))]);
        result
    }

    /// Fails unless this method alone ran in most of the jobs that asked so. A few seeds are too few to tell.
    pub fn require(&self, asked: &str, method: &str) {
        let counts = self.counts.lock().unwrap().clone();
        let all: u64 = counts.iter().filter(|((of, _), _)| *of == asked).map(|(_, count)| count).sum();
        let ran = counts.get(&(asked, method)).copied().unwrap_or(0);
        assert!(all > 0 && (all < 100 || 2 * ran > all), "{asked}: {method} ran in {ran} of {all} jobs");
    }
}

impl Drop for Tally {
    fn drop(&mut self) {
        for ((asked, ran), count) in self.counts.get_mut().unwrap().iter() {
            println!("{} | {asked} | {ran} | {count}", self.title);
        }
    }
}
