//! The choices that a job takes beside its mathematical input.

use crate::backend::Backend;
use crate::backend::native::InstructionSet;
use crate::character::Character;
use crate::charpoly::Algorithm;
use crate::error::{Error, Result, refuse};
use crate::resources::monitor::{CancelToken, Listener, Monitor, Progress};
use crate::resources::{memory, threads};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

/// How an L-series is computed when the matrix is not a maximal model. All give the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Route {
    /// The one of the two that is estimated to be faster.
    #[default]
    Cheaper,
    /// Through the global maximal model.
    Global,
    /// Through a model that only has its denominators cleared, corrected by local factors.
    Local,
}

crate::names::named!(Route, "route", Cheaper = "cheaper", Global = "global", Local = "local");

/// How an L-series is computed. All give the same results. `docs/algorithm.md` describes both methods.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The one that is estimated to be faster, or the matrix if an [algorithm](Options::algorithm) is named.
    #[default]
    Auto,
    /// The determinant of Caruso and Gazda's trace matrix.
    Matrix,
    /// A recurrence, in time close to the size of the result. It applies to each summand that has a pole at t = θ,
    /// without a Goss exponent and within the limits. The other summands take the matrix.
    Recurrence,
}

crate::names::named!(Method, "method", Auto = "auto", Matrix = "matrix", Recurrence = "recurrence");

/// The options of a job.
///
/// **Every job takes `&Options` as its last argument.** A job is what computes an invariant of a motive or a t-module, or searches
/// among numbers. Where its name is taken by a short form with the default options, the job is that name with `_with`, as
/// [`lseries_with`](crate::Motive::lseries_with) is. Parsing, constructions and arithmetic are no jobs: run them in
/// [`metered`](Self::metered) to give them a limit or a cancel token.
///
/// Only [`as_given`](Self::as_given), the [character](Self::character) and [Goss's exponent](Self::goss_exponent), also when it is
/// [parsed](Self::parse_goss_exponent), change a result. The others change its cost, or whether it is refused.
///
/// ```
/// use tmotive::{CancelToken, ErrorKind, FiniteField, Motive, Options, Place};
/// let f3 = FiniteField::new(3)?;
/// let token = CancelToken::new();
/// let options = Options::new().threads(1).cancel_token(token.clone()).on_progress(move |_| token.cancel());
/// let result = Motive::parse(&f3, "dual(carlitz)")?.lseries_with(&Place::infinity(&f3)?, 1000, &options);
/// assert_eq!(result.unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), tmotive::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) backend: Backend,
    pub(crate) method: Method,
    pub(crate) algorithm: Option<Algorithm>,
    pub(crate) route: Route,
    pub(crate) instruction_set: Option<InstructionSet>,
    pub(crate) threads: usize,
    pub(crate) max_memory: Option<u64>,
    pub(crate) as_given: bool,
    /// Numerator and denominator in lowest terms, unless y = 0.
    pub(crate) goss: Option<(BigInt, BigInt)>,
    pub(crate) character: Option<Character>,
    pub(crate) monitor: Monitor,
}

impl Options {
    /// The defaults: the native backend on its best instructions, the fastest method, and all cores and free memory.
    pub fn new() -> Self {
        Self::default()
    }

    /// For a part of work that is given no options, and so heeds the [token of its thread](CancelToken::scope).
    pub(crate) fn of_thread() -> Self {
        Self { monitor: Monitor::of_thread(), ..Self::default() }
    }

