//! The lower bound on the valuations of the coefficients of an L-series (the paper's Theorem 2.2.6).
//!
//! Modulo u^(q^c), the polynomial ρ needs only the first c digits of E and the d digits of W. So it has degree at most
//! (q − 1)·(c + d), and the trace matrix has dimension at most b(c) = r·(c + d + ⌊d_θ/(q − 1)⌋), with d = 0 at infinity.
//! Its determinant has no higher degree: u^(q^c) divides c_n for n > b(c).

/// For each c ≥ 0 and n > b(c) = rank·c + offset, the valuation of a_n is at least q^c − pole_growth·n.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ValuationBound {
    pub q: u64,
    pub rank: u64,
    pub offset: u64,
    /// The k of a_n = u^(−k·n)·c_n, or 0 if that is negative.
    pub pole_growth: u64,
}

/// Some consecutive indices n, and what is known of the errors in their coefficients a_n.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub last: i128,
    pub least_valuation: i128,
}

/// Runs with q^c from here on can be ignored. The rank and the offset are below 2^32, and c below 2^7, so n < 2^40.
/// The growth of the poles is below 2^50, and the valuation of a point or the slope of a side is below 2^48 in size.
/// So all that is ever set against q^c is below 2^91, and 2^104 leaves that far behind while it fits an `i128`.
const NEGLIGIBLE_POWER: i128 = 1 << 104;

impl ValuationBound {
    /// b(c).
    pub fn last_index(self, c: u32) -> u64 {
        self.rank * u64::from(c) + self.offset
    }

    /// The number of c_n that may be other than zero mod u^precision: b(g) + 1, for the least g with q^g ≥ precision.
    pub fn visible_terms(self, precision: usize) -> usize {
        let g = (precision as u64 - 1).checked_ilog(self.q).map_or(0, |log| log + 1);
        self.last_index(g) as usize + 1
    }

    /// The bound for a product of two series. A term past the sum of their b(c) has a factor past its own.
    pub fn of_product(self, other: Self) -> Self {
        Self {
            q: self.q,
            rank: self.rank + other.rank,
            offset: self.offset + other.offset,
            pole_growth: self.pole_growth.max(other.pole_growth),
        }
    }

    /// Runs that cover all n that can matter, for a series that is known modulo u^precision.
    ///
    /// Every error has valuation at least `precision`. For b(c − 1) < n ≤ b(c), a_n itself has valuation at least
    /// q^(c−1) − pole_growth·b(c), and so has its error, since only digits of a_n are left out.
    pub(crate) fn runs(self, precision: usize) -> Vec<Run> {
        let precision = precision as i128;
        let mut runs = vec![Run { last: self.offset.into(), least_valuation: precision }];
        let mut power: i128 = 1;
        while power < NEGLIGIBLE_POWER {
            let last = i128::from(self.last_index(runs.len() as u32));
            runs.push(Run { last, least_valuation: (power - i128::from(self.pole_growth) * last).max(precision) });
            power = power.saturating_mul(self.q.into());
        }
        runs
    }

    /// The precision at which every a_n that is not zero shows, if such an a_n has a valuation of at most growth·n.
    pub fn precision_of_polynomial(self, growth: u32) -> i128 {
        let highest = |run: &Run| i128::from(growth) * run.last;
        self.runs(1).iter().filter(|run| run.least_valuation <= highest(run)).map(highest).max().unwrap_or(0) + 1
    }

    /// The precision of Σ a_n·x^n, for an x of this valuation and coefficients that are known modulo u^precision.
    pub fn evaluation_precision(self, precision: usize, valuation: i64) -> i64 {
        let pole = i128::from(valuation.min(0));
        let least = self.runs(precision).iter().map(|run| run.least_valuation + run.last * pole).min().unwrap_or(0);
        // The floor keeps sums of precisions inside `i64`. It is far below any that a series can have.
        least.clamp(i128::from(i64::MIN / 4), precision as i128) as i64
    }
}
