//! The crate's one error type.

use std::ops::Range;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// How the message of a refusal for memory starts. The scan files of every release are read by it.
pub(crate) const MEMORY_REFUSAL: &str = "the job needs about ";

/// Why a job was refused or stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Text that does not follow the grammar, or is ambiguous.
    Syntax,
    /// A q that is no prime power, or a modulus that does not define F_q.
    InvalidField,
    /// A place or prime that is constant or reducible.
    InvalidPlace,
    /// A matrix that is no t-motive.
    NotAMotive,
    /// An exact L-polynomial was asked of a motive that is not effective.
    NotEffective,
    /// Another argument outside its range, such as precision 0.
    InvalidArgument,
    /// The job is past a [limit](crate::limits), or needs more memory than allowed.
    TooLarge,
    /// The backend or instruction set is missing from this build or this CPU.
    Unavailable,
    /// The job's [`CancelToken`](crate::CancelToken) was triggered.
    Cancelled,
    /// A file could not be read or written.
    Io,
    /// A consistency check failed, so no result is given. This is a bug.
    Internal,
}

/// A refusal: its kind, a message that names the cause and, for text, the position of the mistake.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    span: Option<Range<usize>>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), span: None }
    }

    /// A refusal for memory, which `detail` describes.
    pub(crate) fn for_memory(detail: impl std::fmt::Display) -> Self {
        Self::new(ErrorKind::TooLarge, format!("{MEMORY_REFUSAL}{detail}"))
    }

    /// Whether more memory would help. Every other refusal is the same on every machine.
    pub fn is_for_memory(&self) -> bool {
        self.message.starts_with(MEMORY_REFUSAL)
    }

    /// Keeps a span that is already set: the innermost one is the most exact.
    pub(crate) fn at(mut self, span: Range<usize>) -> Self {
        self.span.get_or_insert(span);
        self
    }

    /// The kind of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The bytes of the parsed text that the error is about, if it came from parsing.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, error.to_string())
    }
}

/// Returns an [`Error`] of the named kind with a formatted message.
macro_rules! refuse {
    ($kind:ident, $($message:tt)+) => {
        return Err($crate::error::Error::new($crate::error::ErrorKind::$kind, format!($($message)+)))
    };
}
pub(crate) use refuse;
