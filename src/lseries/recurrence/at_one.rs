//! The L-series near T = 1, without the series. With X = 1 − Σ Y_n·T^n of size s, and the short polynomial D:
//!
//! ```text
//! W = D·X = Σ_i D_i·T^i·(X up to T^(deg − i)),   a polynomial of degree deg = n_0 + r·K + r·d at the precision
//! L = det W/(D^(s−1)·D(0))
//! ```
//!
//! All is taken at T = 1 + ε, modulo a small power of ε. So each column carries its part of two running sums, X and W, and no
//! Y_n is held. The steps of a plan without a hope clear their denominators, which are divided out of the determinant at the end.
//!
//! After n_0 steps the coefficients of the recurrence are short. The other steps are then one linear map from a state to W, whose
//! entries are short polynomials: it is the border of the determinant, with 1 − T·A′ eliminated. A long job finds that map from unit
//! states, which stay short, and takes no further step on long series.

use super::at_one_plan::AtOnePlan;
use super::determinant::arithmetic::Entry;
use super::determinant::expansion::determinant_at_one;
use super::short::polynomial::{Divisor, ShortPolynomial, plus_product, short_polynomial};
use super::sparse::{Sparse, SparseIn, quotients, shifted};
use super::steps::numerator::Column;
use super::steps::setting::Setting;
use super::steps::step::Recurrence;
use crate::backend::RingFamily;
use crate::error::{Result, refuse};
use crate::field::{Binomials, Field};
use crate::lseries::problem::statement::Problem;
use crate::lseries::rings::expansion::{Completion, Element};
use crate::resources::monitor::Monitor;
use crate::series::{Coefficient, Combination, Multiple, Multiplier, SeriesRing};

/// A column of H_n, with the same column of X and of W as far as they are summed.
struct State<R: SeriesRing> {
    column: Column<R::Element>,
    x: Vec<Entry<R>>,
    w: Vec<Entry<R>>,
}

impl<R: SeriesRing> State<R> {
    fn series(&self) -> impl Iterator<Item = &R::Element> {
        self.column.rows.iter().chain(&self.x).chain(&self.w).flatten()
    }

    /// A state of the same shape, which has 1 as its series of this index and 0 as the others.
    fn unit(&self, ring: &R, index: usize) -> Self {
        let mut position = 0..;
        let mut like = |lists: &[Vec<R::Element>]| -> Vec<Vec<R::Element>> {
            let mut next = || if position.next() == Some(index) { ring.one() } else { ring.zero() };
            lists.iter().map(|list| list.iter().map(|_| next()).collect()).collect()
        };
        Self { column: Column { rows: like(&self.column.rows) }, x: like(&self.x), w: like(&self.w) }
    }
}

/// For each series of a state, what it is multiplied by in each series of the final W.
type Border<R> = Vec<Vec<SparseIn<R>>>;

/// What all the columns share.
struct Summation<'a, R: SeriesRing> {
    ring: &'a R,
    plan: &'a AtOnePlan,
    recurrence: &'a dyn Recurrence<R>,
    short: &'a ShortPolynomial<Coefficient<R>>,
    binomials: &'a Binomials,
}

