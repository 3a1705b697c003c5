//! Drinfeld modules and t-modules: as coefficients, as a list of them, or as a polynomial in τ.

use super::lexer::{Kind, Token};
use super::state::{Meaning, Name, Parser};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::limits::{self, MAX_RANK};
use crate::motive::{Entry, InY, MatrixInY, Motive, Relative, check_shapes, without_y};
use crate::poly::{Bivariate, Polynomial, check_size};
use crate::resources::memory;
use std::ops::Range;

/// A coefficient of φ_t, with its place in the text.
type Coefficient = (MatrixInY, Range<usize>);

const NAMES_OF_TAU: [&str; 2] = ["τ", "tau"];

impl<'a> Parser<'a> {
    /// The tokens up to the end of the open parenthesis, each with its depth.
    fn arguments(&self) -> impl Iterator<Item = (i32, Token<'a>)> + use<'a> {
        let depths = self.ahead().scan(0, |depth, token| {
            *depth += i32::from(token.kind == Kind::Symbol('(')) - i32::from(token.kind == Kind::Symbol(')'));
            Some((*depth, token))
        });
        depths.take_while(|(depth, _)| *depth >= 0)
    }

    /// The first name among the arguments that is no constant, no function, and neither τ nor y.
    fn first_variable(&self) -> Option<&'a str> {
        let is_constant = |name| matches!(self.meaning(name), Some(Meaning::Constant(_) | Meaning::Y));
        let mut names =
            self.arguments().filter_map(|(_, token)| if let Kind::Name(name) = token.kind { Some(name) } else { None });
        names.find(|&name| {
            !is_constant(name)
                && !NAMES_OF_TAU.contains(&name)
                && !["Mod", "q"].contains(&name)
                && !super::matrices::is_function(name)
        })
    }

    /// `rule`, where `variable` is θ and the names in `tau` are read as t.
    fn with_theta_named<T>(
        &mut self,
        variable: Option<&str>,
        tau: &[&str],
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let is_theta = variable.is_none_or(|name| self.meaning(name) == Some(Meaning::Theta));
        let mut names: Vec<Name> = variable.iter().map(|&name| (name.to_owned().into(), Meaning::Theta)).collect();
        names.extend(tau.iter().map(|&name| (name.to_owned().into(), Meaning::T)));
        let is_kept = |meaning| match meaning {
            Meaning::Theta => is_theta,
            Meaning::T => is_theta && tau.is_empty(),
            // Once θ has a name here, z cannot be another name for it.
            Meaning::NoGenerator => variable.is_none(),
            _ => true,
        };
        names.extend(self.names.iter().filter(|known| is_kept(known.1) && Some(&*known.0) != variable).cloned());
        self.with_names(names, variable.is_none(), rule)
    }

    /// The arguments of `drinfeld` or `taelman`. They may be a whole Drinfeld module.
    fn coefficients(&mut self) -> Result<Vec<Coefficient>> {
        match self.token.kind {
            _ if self.is_at_printed_module() => self.printed_module(),
            Kind::Name(name) if name.eq_ignore_ascii_case("drinfeld") => {
                self.advance()?;
                self.parenthesized(Self::coefficients)
            }
            Kind::Name(name) if name.eq_ignore_ascii_case("drinfeldmodule") => {
                self.advance()?;
                self.parenthesized(|parser| parser.skip_ring().and_then(|()| parser.coefficients()))
            }
            Kind::Name(name) if name.eq_ignore_ascii_case("carlitzmodule") => {
                let start = self.token.span.start;
                self.advance()?;
                self.parenthesized(Self::skip_arguments_of_carlitz)?;
                let coefficient = |g| (vec![vec![InY::from(Entry::in_theta(g))]], start..self.position);
                Ok(vec![coefficient(vec![0, 1]), coefficient(vec![1])])
            }
            Kind::Name("over") if self.ahead().nth(1).is_some_and(|token| token.kind == Kind::Symbol('(')) => {
                Err(self.error("the function field comes first: write over(f, taelman(...)) or over(f, drinfeld(...))"))
            }
            _ => self.bare_coefficients(),
        }
    }