    /// The arithmetic to use.
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// The method for an L-series.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The algorithm for the determinant of the trace matrix. By default it is the one that is estimated to be faster.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm: Some(algorithm), ..self }
    }

    /// The route around a model that is not maximal.
    pub fn route(self, route: Route) -> Self {
        Self { route, ..self }
    }

    /// The instructions for the native backend's determinant.
    pub fn instruction_set(self, set: InstructionSet) -> Self {
        Self { instruction_set: Some(set), ..self }
    }

    /// The number of threads. The default, 0, uses rayon's current pool, with as many of its threads as can be started.
    /// A forked process has one by default, and always if its parent had used threads. Under `ulimit -v` there may be fewer.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The memory that a job may use, beside its input. With less it gets slower, and with too little it is stopped and refused.
    /// Every byte counts in a program that has the [`MeteredAllocator`](crate::MeteredAllocator), and the large buffers in any.
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Whether to use the matrix as written, not the maximal model. Its entries must be polynomial in θ.
    /// For the dual of a Drinfeld module this gives Taelman's L-series.
    pub fn as_given(self, as_given: bool) -> Self {
        Self { as_given, ..self }
    }

    /// Computes Goss's L-function at y = numerator/denominator: each prime gets the factor ⟨𝔭⟩^(−y), where ⟨𝔭⟩ is
    /// the one-unit part of 𝔭(t). A job refuses a denominator that p divides.
    pub fn goss_exponent(self, numerator: impl Into<BigInt>, denominator: impl Into<BigInt>) -> Self {
        let numerator: BigInt = numerator.into();
        let denominator: BigInt = denominator.into();
        if denominator.is_zero() {
            return Self { goss: Some((numerator, denominator)), ..self };
        }
        let common = numerator.gcd(&denominator) * denominator.signum();
        Self { goss: (!numerator.is_zero()).then(|| (numerator / &common, denominator / &common)), ..self }
    }

    /// Calls `callback` at each step of a long stage, from any thread.
    pub fn on_progress(mut self, callback: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.monitor.listener = Some(Listener::new(callback));
        self
    }

    /// Stops the job when the token is triggered.
    pub fn cancel_token(mut self, token: CancelToken) -> Self {
        self.monitor.cancel = Some(token);
        self
    }

    /// Twists L-series by a Dirichlet character. Their places must be over its field.
    pub fn character(self, character: Character) -> Self {
        Self { character: Some(character), ..self }
    }

    /// Runs `job` on this thread as one job, with the [memory](Self::max_memory) and the [cancel token](Self::cancel_token) of these
    /// options. So the calls in it that take no options, such as parsing and arithmetic, have both too, and their results count together. The
    /// check of a large matrix for being a motive then uses the [threads](Self::threads) of these options, and otherwise only one.
    ///
    /// ```
    /// use tmotive::{FiniteField, Options, Place, Series};
    /// let place = Place::infinity(&FiniteField::new(3)?)?;
    /// let job = Options::new().max_memory(1 << 20).metered(|| Series::parse(&place, "1/(t + 1)", 10_000_000));
    /// assert!(job.unwrap_err().is_for_memory());
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of `job`, or if it would pass the limit. It is then left by unwinding, without a panic.
    pub fn metered<T, E: From<Error>>(&self, job: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        let _token = self.monitor.cancel.as_ref().map(CancelToken::enter);
        threads::with_request(self.threads, || memory::metered(self.max_memory, job))
    }

    /// Whether a method is named, or an algorithm that stands for the matrix.
    pub(crate) fn names_a_method(&self) -> bool {
        self.method != Method::Auto || self.algorithm.is_some()
    }

    /// Whether a scan may find the first digits in its own ways: no method is named, and there is no exponent and no character.
    pub(crate) fn leaves_method_and_series_alone(&self) -> bool {
        !self.names_a_method() && self.goss.is_none() && self.character.is_none()
    }

    pub(crate) fn refuse_character(&self, what: &str) -> Result<()> {
        if self.character.is_some() {
            refuse!(InvalidArgument, "{what} takes no character");
        }
        Ok(())
    }

    pub(crate) fn refuse_goss(&self, what: &str) -> Result<()> {
        if self.goss.is_some() {
            refuse!(InvalidArgument, "{what} has no Goss exponent: the powers of one-units are not rational functions");
        }
        Ok(())
    }

    /// The options for a part of a job, whose stages are not worth a report.
    pub(crate) fn quiet(&self) -> Self {
        Self { monitor: self.monitor.without_progress(), ..self.clone() }
    }

    /// The number of threads that a job may use.
    pub(crate) fn thread_count(&self) -> Result<usize> {
        threads::checked_count(self.threads)
    }

    /// Runs `job` in the pool, unless it is to use one thread only.
    pub(crate) fn in_pool<T: Send>(&self, threads: usize, job: impl FnMut() -> Result<T> + Send) -> Result<T> {
        threads::in_pool(if threads == 1 { 1 } else { self.threads }, job)
    }
}
