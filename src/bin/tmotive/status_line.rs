//! The last line of the terminal, which shows the progress. Whatever else is written clears it first.

use std::io::Write;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The characters that the line has now.
static SHOWN: Mutex<usize> = Mutex::new(0);

/// Clears the line, and keeps it clear while the result lives.
pub fn cleared() -> MutexGuard<'static, usize> {
    let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if *shown > 0 {
        // Spaces do that on every terminal, also on one that knows no escape codes.
        let _ = std::io::stderr().write_all(format!("\r{}\r", " ".repeat(std::mem::take(&mut *shown))).as_bytes());
    }
    shown
}

/// Shows the two texts, with a bar between them if the share that is done is known.
pub fn show(before: &str, share: Option<f64>, after: &str) {
    // A line that fills the width would wrap, and could not be cleared.
    let width = terminal_size::terminal_size_of(std::io::stderr())
        .map_or(80, |(width, _)| usize::from(width.0))
        .saturating_sub(1);
    let middle = share.map_or(String::new(), |share| {
        let len = width.saturating_sub(before.chars().count() + after.chars().count() + " 100%  ".len());
        let filled = (share * len as f64) as usize;
        format!("{}{} {:.0}% ", "█".repeat(filled), "░".repeat(len - filled), (100.0 * share).floor())
    });
    let text: String = format!("{before} {middle}{after}").chars().take(width).collect();
    let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
    *shown = text.chars().count().max(*shown).min(width);
    let _ = std::io::stderr().write_all(format!("\r{text:shown$}", shown = *shown).as_bytes());
}

/// Writes a line to standard error.
pub fn say(text: impl std::fmt::Display) -> std::io::Result<()> {
    let _clear = cleared();
    writeln!(std::io::stderr(), "{text}")
}

/// A stream that may go to the same terminal.
pub struct Beside<W>(pub W);

impl<W: Write> Write for Beside<W> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        let _clear = cleared();
        self.0.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.0.flush()
    }
}
