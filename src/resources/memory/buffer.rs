//! Lists and text whose room is charged before it is taken. A text can be a hundred times the size of the digits that it shows.

use super::meter::{claim, metered};
use crate::error::Result;
use std::fmt::Display;
use std::io::Write;

/// Rows of copies of an item that owns no memory.
pub(crate) fn table<T: Clone>(item: T, rows: usize, columns: usize) -> Vec<Vec<T>> {
    claim::<T>(rows.saturating_mul(columns));
    vec![vec![item; columns]; rows]
}

/// `len` copies of an item that owns no memory.
#[inline]
pub(crate) fn filled<T: Clone>(item: T, len: usize) -> Vec<T> {
    claim::<T>(len);
    vec![item; len]
}

/// An empty list with room for `len` items.
#[inline]
pub(crate) fn with_capacity<T>(len: usize) -> Vec<T> {
    claim::<T>(len);
    Vec::with_capacity(len)
}

/// The list of these items.
#[inline]
pub(crate) fn collected<T>(items: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    claim::<T>(items.len());
    items.collect()
}

/// Makes room for `more` items. The list grows by at least half, so that the time stays linear, and by at least 256 bytes.
#[inline]
pub(crate) fn reserve<T>(list: &mut Vec<T>, more: usize) {
    if list.capacity() - list.len() < more {
        let capacity = (list.len() + more).max(list.capacity() / 2 * 3 + 256 / size_of::<T>());
        claim::<T>(capacity - list.capacity());
        list.reserve_exact(capacity - list.len());
    }
}

#[derive(Default)]
pub(crate) struct Buffer(pub Vec<u8>);

impl Write for Buffer {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> std::io::Result<()> {
        reserve(&mut self.0, bytes.len());
        self.0.extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// `to_string`, for a text that may be long.
pub(crate) fn printed(value: impl Display) -> String {
    let mut buffer = Buffer::default();
    write!(buffer, "{value}").expect("a buffer takes every byte");
    String::from_utf8(buffer.0).expect("a formatter writes UTF-8")
}

/// The text that `write` writes, as a part of the [job](crate::Options::metered) on this thread, or else within the free memory.
/// The cost is linear in the text.
///
/// # Errors
/// If the text does not fit, is not UTF-8, or `write` fails.
pub fn metered_text(write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> Result<String> {
    metered(None, || {
        let mut buffer = Buffer::default();
        write(&mut buffer)?;
        Ok(String::from_utf8(buffer.0).map_err(std::io::Error::other)?)
    })
}
