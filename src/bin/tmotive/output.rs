//! Writing results.

use crate::arguments::Printing;
use crate::failure::{Failure, Outcome};
use std::fmt::Display;
use std::io::{BufWriter, Write};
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

/// Replaces a file as a whole, so that a failure or Ctrl-C leaves the old one.
pub fn file(path: &Path, contents: &str) -> Outcome {
    let write = || {
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        if target.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return std::fs::write(target, contents);
        }
        let draft = target.with_added_extension(format!("{}.part", std::process::id()));
        std::fs::write(&draft, contents)
            .and_then(|()| std::fs::rename(&draft, target))
            .inspect_err(|_| drop(std::fs::remove_file(&draft)))
    };
    write().map_err(|error| Failure::fault(format!("cannot write {}: {error}", path.display())))
}
