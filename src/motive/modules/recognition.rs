//! The t-module that a motive is made from.

use super::terms::Terms;
use crate::error::{Result, refuse};
use crate::motive::definition::{Relative, check_rank};
use crate::motive::{Entry, Motive, magnitude};
use crate::poly::{self, Bivariate, Polynomial, RationalFunction};
use num_bigint::BigInt;
use num_traits::Signed;

pub(super) const MODULES: &str = "write drinfeld(theta, g1, ..., gr), taelman(A0, ..., As), carlitz^n, or over(f, ...) of one \
                                  of these, without dual";

impl Motive {
    /// The module of `taelman(...)`, of `drinfeld(...)`, of `carlitz^n`, or of one of these over the integers of a function field.
    pub(in crate::motive) fn terms(&self) -> Result<Terms> {
        let field = self.field();
        if let Some(matrices) = &self.t_module {
            return Ok(Terms::of_matrices(field, matrices));
        }
        if let Some(restriction) = &self.restriction {
            match &restriction.inner {
                Relative::Rational(motive) => return restriction.integers.module_of(&motive.terms()?),
                Relative::Matrix { module: Some(matrices), .. } => {
                    return restriction.integers.module_of_matrices(matrices);
                }
                _ => {}
            }
        } else if let Some(n) = self.power_of_carlitz() {
            // N has ones above the diagonal, and A_1 has a single one, in its lower left corner.
            check_rank(magnitude(&n))?;
            let n = magnitude(&n) as usize;
            let one = RationalFunction::from(Polynomial::from_trimmed(field, vec![1]));
            let mut module = Terms::new(field, n);
            (1..n).for_each(|j| module.push(0, j - 1, j, one.clone()));
            module.push(1, n - 1, 0, one);
            return Ok(module);
        } else if let Some(fractions) = self.drinfeld_fractions() {
            let mut module = Terms::new(field, 1);
            (1..).zip(fractions).for_each(|(power, g)| module.push(power, 0, 0, g));
            return Ok(module);
        }
        refuse!(InvalidArgument, "this is no Drinfeld module or t-module: {MODULES}");
    }

    /// The n ≥ 1, if this is `carlitz^n`, over F_q(θ) or over the integers of a function field.
    pub(crate) fn power_of_carlitz(&self) -> Option<BigInt> {
        if let Some(restriction) = &self.restriction {
            // The integers of two fields make an order that need not be maximal.
            return restriction.inner.rational().ok().filter(|inner| inner.restriction.is_none())?.power_of_carlitz();
        }
        let [part] = &self.parts[..] else { return None };
        let summand = &part.summand;
        let is_one =
            summand.rank() == 1 && summand.numerator[0][0].coefficients() == [[1]] && summand.denominator == [1];
        (is_one && self.t_module.is_none() && summand.twist.is_negative()).then(|| -&summand.twist)
    }

    /// The g_1, …, g_r, if this is the motive of a Drinfeld module.
    fn drinfeld_fractions(&self) -> Option<Vec<RationalFunction>> {
        let field = self.field();
        let negated =
            |entry: &Bivariate| poly::sub(field, &[], entry.coefficients().first().map_or(&[], Vec::as_slice));
        // The last row of such a matrix is (t − θ, −g_1, …, −g_(r−1))/g_r.
        let [part] = &self.parts[..] else { return None };
        let last_row = part.summand.numerator.rows().last()?;
        let common = last_row[0].coefficients().last()?;
        let lower = last_row[1..].iter().map(negated);
        let numerators = lower.chain([poly::copy(&part.summand.denominator)]);
        let fractions: Vec<_> =
            numerators.map(|numerator| RationalFunction::in_lowest_terms(field, &numerator, common)).collect();
        let entry = |g: &RationalFunction| {
            Entry::fraction(field, poly::copy(g.numerator().coefficients()), g.denominator().coefficients())
        };
        (Self::drinfeld_of_entries(field, fractions.iter().map(entry).collect()).ok()? == *self).then_some(fractions)
    }
}
