//! The crate's one error type.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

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

/// A change of the call that would mend an [`Error`]. A message names no option, so each interface words this in its
/// own way.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Allow more memory, by [`Options::max_memory`](crate::Options::max_memory).
    #[non_exhaustive]
    MoreMemory {
        /// About the bytes that the job needs.
        needed: u64,
        /// The bytes that it may use.
        allowed: u64,
        /// Whether the caller set that limit. If not, it is what the system has free.
        is_callers_limit: bool,
    },
    /// Read the text with other [`Variables`](crate::Variables).
    #[non_exhaustive]
    Rename {
        /// The renaming, such as `theta=z`, if one is likely.
        renaming: Option<String>,
    },
    /// Give the modulus of F_q.
    Modulus,
    /// Give a [field of coefficients](crate::FiniteField::coefficient_field).
    Extension,
    /// Take the model [as given](crate::Options::as_given).
    AsGiven,
    /// Give [Goss's exponent](crate::Options::goss_exponent).
    GossExponent,
}

/// A refusal: its kind, a message that names the cause and, for text, the position of the mistake.
///
/// An error of the kind [`ErrorKind::Io`] has the system's error as its [`source`](std::error::Error::source).
///
/// ```
/// use tmotive::{FiniteField, Motive, Options, Place, Remedy};
/// let f3 = FiniteField::new(3)?;
/// let job = Motive::parse(&f3, "zeta(1)")?.lseries_with(&Place::infinity(&f3)?, 1 << 24, &Options::new().max_memory(1000));
/// assert!(matches!(job.unwrap_err().remedy(), Some(Remedy::MoreMemory { allowed: 1000, .. })));
/// # Ok::<(), tmotive::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    span: Option<Range<usize>>,
    remedy: Option<Remedy>,
    source: Option<IoCause>,
}

/// The error of the system. Two are equal if they are of one kind.
#[derive(Clone, Debug)]
struct IoCause(Arc<std::io::Error>);

impl PartialEq for IoCause {
    fn eq(&self, other: &Self) -> bool {
        self.0.kind() == other.0.kind()
    }
}

impl Eq for IoCause {}

// `Error` has had these two traits in every release, and nothing changes a cause once it is stored.
impl std::panic::UnwindSafe for Error {}
impl std::panic::RefUnwindSafe for Error {}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), span: None, remedy: None, source: None }))
    }

    /// An error of this kind that the system's `cause` led to.
    pub(crate) fn caused_by(kind: ErrorKind, cause: std::io::Error) -> Self {
        let mut error = Self::new(kind, cause.to_string());
        error.0.source = Some(IoCause(Arc::new(cause)));
        error
    }

    pub(crate) fn with_remedy(mut self, remedy: Remedy) -> Self {
        self.0.remedy = Some(remedy);
        self
    }

    /// Keeps a span that is already set: the innermost one is the most exact.
    pub(crate) fn at(mut self, span: Range<usize>) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    /// The error as one of a larger input, of which `part` names the piece at fault. A span in that piece is dropped.
    pub(crate) fn within(mut self, part: impl fmt::Display) -> Self {
        self.0.message = format!("{part}: {}", self.0.message);
        self.0.span = None;
        self
    }

    /// The kind of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The bytes of the parsed text that the error is about, if it came from parsing.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.clone()
    }

    /// The line of `text` that has the mistake, and a line of carets under it. `text` is what was parsed. A long line is
    /// cut to the part around the mistake.
    ///
    /// ```
    /// let error = tmotive::Motive::parse(&tmotive::FiniteField::new(3)?, "[[t - x]]").unwrap_err();
    /// assert_eq!(error.excerpt("[[t - x]]").unwrap(), "  |\n1 | [[t - x]]\n  |       ^");
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    pub fn excerpt(&self, text: &str) -> Option<String> {
        /// The characters that are shown on each side of the start of the mistake.
        const CONTEXT: usize = 60;
        let span = self.span()?;
        let earlier = text.get(..span.start)?;
        let number = (earlier.matches('\n').count() + 1).to_string();
        let printable = |c: char| if c.is_control() { ' ' } else { c };
        let before: Vec<char> = earlier.rsplit('\n').next()?.chars().map(printable).collect();
        let after: Vec<char> = text[span.start..].split('\n').next()?.chars().map(printable).collect();
        let dots = |part: &[char]| if part.len() > CONTEXT { "..." } else { "" };
        let left = dots(&before).to_owned() + &String::from_iter(&before[before.len().saturating_sub(CONTEXT)..]);
        let right = String::from_iter(after.iter().take(CONTEXT)) + dots(&after);
        let carets = "^".repeat(text.get(span)?.chars().count().min(after.len()).clamp(1, CONTEXT));
        let margin = " ".repeat(number.len());
        let indent = " ".repeat(left.chars().count());
        Some(format!("{margin} |\n{number} | {left}{right}\n{margin} | {indent}{carets}"))
    }

    /// The change of the call that would help, if there is one.
    pub fn remedy(&self) -> Option<&Remedy> {
        self.0.remedy.as_ref()
    }

    /// Whether the job is too large on every machine, so that a result may depend on this refusal.
    pub(crate) fn is_past_limit(&self) -> bool {
        self.kind() == ErrorKind::TooLarge && !self.is_for_memory()
    }

    /// Whether more memory would help. Every other refusal is the same on every machine.
    pub fn is_for_memory(&self) -> bool {
        matches!(self.remedy(), Some(Remedy::MoreMemory { .. }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Error").field(&self.0).finish()
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&*self.0.source.as_ref()?.0)
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::caused_by(ErrorKind::Io, error)
    }
}

/// What a step gives, or `None` if it is past a limit. That is the same on every machine.
pub(crate) fn within_limits<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.is_past_limit() => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Returns an [`Error`] of the named kind with a formatted message, and with a remedy if one stands in brackets.
macro_rules! refuse {
    ($kind:ident [$remedy:expr], $($message:tt)+) => {
        return Err($crate::error::Error::new($crate::error::ErrorKind::$kind, format!($($message)+)).with_remedy($remedy))
    };
    ($kind:ident, $($message:tt)+) => {
        return Err($crate::error::Error::new($crate::error::ErrorKind::$kind, format!($($message)+)))
    };
}
pub(crate) use refuse;
