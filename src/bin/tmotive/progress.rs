//! Says how long work will take: by a bar on a terminal, and by a rare line anywhere else.

use crate::status_line;
use std::io::{IsTerminal, Write};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use tmotive::{Options, Progress};

/// The bar is drawn this often, whether or not the work reports. Work that ends sooner shows none.
const TICK: Duration = Duration::from_millis(300);
/// Without a bar, work that takes this long in all gets a line.
const LONG: Duration = Duration::from_secs(45);

/// Where the work stands. A total of 0 is unknown.
#[derive(Clone, Default)]
pub struct Status {
    pub message: String,
    pub done: u64,
    pub total: u64,
    pub remaining: Option<Duration>,
}

impl From<Progress> for Status {
    fn from(progress: Progress) -> Self {
        Self {
            message: progress.stage.into(),
            done: progress.done,
            total: progress.total,
            remaining: progress.remaining,
        }
    }
}

impl Status {
    /// For steps of about equal cost, which have taken `elapsed` so far.
    pub fn at_even_pace(message: String, done: u64, total: u64, elapsed: Duration) -> Self {
        let is_known = (1..total).contains(&done) && elapsed >= Duration::from_secs(1);
        let seconds = || elapsed.as_secs_f64() * (total - done) as f64 / done as f64;
        Self {
            message,
            done,
            total,
            remaining: is_known.then(seconds).and_then(|s| Duration::try_from_secs_f64(s).ok()),
        }
    }
}

/// Whole units, rounded up. `None` below a second, which is not worth a promise.
fn time_left(remaining: Duration) -> Option<String> {
    let units = [(31_557_600, "years"), (86_400, "days"), (3600, "h"), (60, "min")];
    let seconds = remaining.as_secs();
    let (length, name) = units.into_iter().find(|(length, _)| seconds >= 2 * length).unwrap_or((1, "s"));
    (seconds > 0).then(|| format!("about {} {name} left", seconds.div_ceil(length)))
}

struct State {
    status: Status,
    started: Instant,
    reported: Instant,
    /// The time after the start before which no further line is due. `None` while there is a bar.
    next_line: Option<Duration>,
}

impl State {
    /// The line that is due at this time after the start, if any. One follows only when the last has proved wrong.
    fn line(&mut self, elapsed: Duration) -> Option<String> {
        let end = elapsed.saturating_add(self.status.remaining.unwrap_or_default());
        if elapsed < self.next_line? || end < LONG {
            return None;
        }
        let left = self.status.remaining.and_then(time_left);
        self.next_line = Some(end.saturating_add(end / 2));
        Some(format!(
            "note: {}, {}",
            self.status.message,
            left.as_deref().unwrap_or("and the time left is not known yet")
        ))
    }

    fn draw(&self) {
        let Status { message, done, total, remaining } = &self.status;
        let remaining = remaining.map(|remaining| remaining.saturating_sub(self.reported.elapsed()));
        let left = remaining.and_then(time_left).map_or(String::new(), |left| format!(", {left}"));
        let share = (*total > 0).then(|| (*done as f64 / *total as f64).min(1.0));
        status_line::show(message, share, &format!("[{} s{left}]", self.started.elapsed().as_secs()));
    }
}

/// What the work reports to, from any thread.
#[derive(Clone)]
pub struct Reporter(Arc<Mutex<State>>);

impl Reporter {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn report(&self, status: Status) {
        let mut state = self.state();
        state.status = status;
        state.reported = Instant::now();
        let elapsed = state.reported - state.started;
        if let Some(line) = state.line(elapsed) {
            let _ = writeln!(std::io::stderr(), "{line}");
        }
    }

    /// Makes the jobs with these options report here.
    pub fn watch(self, options: Options) -> Options {
        options.on_progress(move |progress| self.report(progress.into()))
    }
}

/// Shows the progress until it is dropped, and then leaves no bar behind.
pub struct Display {
    pub reporter: Reporter,
    /// The thread that draws the bar, which ends with the sender.
    clock: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Display {
    pub fn new(message: &str) -> Self {
        let mut display = Self::without_bar();
        display.reporter.state().status.message = message.into();
        if std::io::stderr().is_terminal() {
            let (sender, receiver) = channel();
            let reporter = display.reporter.clone();
            let draw = move || {
                while receiver.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    reporter.state().draw();
                }
                drop(status_line::cleared());
            };
            // Without a thread there are still the lines.
            if let Ok(thread) = std::thread::Builder::new().stack_size(1 << 16).spawn(draw) {
                display.reporter.state().next_line = None;
                display.clock = Some((sender, thread));
            }
        }
        display
    }

    /// For work that prints as it goes, which would tear a bar on the same terminal.
    pub fn beside_output(message: &str) -> Self {
        if std::io::stdout().is_terminal() { Self::without_bar() } else { Self::new(message) }
    }

    fn without_bar() -> Self {
        let started = Instant::now();
        let state = State { status: Status::default(), started, reported: started, next_line: Some(Duration::ZERO) };
        Self { reporter: Reporter(Arc::new(Mutex::new(state))), clock: None }
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.clock.take() {
            drop(sender);
            let _ = thread.join();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_work_gets_a_line_and_another_only_when_that_proves_wrong() {
        let display = Display::without_bar();
        let line = |elapsed, remaining: Option<u64>| {
            let mut state = display.reporter.state();
            state.status =
                Status { message: "work".into(), done: 1, total: 9, remaining: remaining.map(Duration::from_secs) };
            state.line(Duration::from_secs(elapsed))
        };
        assert_eq!(line(1, None), None);
        assert_eq!(line(2, Some(10)), None);
        assert_eq!(line(3, Some(197)).unwrap(), "note: work, about 4 min left");
        assert_eq!(line(250, Some(30)), None);
        assert_eq!(line(301, Some(0)).unwrap(), "note: work, and the time left is not known yet");
    }

    #[test]
    fn no_time_is_promised_before_there_is_a_pace_or_after_the_last_step() {
        let remaining = |done, total, seconds| {
            Status::at_even_pace(String::new(), done, total, Duration::from_secs(seconds)).remaining.and_then(time_left)
        };
        assert_eq!(
            [remaining(0, 9, 5), remaining(3, 9, 0), remaining(9, 9, 5), remaining(3, 0, 5)],
            [const { None }; 4]
        );
        assert_eq!(remaining(3, 9, 5).unwrap(), "about 10 s left");
    }
}
