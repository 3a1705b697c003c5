//! Runs batches of dot products: skips the terms that valuations make zero, shares the rows between threads, and
//! keeps operands prepared as far as the memory allows.

use crate::error::Result;
use crate::resources::monitor::Monitor;
use crate::resources::{memory, parallel};
use crate::series::{SeriesRing, Term};
use crate::tuning::{
    BATCH_BYTES, PARALLEL_BYTES, PARALLEL_COLUMN_BYTES, PREPARED_SHARE, ROWS_PER_BATCH, UNPREPARED_TERMS,
};
use std::borrow::{Borrow, Cow};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// What an algorithm may use.
#[derive(Clone, Copy)]
pub(crate) struct Resources<'a> {
    pub threads: usize,
    /// The bytes for operands that stay prepared, if there may be too few for all. The meter must show room for them too.
    pub budget: Option<usize>,
    pub monitor: &'a Monitor,
}

impl<'a> Resources<'a> {
    /// One thread, and every operand prepared.
    pub fn alone(monitor: &'a Monitor) -> Self {
        Self { threads: 1, budget: None, monitor }
    }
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

    fn freshly_prepared(&self, ring: &R) -> Option<R::Prepared> {
        if let Form::Plain(element) = &self.form { Some(ring.prepare(element)) } else { None }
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

    /// The same multiplier, reporting to another monitor.
    pub fn with_monitor(self, monitor: &'a Monitor) -> Self {
        Self { monitor, ..self }
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    /// An operand that is prepared if the budget allows.
    pub fn operand<'w>(&'w self, element: Cow<'w, R::Element>) -> Operand<'w, R> {
        self.make_operand(element, |element| element, false)
    }

    /// An operand that all the rows of a step share. It is prepared in any case, until `end_sharing`.
    pub fn shared_operand<'w>(&'w self, element: Cow<'w, R::Element>) -> Operand<'w, R> {
        self.make_operand(element, |element| element, true)
    }

    /// An operand that is prepared if the budget allows, with a copy of the element only if the budget is short.
    pub fn operand_from(&self, element: &R::Element) -> Operand<'_, R> {
        self.make_operand(element, |element| Cow::Owned(element.clone()), false)
    }

    /// An operand that the rows of a step share, with a copy of the element only if the budget is short.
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
        let granted = share.is_none_or(|(budget, bytes)| {
            memory::stays_within(PREPARED_SHARE, bytes)
                && budget.try_update(Relaxed, Relaxed, |left| left.checked_sub(bytes)).is_ok()
        });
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
    pub fn map<T: Send, U: Send>(&self, items: Vec<T>, step: impl Fn(T) -> U + Sync) -> Vec<U> {
        // Threads have a slot for each item and each result, beside the list of the results.
        memory::claim::<(T, U, U)>(items.len());
        parallel::map(items.len() > 1 && self.threads_for(8 * items.len()) > 1, items, &step)
    }

    /// Applies `step`, which costs many linear combinations, to each item.
    pub fn map_columns<T: Send, U: Send>(&self, items: Vec<T>, step: impl Fn(T) -> U + Sync) -> Vec<U> {
        parallel::map(self.shares_columns(), items, &step)
    }

    /// The results of two jobs that each cost some linear combinations.
    pub fn join_columns<A: Send, B: Send>(&self, a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
        parallel::join(self.shares_columns(), a, b)
    }

    fn shares_columns(&self) -> bool {
        self.threads > 1 && self.ring.element_bytes() >= PARALLEL_COLUMN_BYTES
    }

    /// Both results, side by side if about `terms` terms are worth two threads.
    pub fn join<A: Send, B: Send>(
        &self,
        terms: usize,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        parallel::join(self.threads_for(terms) > 1, a, b)
    }

    /// Whether the budget has room for `count` more prepared operands.
    pub fn can_prepare(&self, count: usize) -> bool {
        self.budget.as_ref().is_none_or(|left| left.load(Relaxed) >= self.bytes_of(count))
    }

    pub fn dot<'o, 'w: 'o>(&self, factors: impl Iterator<Item = Factors<'o, 'w, R>>) -> R::Element
    where
        R: 'w,
    {
        let mut row = Row::new();
        self.sort(factors, &mut row);
        self.sum_of(&row)
    }

    fn sum_of(&self, row: &Row<R>) -> R::Element {
        let sum = if row.prepared.is_empty() { self.ring.zero() } else { self.ring.dot(&row.prepared) };
        self.add_unprepared(sum, &row.unprepared)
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
        self.sums_of_rows(count, width, &|i, sorted| self.sort(row(i), sorted))
    }

    /// The part of `dots` that is compiled once for a ring. `fill` puts the terms of a row into an empty one.
    fn sums_of_rows<'o, 'w: 'o>(
        &self,
        count: usize,
        width: usize,
        fill: &(dyn Fn(usize, &mut Row<'o, 'w, R>) + Sync),
    ) -> Result<Vec<R::Element>>
    where
        R: 'w,
    {
        let threads = self.threads_for(count * (width + 8));
        let mut sums = memory::with_capacity(count);
        if threads == 1 && self.prepared_bytes().saturating_mul(width) < PARALLEL_BYTES {
            let mut row = Row::new();
            for i in 0..count {
                row.prepared.clear();
                row.unprepared.clear();
                fill(i, &mut row);
                sums.push(self.sum_of(&row));
            }
            return Ok(sums);
        }
        let affordable = self.batch_bytes / self.prepared_bytes().max(1);
        // Each thread gets the same number of batches, and at least two, since the rows differ in cost.
        let rounds = count.div_ceil(threads * affordable.clamp(1, ROWS_PER_BATCH)).max(threads.min(2));
        let batches = count.min(threads * rounds);
        let batch = |index: usize| -> Result<Vec<R::Element>> {
            self.monitor.check()?;
            let mut prepared = Vec::new();
            let mut unprepared = Vec::new();
            for i in index * count / batches..(index + 1) * count / batches {
                let mut row = Row::new();
                row.prepared.reserve(width);
                fill(i, &mut row);
                prepared.push(row.prepared.into_vec());
                unprepared.push(row.unprepared);
            }
            let mut sums = Vec::with_capacity(prepared.len());
            for (sum, factors) in self.ring.dots(&prepared).into_iter().zip(&unprepared) {
                sums.push(self.add_unprepared(sum, factors));
            }
            Ok(sums)
        };
        for of_batch in parallel::map(threads > 1, (0..batches).collect(), &batch) {
            sums.append(&mut of_batch?);
        }
        Ok(sums)
    }

