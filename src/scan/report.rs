//! The orders of one motive at many places, and how far they agree.

use crate::completion::{Place, Series};

/// One motive at one place v.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlaceReport {
    /// The place v.
    pub place: Place,
    /// The order of the local factor P_v at T = 1, which is exact. At infinity it is 0.
    pub local_order: usize,
    /// The order of L_v at T = 1: an upper bound, unless it is proved.
    pub order: usize,
    /// A lower bound for that order, which is a theorem.
    pub order_lower_bound: usize,
    /// Whether `order` is exact, since the two bounds meet.
    pub proved: bool,
    /// The valuation at v of the coefficient of (T − 1)^order.
    pub valuation: i64,
    /// The precision that was used, or `None` if the L-polynomial was.
    pub precision: Option<usize>,
    /// The coefficient of (T − 1)^order, if the scan [keeps it](super::Scan::with_values). It has that precision, or else the scan's.
    pub value: Option<Series>,
}

impl PlaceReport {
    /// ord L_v − ord P_v.
    pub fn difference(&self) -> i64 {
        self.order as i64 - self.local_order as i64
    }

    /// Whether the digits leave open if the special value has a positive valuation.
    ///
    /// The coefficients before `order` vanish to the whole precision. If one of them is not zero, it is the special value,
    /// and its valuation is positive. So only a valuation of at most 0 at an order that is not proved decides nothing.
    pub(super) fn is_undecided(&self) -> bool {
        !self.proved && self.valuation <= 0
    }
}

/// One motive at all the places of a scan. Infinity takes no part in the comparisons.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// In the order of the scan's [`Places`](super::Places).
    pub places: Vec<PlaceReport>,
    /// The places that a [search](super::Scan::positive_valuation_only) could neither keep nor leave out.
    pub undecided: Vec<PlaceReport>,
    /// Whether the differences ord L_v − ord P_v are all equal, as the paper conjectures.
    pub agree: bool,
    /// Whether they differ whatever the precision: the upper bound of one is below the lower bound of another.
    pub disagreement_proved: bool,
    /// Whether ord L_v is the same at all places with P_v(1) ≠ 0, which is a weaker form of the conjecture.
    pub weak_agree: bool,
    pub(super) vanishing: Unstored,
}

/// A count that no record stores. So it takes no part in comparisons, and a record that is read back is the same.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unstored(pub Option<u64>);

impl PartialEq for Unstored {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Unstored {}

impl Report {
    /// For a [search](super::Scan::positive_valuation_only), the number of places at which L_v(1) is proved to be 0. There v divides
    /// L_v(1) too, but the place is kept only if v divides the special value. It is `None` for another scan, and for a stored record.
    pub fn vanishing_places(&self) -> Option<u64> {
        self.vanishing.0
    }

    pub(super) fn new(places: Vec<PlaceReport>) -> Self {
        let extremes = Extremes::of(&places);
        let agree = extremes.agree();
        let disagreement_proved = extremes.disagreement_proved();
        Self {
            places,
            undecided: Vec::new(),
            agree,
            disagreement_proved,
            weak_agree: extremes.weak_agree(),
            vanishing: Unstored(None),
        }
    }

    /// The places that are kept, and then the undecided ones.
    pub(super) fn all_places(&self) -> impl Iterator<Item = &PlaceReport> {
        self.places.iter().chain(&self.undecided)
    }

    /// The report of a search, from the places that it could not leave out, and the number of those with L_v(1) = 0.
    pub(super) fn of_search(candidates: Vec<PlaceReport>, vanishing: u64) -> Self {
        let (undecided, kept) = candidates.into_iter().partition(PlaceReport::is_undecided);
        Self { undecided, vanishing: Unstored(Some(vanishing)), ..Self::new(kept) }
    }
}

/// The least and the greatest of some integers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Span(Option<[i64; 2]>);

impl Span {
    fn with(self, value: i64) -> Self {
        Self(Some(self.0.map_or([value; 2], |[least, greatest]| [least.min(value), greatest.max(value)])))
    }

    fn union(self, other: Self) -> Self {
        other.0.into_iter().flatten().fold(self, Self::with)
    }

    pub fn least(self) -> Option<i64> {
        self.0.map(|[least, _]| least)
    }

    fn greatest(self) -> Option<i64> {
        self.0.map(|[_, greatest]| greatest)
    }
}

/// All that the comparisons need to know of some places.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Extremes {
    /// The span of the upper bounds of ord L_v − ord P_v.
    pub differences: Span,
    /// The span of the lower bounds of those differences.
    lower_bounds: Span,
    /// The span of the upper bounds of ord L_v, where P_v(1) ≠ 0.
    pub orders: Span,
    /// The upper bound of ord L at infinity, if that is among the places.
    pub at_infinity: Option<usize>,
}

impl Extremes {
    pub fn of(places: &[PlaceReport]) -> Self {
        let at_infinity = places.iter().find(|at| at.place.prime().is_none()).map(|at| at.order);
        let mut extremes = Self { at_infinity, ..Self::default() };
        for at in places.iter().filter(|at| at.place.prime().is_some()) {
            extremes.differences = extremes.differences.with(at.difference());
            let lower_bound = at.order_lower_bound as i64 - at.local_order as i64;
            extremes.lower_bounds = extremes.lower_bounds.with(lower_bound);
            if at.local_order == 0 {
                extremes.orders = extremes.orders.with(at.order as i64);
            }
        }
        extremes
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            differences: self.differences.union(other.differences),
            lower_bounds: self.lower_bounds.union(other.lower_bounds),
            orders: self.orders.union(other.orders),
            at_infinity: self.at_infinity.or(other.at_infinity),
        }
    }

    pub fn agree(self) -> bool {
        self.differences.least() == self.differences.greatest()
    }

    pub fn disagreement_proved(self) -> bool {
        self.differences.least() < self.lower_bounds.greatest()
    }

    pub fn weak_agree(self) -> bool {
        self.orders.least() == self.orders.greatest()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::FiniteField;

    /// From the order of P_v and the two bounds at each place.
    fn report(orders: &[[usize; 3]]) -> (bool, bool, bool) {
        let place = Place::parse(&FiniteField::new(2).unwrap(), "t").unwrap();
        let at = |&[local_order, order_lower_bound, order]: &[usize; 3]| {
            let proved = order == order_lower_bound;
            PlaceReport {
                place: place.clone(),
                local_order,
                order,
                order_lower_bound,
                proved,
                valuation: 0,
                precision: None,
                value: None,
            }
        };
        let report = Report::new(orders.iter().map(at).collect());
        (report.agree, report.disagreement_proved, report.weak_agree)
    }

    #[test]
    fn a_disagreement_is_proved_when_the_ranges_of_two_differences_are_apart() {
        assert_eq!(report(&[[0, 1, 1], [1, 2, 2]]), (true, false, true));
        assert_eq!(report(&[[0, 1, 1], [0, 1, 2]]), (false, false, false));
        assert_eq!(report(&[[0, 0, 1], [0, 2, 3]]), (false, true, false));
        assert_eq!(report(&[[0, 2, 2], [1, 0, 2]]), (false, true, true));
    }
}
