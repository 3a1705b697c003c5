//! The bound of a whole motive, from those of its pieces.

use super::eigenspace::multiplicity_of_one;
use super::operator::Operator;
use crate::budgets::{MAX_MULTIPLICITY_OPERATIONS, MAX_PIECE_OPERATIONS};
use crate::completion::Place;
use crate::error::{Result, refuse, within_limits};
use crate::field::FiniteField;
use crate::lseries::plan::job::Job;
use crate::lseries::plan::route::check_fields;
use crate::lseries::results::series::SpecialValue;
use crate::motive::{Motive, Summand};
use crate::options::Options;
use crate::poly::{self, ExtensionField, Poly};
use crate::resources::cache::OnceBox;
use num_traits::Signed;
use std::sync::Arc;

/// The lower bounds of one motive at all places. What does not depend on the place is computed once, when it is needed.
pub(crate) struct OrderBound<'a> {
    motive: &'a Motive,
    options: &'a Options,
    of_infinite_prime: OnceBox<usize>,
    shared: OnceBox<Shared>,
}

struct Shared {
    /// The options, with every model as given.
    as_given: Options,
    /// F_q, or the field of the character.
    field: FiniteField,
    /// The polynomial whose norms are the character, or 1.
    character: Poly,
    summands: Vec<OfSummand>,
}

/// The L-series of a summand is that of its pieces, times the quotients of some local factors.
#[derive(Default)]
struct OfSummand {
    /// The order of P_∞. It is the bound at a finite place if the pieces are out of reach.
    of_infinite_prime: usize,
    pieces: Vec<Piece>,
    /// For each prime where they differ, the order of the pieces' local factor less that of the summand's.
    corrections: Vec<(Poly, i64)>,
}

struct Piece {
    motive: Motive,
    at_infinity: OnceBox<usize>,
    /// The bound at every finite place v, which can be improved only if P_v(1) = 0.
    at_finite_places: OnceBox<usize>,
}

impl Motive {
    /// A lower bound for the order of vanishing of the L-series at T = 1, which is a theorem. It takes no series.
    ///
    /// For a motive with a pole, the cost is that of exact linear algebra in dimension r·d_θ/(q − 1). Each step has a budget
    /// that depends on the input alone. Past it the bound is weaker, and still true.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Options, Place};
    /// let f3 = FiniteField::new(3)?;
    /// assert_eq!(Motive::zeta(&f3, 2)?.order_lower_bound(&Place::parse(&f3, "t")?, &Options::new())?, 1);
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the place is over another field, the options cannot be met, the memory is short, or the job is cancelled.
    pub fn order_lower_bound(&self, place: &Place, options: &Options) -> Result<usize> {
        check_fields(self, place, options)?;
        options.metered(|| OrderBound::new(self, options).at(place, usize::MAX))
    }
}

impl<'a> OrderBound<'a> {
    pub fn new(motive: &'a Motive, options: &'a Options) -> Self {
        Self { motive, options, of_infinite_prime: OnceBox::new(), shared: OnceBox::new() }
    }

    /// Gives a special value of this motive its lower bound, unless its order is proved already.
    pub fn apply(&self, mut special: SpecialValue) -> Result<SpecialValue> {
        if !special.is_proved() {
            special.lower_bound = self.at(special.value.place(), special.order)?;
        }
        Ok(special)
    }

    fn shared(&self) -> Result<&Shared> {
        self.shared.get_or_try_init(|| Shared::new(self.motive, self.options).map(Box::new))
    }

    /// The part of the bound that the prime θ = ∞ gives at a finite place. It takes no model.
    pub fn of_infinite_prime(&self, place: &Place) -> Result<usize> {
        if place.prime().is_none() {
            return Ok(0);
        }
        let sum = || {
            let shared = Shared::without_summands(self.motive, self.options);
            self.motive
                .summands()
                .map(|summand| shared.order_of_infinite_prime(summand))
                .sum::<Result<_>>()
                .map(Box::new)
        };
        self.of_infinite_prime.get_or_try_init(sum).copied()
    }

    /// The bound at the place that omits this prime, as far as it holds whatever P_v is. After the first place it costs nothing.
    pub fn without_local_factor(&self, omitted_prime: &[u64]) -> Result<usize> {
        self.shared()?.total(omitted_prime, None)
    }

    /// The bound at a place. The pieces, and then the work for P_v(1) = 0, are spared if the rest meets the `upper` bound.
    pub fn at(&self, place: &Place, upper: usize) -> Result<usize> {
        let mut lower = self.of_infinite_prime(place)?;
        if lower < upper {
            lower = self.without_local_factor(place.omitted_prime())?;
        }
        if lower < upper && place.prime().is_some() {
            let residue = ExtensionField::of_prime(self.motive.field(), place.omitted_prime().to_vec());
            lower = self.shared()?.total(place.omitted_prime(), Some(&residue))?;
        }
        if lower > upper {
            refuse!(Internal, "the lower bound {lower} of an order passes its upper bound {upper}");
        }
        Ok(lower)
    }
}

impl Shared {
    fn without_summands(motive: &Motive, options: &Options) -> Self {
        let character = options.character.as_ref();
        Self {
            as_given: options.quiet().as_given(true),
            field: character.map_or(motive.field(), |character| character.field()).clone(),
            character: character.map_or(vec![1], |character| character.polynomial()),
            summands: Vec::new(),
        }
    }