/// A number e, and the first coefficients of u^e·L in powers of T − 1. It is `None` if D disappoints the hope of the plan.
pub(crate) fn coefficients_at_one<F: RingFamily>(
    problem: &Problem,
    plan: &AtOnePlan,
    completion: &Completion<F>,
    multiplier: &Multiplier<F::Ring>,
) -> Result<Option<(usize, Vec<Element<F>>)>> {
    let ring = multiplier.ring;
    let sizes = &plan.recurrence;
    let size = sizes.columns();
    let setting = Setting::new(sizes, completion)?;
    let recurrence = &*setting.recurrence(sizes, completion.field);
    let short = short_polynomial(problem, plan, completion, &setting, recurrence, multiplier)?;
    let has_low_valuation =
        |hope: usize| short.in_epsilon[0].iter().take(hope + 1).any(|digit| !completion.field.is_zero(digit));
    // With one column there is no division by D.
    if size > 1 && plan.hope.is_some_and(|hope| short.order_at_one > 0 || !has_low_valuation(hope)) {
        return Ok(None);
    }
    let binomials = &*Binomials::of(problem.place.field());
    let summation = Summation { ring, plan, recurrence, short: &short, binomials };

    // D^(s−1) starts with this power of ε, and so does det W.
    let leading_zeros = (size - 1) * short.order_at_one;
    let columns = setting.first_columns(sizes, ring, recurrence.first_power()).into_iter().enumerate();
    let mut states: Vec<_> =
        columns.map(|(j, column)| summation.start(j, column, leading_zeros + plan.count)).collect();
    let mut border = None;
    for n in 1..sizes.terms {
        multiplier.monitor.report("recurrence", n - 1, sizes.terms - 1)?;
        if let Some(most) = plan.border.filter(|_| n == sizes.terms - plan.short_degree) {
            border = summation.border(n, &states[0], most, multiplier.monitor)?;
        }
        if border.is_some() {
            break;
        }
        states = multiplier.map_columns(states, |state| summation.step(n, state));
    }
    let w = match border {
        Some(border) => multiplier.map_columns(states, |state| summation.by_border(&border, state)),
        None => states.into_iter().map(|state| state.w).collect(),
    };
    let mut coefficients = determinant_at_one(multiplier, w)?;
    let is_zero = |c: &Element<F>| ring.valuation(c) >= ring.precision();
    if !coefficients.drain(..leading_zeros).all(|c| is_zero(&c)) {
        refuse!(Internal, "the recurrence gave a pole at T = 1");
    }
    let mut rest = coefficients.split_off(coefficients.iter().take_while(|c| is_zero(c)).count());
    for n in (1..sizes.terms).filter(|_| plan.hope.is_none()) {
        multiplier.monitor.check()?;
        rest = quotients(ring, rest, &recurrence.divisor(n), (sizes.pole.order * size) as u64);
    }
    coefficients.append(&mut rest);
    if size > 1 {
        let leading = Divisor::new(ring, &short.in_epsilon[0]);
        for _ in 1..size {
            multiplier.monitor.check()?;
            summation.divide_by_short(&leading, &mut coefficients);
        }
    }
    let constant = Divisor::new(ring, &short.in_capital_t[0]);
    let coefficients = coefficients.into_iter().map(|c| constant.divide(ring, c)).collect();
    Ok(Some((size * plan.highest_pole() + constant.valuation, coefficients)))
}

