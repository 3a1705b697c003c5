//! The one place where bytes become text: UTF-8 or UTF-16, with any line ends.

use crate::error::{Result, refuse};
use crate::limits::MAX_EXPRESSION_BYTES;
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{BufRead, BufReader, Cursor, Read};

fn decoded<'a>(mut source: impl Read + 'a) -> Result<Box<dyn BufRead + 'a>> {
    let mut start = Vec::new();
    source.by_ref().take(4).read_to_end(&mut start)?;
    // Without a byte-order mark, the zero beside a first ASCII character shows UTF-16.
    let encoding = match start[..] {
        [0, 0, _, _] | [_, _, 0, 0] => {
            refuse!(Syntax, "the input is UTF-32 or is not text: save it as UTF-8 or UTF-16")
        }
        [0, _, ..] => Some(encoding_rs::UTF_16BE),
        [_, 0, ..] => Some(encoding_rs::UTF_16LE),
        _ => None,
    };
    let mut builder = DecodeReaderBytesBuilder::new();
    Ok(Box::new(BufReader::new(builder.encoding(encoding).strip_bom(true).build(Cursor::new(start).chain(source)))))
}

/// Reads a motive file in UTF-8 or UTF-16, with or without a byte-order mark. Lines end in `\n` afterwards.
///
/// Other bytes become U+FFFD, which the parser allows in comments and refuses elsewhere.
///
/// # Errors
/// If reading fails, or the text is longer than [`MAX_EXPRESSION_BYTES`]. No more than that is read.
pub fn read_text(source: impl Read) -> Result<String> {
    let mut bytes = Vec::new();
    decoded(source)?.take(MAX_EXPRESSION_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_EXPRESSION_BYTES {
        refuse!(TooLarge, "the input is longer than the limit of {MAX_EXPRESSION_BYTES} bytes");
    }
    Ok(String::from_utf8_lossy(&bytes).replace("\r\n", "\n").replace('\r', "\n"))
}

/// The lines of a stream, in bounded memory: a line past the limit is cut one byte after it.
pub(crate) struct Lines<'a> {
    reader: Box<dyn BufRead + 'a>,
    after_return: bool,
}

impl<'a> Lines<'a> {
    pub fn new(source: impl Read + 'a) -> Result<Self> {
        Ok(Self { reader: decoded(source)?, after_return: false })
    }

    pub fn next_line(&mut self) -> Result<Option<String>> {
        let mut line = Vec::new();
        loop {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() {
                return Ok((!line.is_empty()).then(|| String::from_utf8_lossy(&line).into_owned()));
            }
            if std::mem::take(&mut self.after_return) && buffer[0] == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let end = buffer.iter().position(|&byte| byte == b'\n' || byte == b'\r');
            let len = end.unwrap_or(buffer.len());
            line.extend_from_slice(&buffer[..len.min(MAX_EXPRESSION_BYTES + 1 - line.len())]);
            self.after_return = buffer.get(len) == Some(&b'\r');
            self.reader.consume(len + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(Some(String::from_utf8_lossy(&line).into_owned()));
            }
        }
    }
}

/// The line without its comment and the blanks around it, unless nothing is left.
pub(crate) fn uncommented(line: &str) -> Option<&str> {
    let code = line.split('#').next().unwrap_or(line);
    Some(code.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}')).filter(|code| !code.is_empty())
}
