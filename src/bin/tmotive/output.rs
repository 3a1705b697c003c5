//! Writing results.

use crate::arguments::{Common, Printing};
use crate::failure::{Failure, Outcome};
use same_file::Handle;
use serde_json::ser::{CompactFormatter, Formatter, Serializer};
use std::fmt::Display;
use std::io::{BufWriter, ErrorKind, IsTerminal, Write};
use std::path::Path;
use tmotive::{Latex, Place};

/// On a terminal, a result of more bytes than this is abridged: about two screens.
const LONG_BYTES: usize = 6000;
/// The terms that are left of each of its sums.
const SHOWN_TERMS: usize = 12;

pub fn line(text: impl Display) -> Outcome {
    let mut output = BufWriter::new(std::io::stdout().lock());
    Ok(writeln!(output, "{text}").and_then(|()| output.flush())?)
}

pub fn json(value: &impl serde::Serialize) -> Outcome {
    let mut output = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    value.serialize(&mut Serializer::with_formatter(&mut output, ShortCodes)).map_err(std::io::Error::from)?;
    Ok(writeln!(output).and_then(|()| output.flush())?)
}

/// Compact JSON. A long series is mostly codes of one or two figures, which are written without a general conversion.
struct ShortCodes;

impl Formatter for ShortCodes {
    #[inline]
    fn write_u64<W: ?Sized + Write>(&mut self, writer: &mut W, code: u64) -> std::io::Result<()> {
        match code {
            0..10 => writer.write_all(&[b'0' + code as u8]),
            10..100 => writer.write_all(&[b'0' + code as u8 / 10, b'0' + code as u8 % 10]),
            _ => CompactFormatter.write_u64(writer, code),
        }
    }
}

/// A result that can be printed in every form.
pub trait Printable: Display + Latex {
    fn print_json(&self) -> Outcome;
}

impl<T: serde::Serialize + Display + Latex> Printable for T {
    fn print_json(&self) -> Outcome {
        json(self)
    }
}

pub fn result(value: &dyn Printable, common: &Common) -> Outcome {
    framed(value, ["", ""], common, false)
}

/// A result with series in it, followed by what their letters mean.
pub fn with_legend(value: &dyn Printable, place: &Place, printing: &Printing) -> Outcome {
    let legend =
        if printing.common.latex { place.latex_legend(printing.v_adic) } else { place.legend(printing.v_adic) };
    with_own_legend(value, &legend, &printing.common, printing.v_adic)
}

/// A result, followed by any legend.
pub fn with_own_legend(value: &dyn Printable, legend: &str, common: &Common, v_adic: bool) -> Outcome {
    let joint = if common.latex { r"\quad \text{where }" } else { "where" };
    framed(value, ["", &format!("\n{joint} {legend}")], common, v_adic)
}

/// A result between two texts, which JSON does without. On a terminal a long one is abridged.
pub fn framed(value: &dyn Printable, [before, after]: [&str; 2], common: &Common, v_adic: bool) -> Outcome {
    if common.json {
        return value.print_json();
    }
    let shown = std::fmt::from_fn(|f| if common.latex { value.fmt_latex(f) } else { value.fmt(f) });
    if !common.full && std::io::stdout().is_terminal() && is_long(value) {
        let short = if v_adic { format!("{shown:#.SHOWN_TERMS$}") } else { format!("{shown:.SHOWN_TERMS$}") };
        line(format_args!("{before}{short}{after}"))?;
        if short.contains("...") || short.contains(r"\cdots") {
            let _ = writeln!(
                std::io::stderr(),
                "note: the dots hide digits. For all of them add --full, or write to a file or a pipe"
            );
        }
        return Ok(());
    }
    if v_adic { line(format_args!("{before}{shown:#}{after}")) } else { line(format_args!("{before}{shown}{after}")) }
}

/// It stops printing as soon as that is clear.
fn is_long(value: &dyn Display) -> bool {
    write!(&mut [0; LONG_BYTES][..], "{value}").is_err()
}

/// Replaces a file as a whole, so that a failure or Ctrl-C leaves the old one. A stream is added to.
pub fn file(path: &Path, contents: &str) -> Outcome {
    write_file(path, contents.as_bytes()).map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::fault(format!("cannot write {}: {error}", path.display())),
    })
}

fn write_file(path: &Path, contents: &[u8]) -> std::io::Result<()> {
    // Through the stream itself, since what is printed later must come after it.
    if is_same_file(path, Handle::stdout()) {
        let mut stdout = std::io::stdout().lock();
        return stdout.write_all(contents).and_then(|()| stdout.flush());
    }
    if is_same_file(path, Handle::stderr()) {
        return std::io::stderr().write_all(contents);
    }
    tmotive::write_whole(path, contents)
}

/// Whether `path` is a regular file, and the one behind `other`.
pub fn is_same_file(path: &Path, other: std::io::Result<Handle>) -> bool {
    path.is_file() && matches!((Handle::from_path(path), other), (Ok(a), Ok(b)) if a == b)
}

/// Warns if the name of a file promises another format than the one that it gets.
pub fn check_extension(path: &Path, format: &str) {
    const KNOWN: [&str; 8] = ["csv", "json", "svg", "png", "pdf", "jpg", "jpeg", "eps"];
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase().replace("jsonl", "json");
    if KNOWN.contains(&extension.as_str()) && extension != format {
        crate::failure::warning(format_args!(
            "{} gets {}, whatever its name says",
            path.display(),
            format.to_uppercase()
        ));
    }
}

/// The items, with `joint` between them.
pub fn write_joined<T>(
    f: &mut std::fmt::Formatter<'_>,
    items: &[T],
    joint: &str,
    write: impl Fn(&T, &mut std::fmt::Formatter<'_>) -> std::fmt::Result,
) -> std::fmt::Result {
    for (i, item) in items.iter().enumerate() {
        f.write_str(if i == 0 { "" } else { joint })?;
        write(item, f)?;
    }
    Ok(())
}

/// Integers, with commas between them.
pub fn listed(integers: &[i64]) -> String {
    integers.iter().map(i64::to_string).collect::<Vec<_>>().join(", ")
}