impl<R: SeriesRing> Summation<'_, R> {
    /// The state of column j before the first step, with `len` powers of ε.
    fn start(&self, j: usize, column: Column<R::Element>, len: usize) -> State<R> {
        let zeros = vec![vec![self.ring.zero(); len]; self.plan.recurrence.columns()];
        let mut x = zeros.clone();
        x[j][0] = self.ring.shift_up(self.ring.one(), self.plan.highest_pole());
        State { column, x, w: zeros }
    }

    fn binomial(&self, n: usize, j: usize) -> Coefficient<R> {
        self.ring.field().of_code(self.binomials.get(n as u64, j as u64))
    }

    /// Adds −Y_n·T^n to X, and then D_i·T^i·X to W for i = deg − n. Both are first brought to the new denominator.
    fn step(&self, n: usize, state: State<R>) -> State<R> {
        let Self { ring, plan, .. } = *self;
        let advanced = self.recurrence.advance(ring, n, state.column);
        let unit = self.recurrence.divisor(n);
        let cleared = |entry| plan.recurrence.denominator.of_others(ring, entry, &unit, plan.recurrence.pole.order);
        let shift = (plan.highest_pole() as i64 - plan.scaling(n)) as usize;
        let i = plan.recurrence.terms - 1 - n;
        let short_term = self.short.in_capital_t.get(i).map(|digits| Sparse::from_digits(ring.field(), digits.clone()));
        let mut next = State { column: advanced.next, x: Vec::new(), w: Vec::new() };
        for ((x, w), term) in state.x.into_iter().zip(state.w).zip(advanced.returned) {
            let mut x = cleared(x);
            for (j, sum) in x.iter_mut().enumerate() {
                let terms = vec![shifted(ring, 0, &*sum), Multiple::new(self.binomial(n, j), shift, &term)];
                *sum = ring.combinations(&[terms]).remove(0);
            }
            let mut w = cleared(w);
            if let Some(short_term) = short_term.as_ref().filter(|term| term.len() > 0) {
                for (j, sum) in w.iter_mut().enumerate() {
                    // The coefficient of ε^j in T^i·X.
                    let terms: Combination<R> =
                        (0..=j).map(|l| Multiple::new(self.binomial(i, l), 0, &x[j - l])).collect();
                    *sum = plus_product(ring, sum, short_term, &ring.combinations(&[terms])[0]);
                }
            }
            next.x.push(x);
            next.w.push(w);
        }
        next
    }

    /// The map that the steps from `first` on make of a state of this shape, unless it has more than these multiples.
    fn border(&self, first: usize, shape: &State<R>, most: f64, monitor: &Monitor) -> Result<Option<Border<R>>> {
        let ring = self.ring;
        let of_column = shape.column.rows.len() * shape.column.width();
        let len = shape.w[0].len();
        let of_sum = shape.w.len() * len;
        let mut border: Border<R> = Vec::new();
        let mut multiples = 0;
        for index in 0..of_column + 2 * of_sum {
            if let Some(offset @ 1..) = index.checked_sub(of_column).map(|in_sums| in_sums % of_sum) {
                // The steps do the same to each row of a running sum, and are linear in ε.
                let mut moved = vec![Sparse::new(ring.field(), []); of_sum];
                let kept = len - offset % len;
                moved[offset..offset + kept].clone_from_slice(&border[index - offset][..kept]);
                border.push(moved);
            } else {
                let mut state = shape.unit(ring, index);
                for n in first..self.plan.recurrence.terms {
                    monitor.check()?;
                    state = self.step(n, state);
                }
                let sparse = |c| Sparse::from_digits(ring.field(), ring.coefficients(c));
                border.push(state.w.iter().flatten().map(sparse).collect());
            }
            multiples += ring.field().degree() * border[index].iter().map(Sparse::len).sum::<usize>();
            if multiples as f64 > most {
                return Ok(None);
            }
        }
        Ok(Some(border))
    }

    /// The column of the final W that the state leads to.
    fn by_border(&self, border: &Border<R>, state: State<R>) -> Vec<Entry<R>> {
        let mut sums: Vec<Combination<R>> = vec![Vec::new(); border[0].len()];
        for (factors, series) in border.iter().zip(state.series()) {
            for (sum, factor) in sums.iter_mut().zip(factors) {
                sum.extend(factor.times(0, series));
            }
        }
        Column::from_list(self.ring.combinations(&sums), state.w.len()).rows
    }

    /// Divides a series in ε by D/ε^δ = Σ d_i·ε^i, by x_j = (a_j − Σ_(i≥1) d_i·x_(j−i))/d_0. The quotient is integral.
    fn divide_by_short(&self, leading: &Divisor<R>, a: &mut [R::Element]) {
        let ring = self.ring;
        for j in 0..a.len() {
            let mut numerator = std::mem::replace(&mut a[j], ring.zero());
            for i in 1..=j {
                let minus_d = Sparse::from_digits(ring.field(), self.short.in_epsilon[i].clone()).neg(ring.field());
                numerator = plus_product(ring, &numerator, &minus_d, &a[j - i]);
            }
            a[j] = leading.divide(ring, ring.shift_down(numerator, leading.valuation));
        }
    }
}
