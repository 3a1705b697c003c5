//! Scans into a file that a later run continues.
//!
//! The file is opened once, for reading and writing. Windows lets no second handle read a locked file, and lets no handle
//! that only appends shorten one.

use super::format::Layout;
use super::lock::LockedFile;
use super::recount::Recount;
use super::rounding::may_be_rounded;
use super::saved::Saved;
use super::stream::Items;
use super::{Format, Motives, Record, Scan, Summary};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::replace::{Draft, sync, sync_name};
use crate::text::list::{inside_quotes, label};
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

/// A reader with its own position in a file that others read too.
struct Cursor<'a> {
    file: &'a File,
    position: u64,
}

impl Read for Cursor<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.seek(SeekFrom::Start(self.position))?;
        let count = self.file.read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

/// The contents that the file is to start with. They are written to a draft only from where they differ from its own.
struct Revision<'a> {
    path: &'a Path,
    old: BufReader<Cursor<'a>>,
    len: u64,
    draft: Option<Draft>,
}

impl Revision<'_> {
    fn push(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.draft.is_none() {
            let mut old = Vec::with_capacity(bytes.len());
            self.old.by_ref().take(bytes.len() as u64).read_to_end(&mut old)?;
            if old != bytes {
                let draft = self.draft.insert(Draft::new(self.path)?);
                io::copy(&mut Cursor { file: self.old.get_ref().file, position: 0 }.take(self.len), &mut draft.file)?;
            }
        }
        self.len += bytes.len() as u64;
        self.draft.as_mut().map_or(Ok(()), |draft| draft.file.write_all(bytes))
    }
}