    /// Adds the terms to the row, except those that the valuations make zero.
    #[inline]
    fn sort<'o, 'w: 'o>(&self, factors: impl Iterator<Item = Factors<'o, 'w, R>>, row: &mut Row<'o, 'w, R>)
    where
        R: 'w,
    {
        let precision = self.ring.precision();
        factors.for_each(
            #[inline(always)]
            |(a, b)| {
                if a.valuation + b.valuation >= precision {
                    return;
                }
                match a.prepared().zip(b.prepared()) {
                    Some(term) => row.prepared.push(term),
                    None => row.unprepared.push((a, b)),
                }
            },
        );
    }

    fn add_unprepared(&self, mut sum: R::Element, factors: &[Factors<R>]) -> R::Element {
        if factors.is_empty() {
            return sum;
        }
        // One term is always prepared, and more come out of the room for a batch.
        let at_once = (1 + self.batch_bytes / self.bytes_of(2).max(1)).min(UNPREPARED_TERMS);
        for group in factors.chunks(at_once) {
            let mut fresh = Vec::with_capacity(group.len());
            for (a, b) in group {
                fresh.push((a.freshly_prepared(self.ring), b.freshly_prepared(self.ring)));
            }
            let mut terms = Vec::with_capacity(group.len());
            for ((a, b), (fresh_a, fresh_b)) in group.iter().zip(&fresh) {
                terms.extend(a.prepared().or(fresh_a.as_ref()).zip(b.prepared().or(fresh_b.as_ref())));
            }
            sum = self.ring.add(&sum, &self.ring.dot(&terms));
        }
        sum
    }
}

/// The terms of one dot product.
struct Row<'o, 'w, R: SeriesRing> {
    prepared: smallvec::SmallVec<[Term<'o, R>; 64]>,
    /// The terms with a factor that the budget had no room to prepare.
    unprepared: Vec<Factors<'o, 'w, R>>,
}

impl<R: SeriesRing> Row<'_, '_, R> {
    fn new() -> Self {
        Self { prepared: smallvec::SmallVec::new(), unprepared: Vec::new() }
    }
}