    /// A sequence, a list or a polynomial in τ. The first variable in it is θ, whatever its name.
    fn bare_coefficients(&mut self) -> Result<Vec<Coefficient>> {
        let variable = self.first_variable();
        if self.arguments().any(|(_, token)| matches!(token.kind, Kind::Name(name) if NAMES_OF_TAU.contains(&name))) {
            return self.in_tau(variable, &NAMES_OF_TAU);
        }
        self.with_theta_named(variable, &[], |parser| {
            let mut coefficients: Vec<Coefficient> = Vec::new();
            while coefficients.is_empty() || parser.eat(Kind::Symbol(','))? {
                let start = parser.token.span.start;
                let rows = if parser.is_at_matrix() { parser.matrix()? } else { vec![vec![parser.entry_in_y()?]] };
                coefficients.push((rows, start..parser.position));
                parser.since(start, limits::check("the rank", coefficients.len() as f64 - 1.0, MAX_RANK))?;
            }
            Ok(match &coefficients[..] {
                [(rows, span)] if rows.len() == 1 => {
                    rows[0].iter().map(|entry| (vec![vec![entry.clone()]], span.clone())).collect()
                }
                _ => coefficients,
            })
        })
    }

    /// A polynomial in τ. It is read as a commutative one, so each power of τ must end its term.
    fn in_tau(&mut self, variable: Option<&str>, tau: &[&str]) -> Result<Vec<Coefficient>> {
        let start = self.token.span.start;
        let mut after_tau = false;
        let mut previous = Kind::End;
        for (depth, token) in self.arguments() {
            let is_tau = matches!(token.kind, Kind::Name(name) if tau.contains(&name));
            let in_exponent = depth > 0;
            let continues =
                matches!(token.kind, Kind::Symbol('^' | ')') | Kind::Superscript(_)) || previous == Kind::Symbol('^');
            let ends = depth == 0 && matches!(token.kind, Kind::Symbol('+' | '-')) && previous != Kind::Symbol('^');
            let opens_factor = token.kind == Kind::Symbol('(') && depth == 1 && previous != Kind::Symbol('^');
            if (is_tau && (depth > 0 || previous == Kind::Symbol('/')))
                || (after_tau && !ends && (opens_factor || !(continues || in_exponent)))
            {
                let message = "tau does not commute with theta: write each term as g*tau^n, outside parentheses";
                return Err(Error::new(ErrorKind::Syntax, message).at(token.span));
            }
            after_tau = is_tau || (after_tau && !ends);
            previous = token.kind;
        }
        let entry = self.with_theta_named(variable, tau, Self::entry_in_y)?;
        let len = entry.coefficients().iter().map(|c| c.numerator.coefficients().len()).max().unwrap_or(0);
        self.since(start, limits::check("the rank", len as f64 - 1.0, MAX_RANK))?;
        let mut coefficients = Vec::new();
        for k in 0..len {
            let g = entry.map(|c| {
                let numerator = Bivariate::in_theta(c.numerator.coefficients().get(k).cloned().unwrap_or_default());
                Ok(Entry::new(self.field, numerator, c.denominator(), c.power.clone()))
            })?;
            coefficients.push((vec![vec![g]], start..self.position));
        }
        Ok(coefficients)
    }

    /// Whether a module stands here as SageMath prints it.
    pub(crate) fn is_at_printed_module(&self) -> bool {
        let Kind::Name(name) = self.token.kind else { return false };
        match self.ahead().nth(1).map(|token| token.kind) {
            Some(Kind::Name("module")) => name.eq_ignore_ascii_case("drinfeld"),
            next => matches!(next, Some(Kind::Symbol(':' | '↦'))) || self.is_at_equation(),
        }
    }

    /// Whether an `=` follows within the few tokens that the left side of `\phi_{T} = ...` has.
    fn is_at_equation(&self) -> bool {
        let mut opened = 0;
        for (index, token) in self.ahead().take(9).enumerate() {
            match token.kind {
                Kind::Symbol('=') => return opened == 0,
                Kind::Symbol('(') => opened += 1,
                Kind::Symbol(')') => opened -= 1,
                Kind::Symbol('+' | '*' | ',') if index > 0 => break,
                _ => {}
            }
        }
        false
    }

    /// `\phi_T = T + \tau`, also with `\phi(T)`. Its first variable is θ.
    fn module_as_equation(&mut self) -> Result<Vec<Coefficient>> {
        let start = self.token.span.start;
        let mut left_side = String::new();
        while self.token.kind != Kind::Symbol('=') {
            left_side.push_str(if let Kind::Name(name) = self.token.kind { name } else { self.spelling() });
            self.advance()?;
        }
        let subscript = left_side.split_once(['_', '(']).map(|(_, rest)| rest.trim_matches(['{', '}', ')']));
        if !subscript
            .is_some_and(|name| name == "theta" || (name.chars().count() == 1 && name.chars().all(char::is_alphabetic)))
        {
            let message = "a Drinfeld module is given by the image of its variable: write phi_t = theta + ...";
            return Err(Error::new(ErrorKind::Syntax, message).at(start..self.position));
        }
        self.advance()?;
        self.in_tau(self.first_variable(), &NAMES_OF_TAU)
    }

