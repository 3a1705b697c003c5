//! Text and LaTeX for what has variables x1, x2, …: Pellarin's series, and relations.

use super::latex::{Latex, line, of_text, write_aligned};
use super::plain::{grouped, is_left_out, shown};
use super::plain_to_latex::formula;
use crate::completion::{Relation, Relations, Series};
use crate::lseries::PellarinSeries;
use crate::poly::Polynomial;
use crate::resources::memory::printed;
use std::fmt::{Display, Formatter, Result, from_fn};

impl PellarinSeries {
    /// T, and x or else x1, x2, ….
    fn names(&self) -> Vec<String> {
        let count = self.monomials()[0].0.len() - 1;
        ["T".into()]
            .into_iter()
            .chain((1..=count).map(|i| if count == 1 { "x".into() } else { format!("x{i}") }))
            .collect()
    }

    /// The sum of the monomials in these variables.
    fn sum<'a>(&'a self, monomials: &'a [(Vec<usize>, Series)], names: &'a [String]) -> impl Display {
        from_fn(move |f| {
            if monomials.is_empty() {
                return Series::normalized(self.place(), 0, Vec::new(), self.precision() as i64).fmt(f);
            }
            for (index, (exponents, c)) in monomials.iter().enumerate() {
                if is_left_out(f, index, monomials.len()) {
                    f.write_str(if is_left_out(f, index - 1, monomials.len()) { "" } else { " + ..." })?;
                    continue;
                }
                f.write_str(if index == 0 { "(" } else { " + (" })?;
                c.fmt(f)?;
                f.write_str(")")?;
                for (name, exponent) in names.iter().zip(exponents) {
                    match exponent {
                        0 => {}
                        1 => write!(f, "*{name}")?,
                        _ => write!(f, "*{name}^{exponent}")?,
                    }
                }
            }
            Ok(())
        })
    }
}

/// `{:#}` and `{:.10}` apply to each coefficient, as for a [`Series`].
impl Display for PellarinSeries {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let names = self.names();
        f.write_str("series:   ")?;
        self.sum(self.monomials(), &names).fmt(f)?;
        f.write_str("\nat T = 1: ")?;
        self.sum(self.value(), &names[1..]).fmt(f)
    }
}

impl Latex for PellarinSeries {
    fn fmt_latex(&self, f: &mut Formatter<'_>) -> Result {
        let names = self.names();
        let series = of_text(&self.sum(self.monomials(), &names), f);
        let value = of_text(&self.sum(self.value(), &names[1..]), f);
        write_aligned(f, &[line("L(T) &=", series), line("L(1) &=", value)])
    }
}

/// Σ p_i·x_i = 0.
fn equation(coefficients: &[Polynomial]) -> String {
    printed(from_fn(|f| {
        let mut separator = "";
        for (i, p) in (1..).zip(coefficients).filter(|(_, p)| p.degree().is_some()) {
            if p.coefficients() == [1] {
                write!(f, "{separator}x{i}")?;
            } else {
                write!(f, "{separator}{}*x{i}", grouped(&printed(p)))?;
            }
            separator = " + ";
        }
        f.write_str(" = 0")
    }))
}

impl Relation {
    /// What must be said before a relation that is not strong.
    fn caution(&self) -> Option<String> {
        let precision = self.strong_precision().map_or("q times the precision".into(), |n| format!("precision {n}"));
        let is_weak = self.coefficients().is_some() && !self.is_strong();
        is_weak.then(|| format!("this may be a mere approximation: check it at {precision}"))
    }

    /// What is proved, and what is only evidence.
    fn remark(&self) -> String {
        let least = self.least_degree();
        let Some(coefficients) = self.coefficients() else {
            return match least {
                _ if self.is_checked => "the relation is false (proved)".into(),
                0 => "the digits are too few to show a relation, or to exclude one".into(),
                _ => format!("there is no relation of degree at most {} (proved)", least - 1),
            };
        };
        let is_least = self.is_checked || coefficients.iter().all(|p| p.degree() <= Some(least));
        let doubt = if is_least { String::new() } else { format!(". There may be another from the degree {least} on") };
        let verdict =
            if self.is_strong() { "confirm it, which is evidence and no proof" } else { "agree, which is too few" };
        format!("{} further digits {verdict}{doubt}", self.spare_digits())
    }
}

impl Display for Relation {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if let Some(caution) = self.caution() {
            writeln!(f, "{caution}")?;
        }
        if let Some(coefficients) = self.coefficients() {
            writeln!(f, "{}", shown(f, equation(coefficients)))?;
        }
        f.write_str(&self.remark())
    }
}

impl Latex for Relation {
    fn fmt_latex(&self, f: &mut Formatter<'_>) -> Result {
        if let Some(caution) = self.caution() {
            write!(f, r"\text{{{caution}}} \quad ")?;
        }
        if let Some(coefficients) = self.coefficients() {
            write!(f, r"{} \quad ", formula(shown(f, equation(coefficients))))?;
        }
        write!(f, r"\text{{{}}}", self.remark())
    }
}

impl Relations {
    /// The lines after the relations.
    fn conclusions(&self) -> Vec<String> {
        let strong = self.count - self.dimension();
        let mut lines = vec![format!(
            "numbers: {}, strong relations: {strong}, dimension: {}, which is evidence and no proof",
            self.count,
            self.dimension()
        )];
        lines.extend(self.further_degree().map(|least| match least {
            0 => "the digits are too few to exclude further relations".into(),
            _ => format!("there is no further relation of degree at most {} (proved)", least - 1),
        }));
        lines
    }
}

impl Relation {
    /// What follows the equation in a basis.
    fn strength(&self) -> String {
        self.caution().unwrap_or_else(|| format!("strong, with {} further digits", self.spare_digits()))
    }
}

/// One relation on each line, with its strength.
impl Display for Relations {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        for relation in self.basis() {
            let equation = shown(f, equation(relation.coefficients().unwrap_or_default()));
            // The caution comes first, since the equation that it is for may fill a screen.
            match relation.is_strong() {
                true => writeln!(f, "{equation}   ({})", relation.strength())?,
                false => writeln!(f, "({})   {equation}", relation.strength())?,
            }
        }
        f.write_str(&self.conclusions().join("\n"))
    }
}

impl Latex for Relations {
    fn fmt_latex(&self, f: &mut Formatter<'_>) -> Result {
        let mut lines = Vec::new();
        for relation in self.basis() {
            let equation = formula(shown(f, equation(relation.coefficients().unwrap_or_default())));
            lines.push(line("&", format_args!(r"{equation} \quad \text{{({})}}", relation.strength())));
        }
        lines.extend(self.conclusions().iter().map(|text| line("&", format_args!(r"\text{{{text}}}"))));
        write_aligned(f, &lines)
    }
}
