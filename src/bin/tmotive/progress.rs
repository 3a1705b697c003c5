//! A progress bar on a terminal, for work that turns out to be long.

use indicatif::{ProgressBar, ProgressStyle};
use std::io::IsTerminal;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// Work that ends sooner shows no bar.
const DELAY: Duration = Duration::from_millis(300);

/// Clears its bar when it is dropped.
pub struct Bar(Arc<OnceLock<ProgressBar>>);

impl Bar {
    pub fn new() -> Self {
        Self(Arc::default())
    }

    /// A function that shows a message and a position. A total of 0 is unknown.
    pub fn updater(&self) -> impl Fn(&dyn Fn() -> String, u64, u64) + Send + Sync + 'static + use<> {
        let bar = self.0.clone();
        let started = Instant::now();
        let visible = std::io::stderr().is_terminal();
        move |message, done, total| {
            if visible && started.elapsed() > DELAY {
                let template = if total == 0 {
                    "{spinner} {msg} [{elapsed}]"
                } else {
                    "{msg} {wide_bar} {percent}% [{elapsed}, {eta} left]"
                };
                let style = || ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
                let bar =
                    bar.get_or_init(|| ProgressBar::new(total).with_style(style()).with_elapsed(started.elapsed()));
                bar.set_length(total);
                bar.set_message(message());
                bar.set_position(done);
            }
        }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.0.get().map(ProgressBar::finish_and_clear);
    }
}