    /// `T |--> τ^2 + T`, perhaps after `Drinfeld module defined by` or `\phi:`. Older versions of SageMath print t for τ.
    fn printed_module(&mut self) -> Result<Vec<Coefficient>> {
        if self.is_at_equation() {
            return self.module_as_equation();
        }
        let mut first = self.take_token()?;
        if self.token.kind == Kind::Name("module") {
            for word in ["module", "defined", "by"] {
                if !self.eat(Kind::Name(word))? {
                    return Err(self.expected(&format!("`{word}`")));
                }
            }
            first = self.take_token()?;
        } else if self.eat(Kind::Symbol(':'))? {
            first = self.take_token()?;
        }
        let Kind::Name(variable) = first.kind else { return Err(self.expected("a variable before this")) };
        if !self.eat(Kind::Symbol('↦'))? {
            return Err(self.expected("`|-->`"));
        }
        let tau: Vec<_> = ["τ", "tau", "t"].into_iter().filter(|&name| name != variable).collect();
        // The coefficients may lie in a field with another variable, which is then θ under its usual or chosen name.
        let recurs = self.arguments().any(|(_, token)| token.kind == Kind::Name(variable));
        self.in_tau(recurs.then_some(variable), &tau)
    }

    pub(crate) fn drinfeld(&mut self) -> Result<Relative> {
        let mut entries = Vec::new();
        for (mut rows, span) in self.coefficients()? {
            let mut checked = || {
                let [row] = &mut rows[..] else {
                    refuse!(NotAMotive, "a Drinfeld module has no matrices: for a t-module, write taelman(...)")
                };
                let [entry] = &mut row[..] else {
                    refuse!(NotAMotive, "a coefficient of a Drinfeld module is no list")
                };
                let entry = std::mem::take(entry).with_highest_powers(self.field);
                let is_theta = |c: &Entry| c.numerator.coefficients() == [[0, 1]] && c.denominator().len() == 1;
                if entries.is_empty() && !matches!(entry.coefficients(), [c] if is_theta(c)) {
                    refuse!(
                        NotAMotive,
                        "the first argument of drinfeld must be theta: phi_t = theta + g1*tau + ... + gr*tau^r"
                    );
                }
                if !entry.coefficients().iter().all(Entry::is_in_theta) {
                    refuse!(NotAMotive, "a coefficient of a Drinfeld module is a function of theta, without t");
                }
                Ok(entry)
            };
            entries.push(checked().map_err(|error| error.at(span))?);
        }
        Relative::drinfeld(self.field, self.over.as_ref(), entries.split_off(entries.len().min(1)))
    }

    pub(crate) fn taelman(&mut self) -> Result<Relative> {
        let field = self.field;
        // Whether an entry with y is integral shows in the ring of integers.
        let in_theta = |entry: InY| {
            let entry = entry.with_highest_powers(field);
            let is_polynomial = |c: &Entry| c.is_in_theta() && (entry.has_y() || c.denominator().len() == 1);
            if !entry.coefficients().iter().all(is_polynomial) {
                refuse!(
                    NotAMotive,
                    "the coefficients of a t-module are integral: polynomials in theta, without t or a denominator"
                );
            }
            Ok(entry)
        };
        let mut matrices: Vec<MatrixInY> = Vec::new();
        for (rows, span) in self.coefficients()? {
            let rows: Result<_> = rows.into_iter().map(|row| row.into_iter().map(in_theta).collect()).collect();
            matrices.push(rows.map_err(|error| error.at(span))?);
        }
        // Beside matrices, a polynomial stands for its multiple of the identity.
        let dimension = matrices.iter().map(Vec::len).max().unwrap_or(1);
        check_size(dimension as f64, matrices.len() as f64, 0.0)?;
        for rows in matrices.iter_mut().filter(|rows| rows.len() == 1 && rows[0].len() == 1) {
            let scalar = rows[0].remove(0);
            *rows = memory::table(InY::default(), dimension, dimension);
            for (i, row) in rows.iter_mut().enumerate() {
                row[i] = scalar.clone();
            }
        }
        if matrices.iter().flatten().flatten().any(InY::has_y) {
            return check_shapes(&matrices).map(|()| Relative::Module(matrices));
        }
        let polynomial = |entry: Entry| Polynomial::from_trimmed(field, entry.into_polynomial_in_theta());
        let polynomials =
            |rows| without_y(rows).into_iter().map(|row| row.into_iter().map(polynomial).collect()).collect();
        Motive::taelman(&matrices.into_iter().map(polynomials).collect::<Vec<_>>()).map(Relative::Rational)
    }
}