    fn new(motive: &Motive, options: &Options) -> Result<Self> {
        let mut shared = Self::without_summands(motive, options);
        for summand in motive.shared_summands() {
            // With Goss's exponent there is no matrix over F_q[t], and only P_∞ is left.
            let found = if options.goss.is_none() {
                within_limits(shared.decomposed(summand, &options.quiet()))?
            } else {
                None
            };
            let of_infinite_prime = shared.order_of_infinite_prime(summand)?;
            shared.summands.push(OfSummand { of_infinite_prime, ..found.unwrap_or_default() });
        }
        Ok(shared)
    }

    fn decomposed(&self, summand: &Arc<Summand>, options: &Options) -> Result<OfSummand> {
        let pieces = summand.pieces(options.as_given, &options.monitor)?;
        let mut corrections = Vec::new();
        for prime in pieces.primes {
            let residue = ExtensionField::of_prime(&summand.field, prime.clone());
            let mut difference = -(summand.local_order(&residue, options)? as i64);
            for motive in &pieces.motives {
                difference += motive.local_order(&residue, &self.as_given)? as i64;
            }
            corrections.push((prime, difference));
        }
        let piece = |motive| Piece { motive, at_infinity: OnceBox::new(), at_finite_places: OnceBox::new() };
        Ok(OfSummand { of_infinite_prime: 0, pieces: pieces.motives.into_iter().map(piece).collect(), corrections })
    }

    /// The order of P_∞ = det(1 − T·Frobenius at θ = ∞).
    fn order_of_infinite_prime(&self, summand: &Summand) -> Result<usize> {
        let monitor = &self.as_given.monitor;
        let order = || {
            let model = summand.at_infinite_prime(self.character.len() - 1, monitor)?;
            multiplicity_of_one(&self.field, model.frobenius.clone(), &Vec::new(), monitor)
        };
        Ok(within_limits(order())?.unwrap_or(0))
    }

    /// The sum of the bounds of the summands. With the `residue` field of the place, it takes P_v into account.
    fn total(&self, omitted_prime: &[u64], residue: Option<&ExtensionField>) -> Result<usize> {
        let is_finite = !omitted_prime.is_empty();
        let mut total = 0;
        for summand in &self.summands {
            let elsewhere = summand.corrections.iter().filter(|(prime, _)| prime != omitted_prime);
            let mut order: i64 = elsewhere.map(|(_, difference)| difference).sum();
            for piece in &summand.pieces {
                order +=
                    if is_finite { self.at_finite_place(piece, residue)? } else { self.at_infinity(piece)? } as i64;
            }
            let floor = if is_finite { summand.of_infinite_prime } else { 0 };
            total += order.max(floor as i64) as usize;
        }
        Ok(total)
    }

    fn at_infinity(&self, piece: &Piece) -> Result<usize> {
        let summand = piece.summand();
        let order = || -> Result<_> {
            if summand.twist.is_positive() {
                return within_limits(
                    Operator::new(&self.field, summand, &self.character)
                        .and_then(|operator| operator.order_on_polynomials(&self.as_given.monitor)),
                );
            }
            let infinity = Place::infinity(&self.field)?;
            let job = Job::of_exact_value_within(MAX_PIECE_OPERATIONS, &piece.motive, &infinity, &self.as_given)?;
            job.map(|job| Ok(job.exact_value()?.order)).transpose()
        };
        piece.at_infinity.get_or_try_init(|| Ok(Box::new(order()?.unwrap_or(0)))).copied()
    }

    fn at_finite_place(&self, piece: &Piece, residue: Option<&ExtensionField>) -> Result<usize> {
        let summand = piece.summand();
        let has_pole = summand.twist.is_positive();
        let everywhere = || -> Result<usize> {
            let of_polynomials = if has_pole { self.order_on_regular(summand, &self.character)? } else { 0 };
            let order = self.order_of_infinite_prime(summand)? + of_polynomials;
            Ok(if has_pole { order } else { order.max(self.at_infinity(piece)?) })
        };
        let ordinary = *piece.at_finite_places.get_or_try_init(|| everywhere().map(Box::new))?;
        let Some(residue) = residue else { return Ok(ordinary) };
        let local_order = within_limits(summand.local_order(residue, &self.as_given))?.unwrap_or(0);
        if !has_pole {
            // L_v = L_∞·P_v.
            return Ok(ordinary.max(self.at_infinity(piece)? + local_order));
        }
        // The model v^(q−1)·Φ has the same L_v, and its polynomials stand for functions with a pole at v.
        let q = summand.field.order();
        if local_order == 0 || q as f64 * residue.prime().len() as f64 > (MAX_MULTIPLICITY_OPERATIONS as f64).sqrt() {
            return Ok(ordinary);
        }
        let scalar = poly::mul(&self.field, &self.character, &poly::pow(&self.field, residue.prime(), q - 1));
        Ok(ordinary.max(self.order_of_infinite_prime(summand)? + self.order_on_regular(summand, &scalar)?))
    }

    /// The order on U′ for the model times the scalar, or 0 if that is out of reach.
    fn order_on_regular(&self, summand: &Summand, scalar: &[u64]) -> Result<usize> {
        let monitor = &self.as_given.monitor;
        let order = || {
            let operator = Operator::new(&self.field, summand, scalar)?;
            let model = summand.at_infinite_prime(scalar.len() - 1, monitor)?;
            operator.order_on_regular_polynomials(&model, summand.field.order(), monitor)
        };
        Ok(within_limits(order())?.unwrap_or(0))
    }
}

impl Piece {
    fn summand(&self) -> &Summand {
        self.motive.summands().next().expect("a piece has one summand")
    }
}
