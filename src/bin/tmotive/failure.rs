//! How the program ends when it does not succeed.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::io::Write;
use std::process::ExitCode;
use tmotive::{Error, ErrorKind};

/// The bytes of a long input that are shown on each side of a mistake.
const CONTEXT: usize = 200;

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    /// Input that is refused, with the whole message.
    Refused(String),
    /// A fault of the machine, or a bug.
    Fault(String),
    /// The reader of the output has gone, which is no error.
    ClosedPipe,
}

impl Failure {
    pub fn refused(message: impl std::fmt::Display) -> Self {
        Self::Refused(format!("error: {message}"))
    }

    pub fn fault(message: impl std::fmt::Display) -> Self {
        Self::Fault(format!("error: {message}"))
    }

    /// Shows the error's position in `text`, which came from `origin`.
    pub fn in_text(error: Error, origin: &str, text: &str) -> Self {
        let Some(span) = error.span().filter(|span| text.get(span.clone()).is_some()) else {
            return Self::refused(format!("{origin}: {error}"));
        };
        let span = span.start..text.floor_char_boundary(span.end.min(span.start + CONTEXT));
        let line_start = text[..span.start].rfind('\n').map_or(0, |end| end + 1);
        let line = text[..line_start].matches('\n').count() + 1;
        let column = text[line_start..span.start].chars().count() + 1;
        let start = text.floor_char_boundary(span.start.saturating_sub(CONTEXT)).max(line_start);
        let shown = &text[start..text.floor_char_boundary(span.end + CONTEXT)];
        let snippet = Snippet::source(shown)
            .line_start(line)
            .annotation(AnnotationKind::Primary.span(span.start - start..span.end - start));
        let title = format!("{origin}, line {line}, column {column}: {error}");
        Self::Refused(Renderer::plain().render(&[Level::ERROR.primary_title(title).element(snippet)]))
    }

    pub fn report(self) -> ExitCode {
        let (message, status) = match self {
            Self::Refused(message) => (message, 2),
            Self::Fault(message) => (message, 1),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        // If standard error fails too, only the status is left to say it.
        let _ = writeln!(std::io::stderr(), "{message}");
        ExitCode::from(status)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        if matches!(error.kind(), ErrorKind::Io | ErrorKind::Internal) {
            Self::fault(error)
        } else {
            Self::refused(error)
        }
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        if error.kind() == std::io::ErrorKind::BrokenPipe {
            Self::ClosedPipe
        } else {
            Self::fault(format!("cannot write the output: {error}"))
        }
    }
}

/// Says something on standard error that does not stop the work.
pub fn warning(text: impl std::fmt::Display) {
    use std::io::Write;
    let _ = writeln!(std::io::stderr(), "warning: {text}");
}
