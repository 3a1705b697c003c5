//! Scans into a file that a later run continues.

use super::stream::{Item, Items};
use super::{Format, Scan, Summary, label};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::limits::MAX_EXPRESSION_BYTES;
use std::fs::{File, TryLockError};
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

/// No record is longer: JSON writes a byte of its motive in at most six.
const MAX_RECORD_BYTES: u64 = 8 * MAX_EXPRESSION_BYTES as u64;

impl Scan {
    /// Like [`run`](Self::run), into a file. If the file holds the start of this very scan, it is continued.
    ///
    /// The records already there are checked against the input and the settings, and a torn last one is dropped.
    /// So after a kill or a full disk, the same call ends with the file that one whole run would have written.
    ///
    /// # Errors
    /// As `run`, or if the file holds anything else, which is then left as it is, or another scan is writing to it.
    pub fn run_to_file(&self, input: impl Read, path: &Path, format: Format) -> Result<Summary> {
        if format == Format::Text {
            refuse!(InvalidArgument, "a scan to a file is written as JSON or CSV, which can be resumed");
        }
        let named = |error: std::io::Error| Error::new(ErrorKind::Io, format!("{}: {error}", path.display()));
        // A pipe that is open for reading too would never see its reader close.
        let is_stream = path.metadata().is_ok_and(|metadata| !metadata.is_file());
        let file = File::options().read(!is_stream).append(true).create(true).open(path).map_err(named)?;
        if is_stream {
            return self.run(input, file, format);
        }
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            refuse!(Io, "another scan is writing to {}", path.display());
        }
        let mut items = Items::new(input)?;
        let (kept, summary, pending) =
            self.check_start(&file, &mut items, format).map_err(|error| match error.kind() {
                ErrorKind::Syntax => Error::new(
                    ErrorKind::InvalidArgument,
                    format!("cannot resume {}: {error}. Remove it, or choose another output", path.display()),
                ),
                _ => error,
            })?;
        file.set_len(kept).map_err(named)?;
        if kept == 0 {
            std::io::Write::write_all(&mut &file, format.header().as_bytes()).map_err(named)?;
        }
        items.put_back(pending);
        let summary = self.write_rest(items, &file, format, summary)?;
        file.sync_all().map_err(named).map(|()| summary)
    }

    /// The length of the whole records in `file`, their summary, and the first item that has none.
    fn check_start(&self, file: &File, items: &mut Items, format: Format) -> Result<(u64, Summary, Option<Item>)> {
        let (mut reader, mut read, mut torn) = (BufReader::new(file), 0, Vec::new());
        let mut next_line = |read: &mut u64| -> Result<Option<Vec<u8>>> {
            let mut line = Vec::new();
            *read += reader.by_ref().take(MAX_RECORD_BYTES).read_until(b'\n', &mut line)? as u64;
            if line.ends_with(b"\n") {
                return Ok(Some(line));
            }
            if line.len() as u64 == MAX_RECORD_BYTES {
                refuse!(Syntax, "it is not the output of a scan");
            }
            torn.append(&mut line);
            Ok(None)
        };
        let (header, mut summary, mut kept) = (format.header().as_bytes(), Summary::default(), 0);
        if !header.is_empty() {
            match next_line(&mut read)? {
                Some(line) if line != header => refuse!(Syntax, "it does not start with the header of a scan in CSV"),
                line => kept = line.map_or(0, |_| read),
            }
        }
        let mut item = items.next_item()?;
        while let Some(record) = format.decode(self, || next_line(&mut read))? {
            match &item {
                Some((line, text)) if (*line, label(text)) == (record.line, &record.motive) => summary.add(&record),
                _ => refuse!(Syntax, "its record of line {} is of another input", record.line),
            }
            self.options.monitor.check()?;
            (kept, item) = (read, items.next_item()?);
        }
        // Only the start of the next record is dropped, or the zeros that a crash can leave.
        let start = match &item {
            _ if kept < header.len() as u64 => header.to_vec(),
            Some((line, _)) if format == Format::Csv => format!("{line},").into_bytes(),
            Some(_) => {
                serde_json::to_vec(&self.settings).map_or(Vec::new(), |object| object[..object.len() - 1].to_vec())
            }
            None => vec![0],
        };
        if !torn.iter().zip(&start).all(|(byte, expected)| byte == expected || *byte == 0) {
            refuse!(Syntax, "it ends in something that is no record of this scan");
        }
        Ok((kept, summary, item))
    }
}
