//! Runs work without the GIL, where Ctrl-C can stop it, and turns errors into exceptions.

use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use tmotive::{CancelToken, Character, ErrorKind, FiniteField, Options, Remedy};

pyo3::import_exception!(tmotive._errors, TmotiveError);
pyo3::import_exception!(tmotive._errors, ParseError);
pyo3::import_exception!(tmotive._errors, TooLargeError);

const POLL: Duration = Duration::from_millis(50);
/// How long an interrupted job may take to stop before it is left to stop alone.
const GRACE: Duration = Duration::from_millis(300);

/// The message of an error, and the keyword that mends it.
fn with_advice(error: &tmotive::Error, takes_options: bool) -> String {
    let advice = match error.remedy() {
        Some(Remedy::MoreMemory { is_callers_limit: true, .. }) => " by max_memory=".into(),
        Some(Remedy::MoreMemory { .. }) if takes_options => " (max_memory= overrides that)".into(),
        Some(Remedy::Rename { renaming: Some(renaming), .. }) => format!(": pass variables=\"{renaming}\""),
        Some(Remedy::Rename { .. }) => " (variables= renames them)".into(),
        Some(Remedy::Modulus) => " (modulus=)".into(),
        Some(Remedy::Extension) => " (extension=)".into(),
        Some(Remedy::AsGiven) => " (as_given=True)".into(),
        Some(Remedy::GossExponent) => " (goss=)".into(),
        _ => String::new(),
    };
    format!("{error}{advice}")
}

/// An error, with the text that its span points into.
pub struct Refusal {
    error: tmotive::Error,
    text: Option<String>,
    takes_options: bool,
}

pub type Outcome<T> = Result<T, Refusal>;

impl From<tmotive::Error> for Refusal {
    fn from(error: tmotive::Error) -> Self {
        Self { error, text: None, takes_options: true }
    }
}

/// Reads `text` with `parse`, so that a mistake in it gets a caret.
pub fn read<T>(text: &str, parse: impl FnOnce(&str) -> tmotive::Result<T>) -> Outcome<T> {
    parse(text).map_err(|error| Refusal { text: Some(text.into()), ..error.into() })
}

pub fn exception(refusal: impl Into<Refusal>) -> PyErr {
    let Refusal { error, text, takes_options } = refusal.into();
    let message = match (error.span(), text.and_then(|text| error.excerpt(&text))) {
        (Some(span), Some(excerpt)) => {
            format!("at byte {}: {}\n{excerpt}", span.start, with_advice(&error, takes_options))
        }
        _ => with_advice(&error, takes_options),
    };
    match error.kind() {
        ErrorKind::Syntax => ParseError::new_err(message),
        ErrorKind::TooLarge => TooLargeError::new_err(message),
        ErrorKind::Io => PyOSError::new_err(message),
        _ => TmotiveError::new_err(message),
    }
}

/// Imports all that a job or its failure would import later.
pub fn look_up_classes(py: Python<'_>) -> PyResult<()> {
    py.get_type::<TmotiveError>();
    py.get_type::<ParseError>();
    py.get_type::<TooLargeError>();
    py.get_type::<pyo3::panic::PanicException>();
    py.import("tmotive._notice").map(drop)
}

pub fn refusal(message: impl std::fmt::Display) -> PyErr {
    TmotiveError::new_err(message.to_string())
}

/// The attributes of `tmotive._options.Settings`.
#[derive(Default, FromPyObject)]
pub struct Settings {
    backend: Option<String>,
    method: Option<String>,
    algorithm: Option<String>,
    route: Option<String>,
    instruction_set: Option<String>,
    threads: usize,
    max_memory: Option<u64>,
    as_given: bool,
    goss: Option<String>,
    extension: Option<String>,
    character: Option<String>,
    progress: Option<Py<PyAny>>,
}

