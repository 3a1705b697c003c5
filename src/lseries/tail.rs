//! What is known of the coefficients that the precision does not show.

/// For each c ≥ 0 and n > rank·c + offset, the valuation of a_n is at least q^c − slope·n.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tail {
    pub q: u64,
    pub rank: u64,
    pub offset: u64,
    pub slope: u64,
}

impl Tail {
    /// A term of the product past the sum of the bounds has a factor past its own.
    pub fn of_product(self, other: Self) -> Self {
        Self {
            q: self.q,
            rank: self.rank + other.rank,
            offset: self.offset + other.offset,
            slope: self.slope.max(other.slope),
        }
    }

    /// Runs of indices that cover all n that can matter, as their last n and a bound on the valuation of the
    /// error in their coefficients. Later runs lie above every line of slope below 2^48.
    pub fn runs(self, precision: usize) -> impl Iterator<Item = (i128, i128)> {
        let powers = std::iter::successors(Some(1i128), move |power| {
            Some(power * i128::from(self.q)).filter(|next| next >> 104 == 0)
        });
        let run = move |(power, c): (i128, i128)| {
            let last = i128::from(self.rank) * c + i128::from(self.offset);
            (last, (power - i128::from(self.slope) * last).max(precision as i128))
        };
        [(self.offset.into(), precision as i128)].into_iter().chain(powers.zip(1..).map(run))
    }

    /// The precision of the value at a point of this valuation, from coefficients at `precision`.
    pub fn evaluation_precision(self, precision: usize, valuation: i64) -> i64 {
        let least = self.runs(precision).map(|(n, bound)| bound + n * i128::from(valuation.min(0))).min().unwrap_or(0);
        least.clamp(i128::from(i64::MIN / 4), precision as i128) as i64
    }
}