impl Scan {
    /// Like [`run`](Self::run), into a file. If the file holds the start of this very scan, it is continued.
    ///
    /// The records already there are checked against the input and the settings, a torn last one is dropped, and
    /// those that were refused for memory are tried again. So after a kill or a full disk, or with more memory, the
    /// same call ends with the file that one whole run would have written. A file that an editor, pandas or a spreadsheet
    /// has saved again gets back the form that the scan writes. A record of JSON is computed again if one of its codes may
    /// have been rounded to a float.
    ///
    /// # Errors
    /// As `run`, or if the file holds anything else, which is then left as it is, or another scan is writing to it.
    pub fn run_to_file<'a>(&self, input: impl Into<Motives<'a>>, path: &Path, format: Format) -> Result<Summary> {
        self.resume(input.into(), path, format)
    }

    fn resume(&self, input: Motives, path: &Path, format: Format) -> Result<Summary> {
        if !matches!(format, Format::Json | Format::Csv) {
            refuse!(InvalidArgument, "a scan to a file is written as JSON or CSV, which can be resumed");
        }
        let named = |error: io::Error| Error::from(error).within(path.display());
        // A pipe that is open for reading too would never see its reader close.
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return self.run(input, File::options().append(true).open(path).map_err(named)?, format);
        }
        let mut locked = LockedFile::open(path).map_err(named)?;
        let mut items = self.items(input)?;
        let mut revision =
            Revision { path, old: BufReader::new(Cursor { file: &locked.file, position: 0 }), len: 0, draft: None };
        let (layout, summary) = self.read_start(&locked.file, format, &mut items, &mut revision)?;
        let Revision { len, draft, .. } = revision;
        if let Some(draft) = draft {
            // Windows replaces no file that is locked. Elsewhere the lock holds until the file is replaced.
            let held = (!cfg!(windows)).then_some(locked);
            draft.commit().map_err(named)?;
            drop(held);
            locked = LockedFile::open(path).map_err(named)?;
        }
        let mut file = &locked.file;
        file.set_len(len).and_then(|()| file.seek(SeekFrom::End(0))).map_err(named)?;
        if len == 0 {
            file.write_all(layout.header().as_bytes()).map_err(named)?;
        }
        let summary = self.write_rest(items, file, layout, summary)?;
        sync(file).and_then(|()| sync_name(path)).map_err(named).map(|()| summary)
    }

    /// Reads the records of `file` into the revision, and takes their lines from `items`.
    fn read_start(
        &self,
        file: &File,
        format: Format,
        items: &mut Items,
        revision: &mut Revision,
    ) -> Result<(Layout, Summary)> {
        let path = revision.path;
        let cannot_resume = |line: u64, error: Error| match error.kind() {
            ErrorKind::Syntax => Error::new(
                ErrorKind::InvalidArgument,
                format!(
                    "cannot resume {}, line {line}: {error}. It is left as it is: choose another output",
                    path.display()
                ),
            ),
            _ => error,
        };
        let mut saved =
            Saved::new(self, Cursor { file, position: 0 }, format).map_err(|error| cannot_resume(1, error))?;
        match self.read_records(&mut saved, items, revision) {
            Ok(summary) => Ok((saved.layout, summary)),
            Err(error) if items.failure.is_some() => Err(error),
            Err(error) => Err(cannot_resume(saved.line_number, error)),
        }
    }

    fn read_records(&self, saved: &mut Saved, items: &mut Items, revision: &mut Revision) -> Result<Summary> {
        let mut summary = Summary::default();
        let options = self.options.quiet();
        let mut recount = Recount::default();
        saved.read_header()?;
        revision.push(std::mem::take(&mut saved.as_written).as_bytes())?;
        while let Some(mut record) = saved.next_record()? {
            let mut bytes = std::mem::take(&mut saved.as_written).into_bytes();
            items.list.read_as_lines_if_first_is(record.line, &record.motive);
            let Some(item) = items.next_item()? else {
                refuse!(Syntax, "it has a record of line {}, and the input ends before that", record.line);
            };
            check_same_input(&record, item.line, &label(&item.text), item.part)?;
            let is_in_doubt = saved.layout.format == Format::Json && may_be_rounded(&record);
            if is_in_doubt || record.is_refused_for_memory() {
                let again = self.record(&item, &options, &options.monitor)?;
                if is_in_doubt && let Err(cause) = again.outcome() {
                    refuse!(
                        Syntax,
                        "it has a long number that may have been rounded, and cannot be computed again: {cause}"
                    );
                }
                // The parts that follow must still belong there.
                if again.ends_line() == record.ends_line() {
                    if again != record {
                        bytes = saved.layout.encode(&again)?;
                    }
                    // Even if it is equal, it has the count that a stored record lacks.
                    record = again;
                }
                self.options.monitor.report("scan", summary.motives as usize, 0)?;
            }
            if record.ends_line() {
                items.end_line(record.line);
            }
            revision.push(&bytes)?;
            recount.complete(&mut record, self, &item, &options)?;
            summary.add(&record);
            self.options.monitor.check()?;
        }
        let next = items.peek()?.map(|item| item.line);
        if next.is_none() && !saved.as_written.is_empty() {
            refuse!(Syntax, "it has rows past the end of the input");
        }
        saved.check_end(next, revision.len == 0)?;
        Ok(summary)
    }
}

/// Refuses a record that is not of this line of the input.
fn check_same_input(record: &Record, line: u64, motive: &str, part: u64) -> Result<()> {
    if record.line != line || record.part().unwrap_or(0) != part {
        refuse!(
            Syntax,
            "its record is of line {} of the input, where one of line {line} is due: a record is missing, repeated or out of order, or the input has changed",
            record.line
        );
    }
    // The release ebfb8aa kept the quotes of a single column, and the whole of a row that was too short.
    let is_earlier_label = inside_quotes(&record.motive).map(str::trim) == Some(motive)
        || (motive.is_empty() && record.outcome().is_err());
    if record.motive != motive && !is_earlier_label {
        let [theirs, ours] = [&record.motive, motive].map(|text| text.chars().take(60).collect::<String>());
        refuse!(
            Syntax,
            "its record is of another input: it has `{theirs}` for line {line}, where the input has `{ours}`"
        );
    }
    Ok(())
}
