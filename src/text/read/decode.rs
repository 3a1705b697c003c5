//! The one place where bytes become text: UTF-8 or UTF-16, with any line ends.

use crate::error::{Result, refuse};
use crate::limits::MAX_EXPRESSION_BYTES;
use crate::resources::memory::{self, Buffer};
use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Cursor, Read};

type ByteOrder = fn([u8; 2]) -> u16;

/// The text in UTF-8, and whether it came in UTF-16.
fn decoded<'a>(mut source: impl Read + 'a) -> Result<(Box<dyn BufRead + 'a>, bool)> {
    let mut start = Vec::new();
    source.by_ref().take(4).read_to_end(&mut start)?;
    // Without a byte-order mark, the zero beside a first ASCII character shows UTF-16.
    let (mark_len, unit): (_, Option<ByteOrder>) = match start[..] {
        [0, 0, _, _] | [_, _, 0, 0] => {
            refuse!(Syntax, "the input is UTF-32 or is not text: save it as UTF-8 or UTF-16")
        }
        [0xef, 0xbb, 0xbf, ..] => (3, None),
        [0xfe, 0xff, ..] => (2, Some(u16::from_be_bytes)),
        [0xff, 0xfe, ..] => (2, Some(u16::from_le_bytes)),
        [0, _, ..] => (0, Some(u16::from_be_bytes)),
        [_, 0, ..] => (0, Some(u16::from_le_bytes)),
        _ => (0, None),
    };
    let source: Box<dyn Read + 'a> = Box::new(source);
    let bytes = Box::new(BufReader::new(Cursor::new(start.split_off(mark_len)).chain(source)));
    Ok(match unit {
        Some(unit) => (Box::new(BufReader::new(Utf16 { bytes, unit, decoded: VecDeque::new() })), true),
        None => (bytes, false),
    })
}

/// UTF-16 as a stream of UTF-8.
struct Utf16<'a> {
    bytes: Box<dyn BufRead + 'a>,
    unit: fn([u8; 2]) -> u16,
    decoded: VecDeque<u8>,
}

impl Read for Utf16<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        const PIECE: usize = 4096;
        let mut units = Vec::new();
        while self.decoded.is_empty() && !self.bytes.fill_buf()?.is_empty() {
            let mut pair = [0; 2];
            let unit = match self.bytes.read_exact(&mut pair) {
                Err(error) if error.kind() == std::io::ErrorKind::UnexpectedEof => 0xfffd,
                read => read.map(|()| (self.unit)(pair))?,
            };
            units.push(unit);
            // A piece ends with a line, so that a pipe is not waited for, and never between the halves of a character.
            let is_first_half = (0xd800..0xdc00).contains(&unit);
            if unit == u16::from(b'\n') || units.len() >= PIECE + usize::from(is_first_half) {
                break;
            }
        }
        self.decoded.extend(String::from_utf16_lossy(&units).bytes());
        self.decoded.read(buffer)
    }
}

/// A stream of UTF-8 or UTF-16, with or without a byte-order mark, as one of UTF-8. It holds a few kilobytes at a time.
///
/// # Errors
/// If reading its first bytes fails, or those are no text.
pub fn decoded_text<'a>(source: impl Read + 'a) -> Result<impl BufRead + 'a> {
    Ok(decoded(source)?.0)
}

/// Reads a motive file in UTF-8 or UTF-16, with or without a byte-order mark. Lines end in `\n` afterwards.
///
/// Other bytes become U+FFFD, which the parser allows in comments and refuses elsewhere.
///
/// # Errors
/// If reading fails, or the text is longer than [`MAX_EXPRESSION_BYTES`]. No more than that is read.
pub fn read_text(source: impl Read) -> Result<String> {
    let mut bytes = Buffer::default();
    std::io::copy(&mut decoded_text(source)?.take(MAX_EXPRESSION_BYTES as u64 + 1), &mut bytes)?;
    if bytes.0.len() > MAX_EXPRESSION_BYTES {
        refuse!(TooLarge, "the input is longer than the limit of {MAX_EXPRESSION_BYTES} bytes");
    }
    memory::claim::<u8>(2 * bytes.0.len());
    Ok(with_plain_line_ends(&bytes.0))
}

/// The lines of a stream, in bounded memory: a line past the limit is cut one byte after it.
pub(crate) struct Lines<'a> {
    reader: Box<dyn BufRead + 'a>,
    after_return: bool,
    /// The most bytes of a line.
    pub limit: usize,
    /// Whether the last line that was read had a line end.
    pub was_ended: bool,
    pub is_utf16: bool,
}

impl<'a> Lines<'a> {
    pub fn new(source: impl Read + 'a) -> Result<Self> {
        let (reader, is_utf16) = decoded(source)?;
        Ok(Self { reader, is_utf16, ..Self::of_text("") })
    }

    pub fn of_text(text: &'a str) -> Self {
        let reader = Box::new(text.as_bytes());
        Self { reader, after_return: false, limit: MAX_EXPRESSION_BYTES, was_ended: true, is_utf16: false }
    }

    /// The first text of the stream, at least up to where it `is_enough`, with `\n` for each line end. It stays unread.
    pub fn peek(&mut self, is_enough: &dyn Fn(&str) -> bool) -> Result<String> {
        let mut bytes = Vec::new();
        let mut text = String::new();
        while !is_enough(&text)
            && let buffer @ [_, ..] = self.reader.fill_buf()?
        {
            let len = buffer.len();
            bytes.extend_from_slice(buffer);
            self.reader.consume(len);
            text = with_plain_line_ends(&bytes);
        }
        let rest = std::mem::replace(&mut self.reader, Box::new(std::io::empty()));
        // A terminal would wait for more after the end of its input.
        self.reader =
            if is_enough(&text) { Box::new(Cursor::new(bytes).chain(rest)) } else { Box::new(Cursor::new(bytes)) };
        Ok(text)
    }

    /// What is still unread, in UTF-8.
    pub fn bytes(&mut self) -> &mut dyn BufRead {
        &mut self.reader
    }

    /// Hands the next line to `take` in pieces, without its end. It returns whether there was a line.
    pub fn read_line(&mut self, take: &mut dyn FnMut(&[u8])) -> Result<bool> {
        let mut has_started = false;
        loop {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() {
                self.was_ended = false;
                return Ok(has_started);
            }
            if std::mem::take(&mut self.after_return) && buffer[0] == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let end = buffer.iter().position(is_line_end);
            let len = end.unwrap_or(buffer.len());
            take(&buffer[..len]);
            has_started = true;
            self.after_return = buffer.get(len) == Some(&b'\r');
            self.reader.consume(len + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(true);
            }
        }
    }

    pub fn next_line(&mut self) -> Result<Option<String>> {
        let kept = self.limit + 1;
        let mut line = Vec::new();
        let has_line =
            self.read_line(&mut |piece| line.extend_from_slice(&piece[..piece.len().min(kept - line.len())]))?;
        Ok(has_line.then(|| String::from_utf8_lossy(&line).into_owned()))
    }
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

fn with_plain_line_ends(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).replace("\r\n", "\n").replace('\r', "\n")
}

/// The line without its comment and the blanks around it, unless nothing is left.
pub(crate) fn uncommented(line: &str) -> Option<&str> {
    let code = line.split('#').next().unwrap_or(line);
    Some(code.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}')).filter(|code| !code.is_empty())
}
