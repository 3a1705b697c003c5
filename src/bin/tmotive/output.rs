//! Writing results.

use crate::arguments::Printing;
use crate::failure::{Failure, Outcome};
use crate::replace::{Draft, link_chain};
use same_file::Handle;
use std::fmt::Display;
use std::fs::File;
use std::io::{BufWriter, ErrorKind, Write};
use std::path::Path;
use tmotive::Place;

pub fn line(text: impl Display) -> Outcome {
    let mut output = BufWriter::new(std::io::stdout().lock());
    Ok(writeln!(output, "{text}").and_then(|()| output.flush())?)
}

pub fn json(value: &impl serde::Serialize) -> Outcome {
    let mut output = BufWriter::new(std::io::stdout().lock());
    serde_json::to_writer(&mut output, value).map_err(std::io::Error::from)?;
    Ok(writeln!(output).and_then(|()| output.flush())?)
}

pub fn result(value: &(impl serde::Serialize + Display), as_json: bool) -> Outcome {
    if as_json { json(value) } else { line(value) }
}

/// A result with series in it, followed by what their letters mean.
pub fn with_legend(value: &(impl serde::Serialize + Display), place: &Place, printing: &Printing) -> Outcome {
    match (printing.common.json, printing.v_adic) {
        (true, _) => json(value),
        (_, true) => line(format_args!("{value:#}\nwhere {}", place.legend(true))),
        _ => line(format_args!("{value}\nwhere {}", place.legend(false))),
    }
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
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) || names_a_descriptor(path) {
        return File::options().append(true).open(path)?.write_all(contents);
    }
    match Draft::new(path) {
        Ok(mut draft) => draft.file.write_all(contents).and_then(|()| draft.commit()),
        // The file may be writable in a folder that is not.
        Err(error) if error.kind() == ErrorKind::PermissionDenied && path.is_file() => std::fs::write(path, contents),
        Err(error) => Err(error),
    }
}

/// Whether `path` is a regular file, and the one behind `other`.
pub fn is_same_file(path: &Path, other: std::io::Result<Handle>) -> bool {
    path.is_file() && matches!((Handle::from_path(path), other), (Ok(a), Ok(b)) if a == b)
}

/// Whether the path leads through `/dev/fd/N` or `/proc/PID/fd/N`, to a file that the shell has opened.
fn names_a_descriptor(path: &Path) -> bool {
    let mut folders = link_chain(path).into_iter().filter_map(|link| link.parent()?.canonicalize().ok());
    folders.any(|folder| folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev")))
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
