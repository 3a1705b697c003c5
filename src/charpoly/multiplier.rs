//! Runs batches of dot products: skips the terms that valuations make zero, shares the rows between threads, and
//! keeps operands prepared as far as the memory allows.

use crate::error::Result;
use crate::monitor::Monitor;
use crate::series::{SeriesRing, Term};
use crate::tuning::{BATCH_BYTES, PARALLEL_BYTES, PARALLEL_COLUMN_BYTES, ROWS_PER_BATCH, UNPREPARED_TERMS};
use rayon::prelude::*;
use std::borrow::{Borrow, Cow};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// What an algorithm may use.
#[derive(Clone, Copy)]
pub(crate) struct Resources<'a> {
    pub threads: usize,
    /// The bytes for operands that stay prepared, if there may be too few for all.
    pub budget: Option<usize>,
    pub monitor: &'a Monitor,
}

/// Multiplies in a ring, within a number of threads and a budget of memory.
pub(crate) struct Multiplier<'a, R: SeriesRing> {
    pub ring: &'a R,
    pub monitor: &'a Monitor,
    threads: usize,
    budget: Option<AtomicUsize>,
    /// Found when it is first needed, since a ring may build the tables of its transform for it.
    prepared_bytes: OnceLock<usize>,
    batch_bytes: usize,
}

/// A series that will be a factor of dot products.
pub(crate) struct Operand<'a, R: SeriesRing> {
    pub valuation: usize,
    form: Form<'a, R>,
}