impl Settings {
    fn options(&self) -> Outcome<Options> {
        let mut options = Options::new().threads(self.threads).as_given(self.as_given);
        if let Some(name) = &self.backend {
            options = options.backend(name.parse()?);
        }
        if let Some(name) = &self.method {
            options = options.method(name.parse()?);
        }
        if let Some(name) = &self.algorithm {
            options = options.algorithm(name.parse()?);
        }
        if let Some(name) = &self.route {
            options = options.route(name.parse()?);
        }
        if let Some(name) = &self.instruction_set {
            options = options.instruction_set(name.parse()?);
        }
        if let Some(text) = &self.goss {
            options = read(text, |text| options.parse_goss_exponent(text))?;
        }
        Ok(self.max_memory.into_iter().fold(options, Options::max_memory))
    }

    /// Runs `job` on a thread of its own, while this one handles signals and calls the progress callback.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&Options) -> Outcome<T> + Send + 'static,
    ) -> PyResult<T> {
        let token = CancelToken::new();
        let latest = Arc::new(Mutex::new(None::<tmotive::Progress>));
        let slot = latest.clone();
        let record = move |progress| *slot.lock().unwrap_or_else(PoisonError::into_inner) = Some(progress);
        let options = self.options().map_err(exception)?.cancel_token(token.clone()).on_progress(record);
        let (sender, mut receiver) = channel();
        std::thread::Builder::new()
            .stack_size(8 << 20)
            .spawn(move || sender.send(options.metered(|| job(&options))).is_ok())?;
        let notice = py.import("tmotive._notice")?.getattr("Notice")?.call0()?;
        loop {
            let waiting = &mut receiver;
            let outcome = py.detach(move || waiting.recv_timeout(POLL));
            let progress = latest.lock().unwrap_or_else(PoisonError::into_inner).take();
            let attend = py.check_signals().and_then(|()| match (&self.progress, progress) {
                (Some(callback), Some(progress)) => {
                    callback.call1(py, (progress.stage, progress.done, progress.total)).map(drop)
                }
                (None, Some(progress)) if outcome.is_err() => {
                    notice.call1((progress.stage, progress.remaining.map(|time| time.as_secs_f64()))).map(drop)
                }
                _ => Ok(()),
            });
            if let Err(interruption) = attend {
                token.cancel();
                py.detach(move || drop(receiver.recv_timeout(GRACE)));
                return Err(interruption);
            }
            match outcome {
                Ok(result) => return result.map_err(exception),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("the library panicked, which is a bug"));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }
}

/// The settings that can be read only over a field.
#[derive(Clone)]
pub struct Coefficients {
    extension: Option<String>,
    character: Option<String>,
    variables: String,
}

impl Coefficients {
    pub fn of(settings: &Settings, variables: &str) -> Self {
        Self {
            extension: settings.extension.clone(),
            character: settings.character.clone(),
            variables: variables.into(),
        }
    }

    /// F_q or F_q(w), and the options with the character.
    pub fn applied(&self, field: &FiniteField, options: &Options) -> Outcome<(FiniteField, Options)> {
        let variables = self.variables.parse()?;
        let field = match &self.extension {
            Some(text) => read(text, |text| field.parse_extension(text, &variables))?,
            None => field.clone(),
        };
        let character =
            self.character.as_ref().map(|text| Character::parse_with(&field, text, &variables)).transpose()?;
        Ok((field, character.into_iter().fold(options.clone(), Options::character)))
    }
}

/// `Settings::run`, for a job that takes no options in Python.
pub fn run_job<T: Send + 'static>(
    py: Python<'_>,
    job: impl FnOnce(&Options) -> Outcome<T> + Send + 'static,
) -> PyResult<T> {
    Settings::default().run(py, |options| job(options).map_err(|refusal| Refusal { takes_options: false, ..refusal }))
}

/// `run_job`, for work that takes no options in Rust either.
pub fn run<T: Send + 'static>(py: Python<'_>, work: impl FnOnce() -> Outcome<T> + Send + 'static) -> PyResult<T> {
    run_job(py, |_| work())
}

pub fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("results have string keys only")
}
