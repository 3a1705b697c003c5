//! Scans into a file that a later run continues.

use super::format::Layout;
use super::search::label;
use super::stream::{Item, Items};
use super::{Format, Scan, Summary};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::limits::MAX_EXPRESSION_BYTES;
use crate::replace::Draft;
use std::fs::{File, TryLockError};
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

/// No record is longer: JSON writes a byte of its motive in at most six, and its places are bounded too.
const MAX_RECORD_BYTES: u64 = 64 * MAX_EXPRESSION_BYTES as u64;

/// The lines of an earlier output.
struct OldLines<'a> {
    reader: BufReader<&'a File>,
    /// The bytes that were read.
    position: u64,
    /// What follows the last line end.
    torn: Vec<u8>,
}

impl OldLines<'_> {
    fn next_line(&mut self) -> Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        self.position += self.reader.by_ref().take(MAX_RECORD_BYTES).read_until(b'\n', &mut line)? as u64;
        if line.ends_with(b"\n") {
            return Ok(Some(line));
        }
        if line.len() as u64 == MAX_RECORD_BYTES {
            refuse!(Syntax, "it is not the output of a scan");
        }
        self.torn.append(&mut line);
        Ok(None)
    }
}

/// A copy of the output in which some records are replaced. It exists from the first of them on.
struct Revision<'a> {
    path: &'a Path,
    draft: Option<Draft>,
    /// The bytes of the old file that the draft stands for.
    covered: u64,
}

impl Revision<'_> {
    fn replace(&mut self, old_bytes: Range<u64>, record: &[u8]) -> std::io::Result<()> {
        let draft = match &mut self.draft {
            Some(draft) => draft,
            empty => empty.insert(Draft::new(self.path)?),
        };
        let mut old = File::open(self.path)?;
        old.seek(SeekFrom::Start(self.covered))?;
        std::io::copy(&mut old.take(old_bytes.start - self.covered), &mut draft.file)?;
        self.covered = old_bytes.end;
        draft.file.write_all(record)
    }
}

/// What an earlier run has left.
struct Start<'a> {
    /// The bytes of its whole records.
    len: u64,
    summary: Summary,
    layout: Layout,
    revision: Revision<'a>,
}

impl Scan {
    /// Like [`run`](Self::run), into a file. If the file holds the start of this very scan, it is continued.
    ///
    /// The records already there are checked against the input and the settings, a torn last one is dropped, and
    /// those that were refused for memory are tried again. So after a kill or a full disk, or with more memory, the
    /// same call ends with the file that one whole run would have written.
    ///
    /// # Errors
    /// As `run`, or if the file holds anything else, which is then left as it is, or another scan is writing to it.
    pub fn run_to_file(&self, input: impl Read, path: &Path, format: Format) -> Result<Summary> {
        if format == Format::Text {
            refuse!(InvalidArgument, "a scan to a file is written as JSON or CSV, which can be resumed");
        }
        let named = |error: std::io::Error| Error::new(ErrorKind::Io, format!("{}: {error}", path.display()));
        // A pipe that is open for reading too would never see its reader close.
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return self.run(input, File::options().append(true).open(path).map_err(named)?, format);
        }
        let mut file = open_locked(path).map_err(named)?;
        let mut items = Items::new(input, self.parts)?;
        let mut start = self.check_start(&file, path, &mut items, format).map_err(|error| match error.kind() {
            ErrorKind::Syntax => Error::new(
                ErrorKind::InvalidArgument,
                format!("cannot resume {}: {error}. It is left as it is: choose another output", path.display()),
            ),
            _ => error,
        })?;
        file.set_len(start.len).map_err(named)?;
        if start.revision.draft.is_some() {
            start.revision.replace(start.len..start.len, &[]).map_err(named)?;
            start.revision.draft.take().map_or(Ok(()), Draft::commit).map_err(named)?;
            drop(file);
            file = open_locked(path).map_err(named)?;
        }
        if start.len == 0 {
            file.write_all(start.layout.header().as_bytes()).map_err(named)?;
        }
        let summary = self.write_rest(items, &file, start.layout, start.summary)?;
        file.sync_all().map_err(named).map(|()| summary)
    }

    /// Reads the records of `file`, and takes their lines from `items`.
    fn check_start<'a>(&self, file: &File, path: &'a Path, items: &mut Items, format: Format) -> Result<Start<'a>> {
        let mut lines = OldLines { reader: BufReader::new(file), position: 0, torn: Vec::new() };
        let revision = Revision { path, draft: None, covered: 0 };
        let mut start = Start { len: 0, summary: Summary::default(), layout: Layout::new(format), revision };
        if format == Format::Csv
            && let Some(line) = lines.next_line()?
        {
            start.layout.is_short = line != start.layout.header().as_bytes() && self.parts.is_none();
            if line != start.layout.header().as_bytes() {
                refuse!(Syntax, "it does not start with the header of such a scan in CSV");
            }
            start.len = lines.position;
        }
        let options = self.quiet_options();
        while let Some(mut record) = start.layout.decode(self, || lines.next_line())? {
            let is_its_item = |item: &Item| {
                item.line == record.line
                    && label(&item.text) == record.motive
                    && item.part == record.part().unwrap_or(0)
            };
            let Some(item) = items.next_item()?.filter(is_its_item) else {
                refuse!(Syntax, "its record of line {} is of another input", record.line);
            };
            if record.is_refused_for_memory() {
                let again = self.record(item.line, &item.text, item.part, &options, &options.monitor)?;
                // The parts that follow must still belong there.
                if again != record && again.ends_line() == record.ends_line() {
                    start.revision.replace(start.len..lines.position, &start.layout.encode(&again)?)?;
                    record = again;
                }
                self.options.monitor.report("scan", start.summary.motives as usize, 0)?;
            }
            if record.ends_line() {
                items.end_line(record.line);
            }
            start.summary.add(&record);
            self.options.monitor.check()?;
            start.len = lines.position;
        }
        if !self.is_torn_record(&lines.torn, start.len, items.peek()?, start.layout) {
            refuse!(Syntax, "it ends in something that is no record of this scan");
        }
        Ok(start)
    }

    /// Whether `torn`, which stands at `position`, is the start of what comes next, and then the zeros that a crash
    /// can leave. Zeros alone do not show that a file is this scan's.
    fn is_torn_record(&self, torn: &[u8], position: u64, next: Option<&Item>, layout: Layout) -> bool {
        let written = &torn[..torn.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
        let expected = match next {
            _ if position < layout.header().len() as u64 => layout.header().into(),
            Some(item) if layout.format == Format::Csv => format!("{},", item.line),
            Some(_) => serde_json::to_string(&self.settings).unwrap_or_default().trim_end_matches('}').into(),
            None => return written.is_empty() && (position > 0 || torn.is_empty()),
        };
        if position == 0 && written.len() < torn.len() {
            return written.starts_with(expected.as_bytes());
        }
        written.starts_with(expected.as_bytes()) || expected.as_bytes().starts_with(written)
    }
}

fn open_locked(path: &Path) -> std::io::Result<File> {
    let file = File::options().read(true).append(true).create(true).open(path)?;
    // Some network file systems have no locks, and the scan goes on without one.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        return Err(std::io::Error::other("another scan is writing to it"));
    }
    Ok(file)
}