enum Form<'a, R: SeriesRing> {
    Zero,
    /// With the part of the budget that it holds.
    Prepared(R::Prepared, Option<(&'a AtomicUsize, usize)>),
    Plain(Box<Cow<'a, R::Element>>),
    /// Prepared for the current step only.
    Shared(R::Prepared, Box<Cow<'a, R::Element>>),
}

pub(crate) type Factors<'o, 'a, R> = (&'o Operand<'a, R>, &'o Operand<'a, R>);

impl<R: SeriesRing> Operand<'_, R> {
    pub const fn zero() -> Self {
        // Half the range, so that two valuations can be added.
        Self { valuation: usize::MAX / 2, form: Form::Zero }
    }

    /// Ends the step in which the operand was a factor of every row.
    pub fn end_sharing(&mut self) {
        if matches!(self.form, Form::Shared(..))
            && let Form::Shared(_, element) = std::mem::replace(&mut self.form, Form::Zero)
        {
            self.form = Form::Plain(element);
        }
    }

    fn prepared(&self) -> Option<&R::Prepared> {
        if let Form::Prepared(prepared, _) | Form::Shared(prepared, _) = &self.form { Some(prepared) } else { None }
    }
}

impl<R: SeriesRing> Drop for Operand<'_, R> {
    fn drop(&mut self) {
        if let Form::Prepared(_, Some((budget, bytes))) = self.form {
            budget.fetch_add(bytes, Relaxed);
        }
    }
}

/// The most series that are prepared outside the budget at one time, for a matrix of this dimension: a
/// column of X with one of H, the column of H before, and what each thread prepares on the way.
pub(crate) fn working_set(dimension: usize, threads: usize) -> usize {
    2 * dimension + threads * (2 * UNPREPARED_TERMS + 2)
}

impl<'a, R: SeriesRing> Multiplier<'a, R> {
    pub fn new(ring: &'a R, resources: Resources<'a>) -> Self {
        let Resources { threads, budget, monitor } = resources;
        let batch_bytes = budget.map_or(BATCH_BYTES, |bytes| BATCH_BYTES.min(bytes / 8 / threads));
        let budget = budget.map(|bytes| AtomicUsize::new(bytes - threads * batch_bytes));
        Self { ring, monitor, threads, budget, prepared_bytes: OnceLock::new(), batch_bytes }
    }

    /// The multiplier for another ring, with the threads of this one and the budget that it has left.
    pub fn with_ring<'b>(&self, ring: &'b R) -> Multiplier<'b, R>
    where
        'a: 'b,
    {
        let budget = self.budget.as_ref().map(|left| left.load(Relaxed));
        Multiplier::new(ring, Resources { threads: self.threads, budget, monitor: self.monitor })
    }

    /// An operand that is prepared if the budget allows.
    pub fn operand<'w>(&'w self, element: Cow<'w, R::Element>) -> Operand<'w, R> {
        self.make_operand(element, |element| element, false)
    }

    /// An operand that all the rows of a step share. It is prepared in any case, until `end_sharing`.
    pub fn shared_operand<'w>(&'w self, element: Cow<'w, R::Element>) -> Operand<'w, R> {
        self.make_operand(element, |element| element, true)
    }

    /// `operand`, with a copy of the element only if the budget is short.
    pub fn operand_from(&self, element: &R::Element) -> Operand<'_, R> {
        self.make_operand(element, |element| Cow::Owned(element.clone()), false)
    }

    /// The same for `shared_operand`.
    pub fn shared_operand_from(&self, element: &R::Element) -> Operand<'_, R> {
        self.make_operand(element, |element| Cow::Owned(element.clone()), true)
    }

    #[inline]
    fn make_operand<'w, E: Borrow<R::Element>>(
        &'w self,
        element: E,
        stored: impl FnOnce(E) -> Cow<'w, R::Element>,
        shared: bool,
    ) -> Operand<'w, R> {
        let series = element.borrow();
        let valuation = self.ring.valuation(series);
        if valuation >= self.ring.precision() {
            return Operand::zero();
        }
        let share = self.budget.as_ref().map(|budget| (budget, self.ring.prepared_bytes(Some(series))));
        let granted = share
            .is_none_or(|(budget, bytes)| budget.try_update(Relaxed, Relaxed, |left| left.checked_sub(bytes)).is_ok());
        let form = match (granted, shared) {
            (true, _) => Form::Prepared(self.ring.prepare(series), share),
            (false, true) => Form::Shared(self.ring.prepare(series), Box::new(stored(element))),
            (false, false) => Form::Plain(Box::new(stored(element))),
        };
        Operand { valuation, form }
    }

    fn prepared_bytes(&self) -> usize {
        *self.prepared_bytes.get_or_init(|| self.ring.prepared_bytes(None))
    }

    /// The threads that work on about `terms` terms of dot products is worth.
    pub fn threads_for(&self, terms: usize) -> usize {
        if self.prepared_bytes().saturating_mul(terms) >= PARALLEL_BYTES { self.threads } else { 1 }
    }

    /// The bytes of `count` prepared operands, at most.
    pub fn bytes_of(&self, count: usize) -> usize {
        self.prepared_bytes().saturating_mul(count)
    }

    /// Applies `step`, which costs about a transform, to each item.
    pub fn map<T: Send, U: Send>(&self, items: Vec<T>, step: impl Fn(T) -> U + Sync + Send) -> Vec<U> {
        if items.len() > 1 && self.threads_for(8 * items.len()) > 1 {
            items.into_par_iter().map(step).collect()
        } else {
            items.into_iter().map(step).collect()
        }
    }

    /// Applies `step`, which costs many linear combinations, to each item.
    pub fn map_columns<T: Send, U: Send>(&self, items: Vec<T>, step: impl Fn(T) -> U + Sync + Send) -> Vec<U> {
        if self.threads > 1 && self.ring.element_bytes() >= PARALLEL_COLUMN_BYTES {
            items.into_par_iter().map(step).collect()
        } else {
            items.into_iter().map(step).collect()
        }
    }

    /// Both results, side by side if about `terms` terms are worth two threads.
    pub fn join<A: Send, B: Send>(
        &self,
        terms: usize,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if self.threads_for(terms) > 1 { rayon::join(a, b) } else { (a(), b()) }
    }

    pub fn dot<'o, 'w: 'o>(&self, factors: impl Iterator<Item = Factors<'o, 'w, R>>) -> R::Element
    where
        R: 'w,
    {
        let mut terms = smallvec::SmallVec::<[Term<R>; 64]>::new();
        let mut unprepared = Vec::new();
        self.sort(factors, |term| terms.push(term), &mut unprepared);
        let sum = if terms.is_empty() { self.ring.zero() } else { self.ring.dot(&terms) };
        if unprepared.is_empty() { sum } else { self.add_unprepared(sum, &unprepared) }
    }

    /// The dot products of `count` rows of about `width` terms each.
    pub fn dots<'o, 'w: 'o, I>(
        &self,
        count: usize,
        width: usize,
        row: impl Fn(usize) -> I + Sync,
    ) -> Result<Vec<R::Element>>
    where
        I: Iterator<Item = Factors<'o, 'w, R>>,
        R: 'w,
    {
        let threads = self.threads_for(count * (width + 8));
        if threads == 1 && self.prepared_bytes().saturating_mul(width) < PARALLEL_BYTES {
            return Ok((0..count).map(|i| self.dot(row(i))).collect());
        }
        let affordable = self.batch_bytes / self.prepared_bytes().max(1);
        // Each thread gets the same number of batches, and at least two, since the rows differ in cost.
        let rounds = count.div_ceil(threads * affordable.clamp(1, ROWS_PER_BATCH)).max(threads.min(2));
        let batches = count.min(threads * rounds);
        let batch = |index: usize| {
            self.monitor.check()?;
            let rows = index * count / batches..(index + 1) * count / batches;
            let mut terms = vec![Vec::new(); rows.len()];
            let mut unprepared = vec![Vec::new(); rows.len()];
            for ((i, terms), unprepared) in rows.zip(&mut terms).zip(&mut unprepared) {
                terms.reserve(width);
                self.sort(row(i), |term| terms.push(term), unprepared);
            }
            let sums = self.ring.dots(&terms).into_iter().zip(&unprepared);
            Ok(sums.map(|(sum, unprepared)| self.add_unprepared(sum, unprepared)).collect())
        };
        let sums: Result<Vec<Vec<_>>> = match threads {
            1 => (0..batches).map(batch).collect(),
            _ => (0..batches).into_par_iter().with_max_len(1).map(batch).collect(),
        };
        Ok(sums?.into_iter().flatten().collect())
    }

    #[inline]
    fn sort<'o, 'w: 'o>(
        &self,
        factors: impl Iterator<Item = Factors<'o, 'w, R>>,
        mut ready: impl FnMut(Term<'o, R>),
        unprepared: &mut Vec<Factors<'o, 'w, R>>,
    ) where
        R: 'w,
    {
        let precision = self.ring.precision();
        factors.for_each(|(a, b)| {
            if a.valuation + b.valuation >= precision {
                return;
            }
            match a.prepared().zip(b.prepared()) {
                Some(term) => ready(term),
                None => unprepared.push((a, b)),
            }
        });
    }

    fn add_unprepared(&self, sum: R::Element, factors: &[Factors<R>]) -> R::Element {
        factors.chunks(UNPREPARED_TERMS).fold(sum, |sum, group| {
            let prepare = |operand: &Operand<R>| match &operand.form {
                Form::Plain(element) => Some(self.ring.prepare(element)),
                _ => None,
            };
            let fresh: Vec<_> = group.iter().map(|(a, b)| (prepare(a), prepare(b))).collect();
            let pairs = group.iter().zip(&fresh);
            let terms: Vec<_> = pairs
                .filter_map(|((a, b), (x, y))| a.prepared().or(x.as_ref()).zip(b.prepared().or(y.as_ref())))
                .collect();
            self.ring.add(&sum, &self.ring.dot(&terms))
        })
    }
}
