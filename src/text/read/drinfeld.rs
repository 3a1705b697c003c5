//! Drinfeld modules and t-modules: as coefficients, as a list of them, or as a polynomial in τ.

use super::lexer::{Kind, Token};
use super::matrices::Rows;
use super::state::{Meaning, Name, Parser};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::limits::{self, MAX_RANK};
use crate::motive::{Entry, Motive};
use crate::poly::{Bivariate, Polynomial, check_size};
use num_bigint::BigInt;
use std::ops::Range;

/// A coefficient of φ_t, with its place in the text.
type Coefficient = (Rows, Range<usize>);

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

    /// The first name among the arguments that is no constant, no function and not τ.
    fn first_variable(&self) -> Option<&'a str> {
        let is_constant = |name| matches!(self.meaning(name), Some(Meaning::Constant(_)));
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
    fn with_names<T>(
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
        let outer_names = std::mem::replace(&mut self.names, names);
        let outer_name_of_t = self.name_of_t.take();
        let was_renamable = self.is_renamable;
        self.is_renamable &= variable.is_none();
        let result = rule(self);
        self.is_renamable = was_renamable;
        self.names = outer_names;
        self.name_of_t = outer_name_of_t;
        result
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
            _ => self.bare_coefficients(),
        }
    }

    /// A sequence, a list or a polynomial in τ. The first variable in it is θ, whatever its name.
    fn bare_coefficients(&mut self) -> Result<Vec<Coefficient>> {
        let variable = self.first_variable();
        if self.arguments().any(|(_, token)| matches!(token.kind, Kind::Name(name) if NAMES_OF_TAU.contains(&name))) {
            return self.in_tau(variable, &NAMES_OF_TAU);
        }
        self.with_names(variable, &[], |parser| {
            let mut coefficients: Vec<Coefficient> = Vec::new();
            while coefficients.is_empty() || parser.eat(Kind::Symbol(','))? {
                let start = parser.token.span.start;
                let rows = if parser.is_at_matrix() { parser.matrix()? } else { vec![vec![parser.entry()?]] };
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
        let entry = self.with_names(variable, tau, Self::entry)?;
        self.since(start, limits::check("the rank", entry.numerator.degrees().t as f64, MAX_RANK))?;
        let coefficient = |g: &Vec<u64>| {
            Entry::new(self.field, Bivariate::in_theta(g.clone()), entry.denominator(), entry.power.clone())
        };
        Ok(entry.numerator.coefficients().iter().map(|g| (vec![vec![coefficient(g)]], start..self.position)).collect())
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

    pub(crate) fn drinfeld(&mut self) -> Result<Motive> {
        let coefficients = self.coefficients()?;
        self.drinfeld_of(coefficients)
    }

    fn drinfeld_of(&self, coefficients: Vec<Coefficient>) -> Result<Motive> {
        let mut entries = Vec::with_capacity(coefficients.len());
        for (rows, span) in coefficients {
            let checked = || {
                let [row] = &rows[..] else {
                    refuse!(NotAMotive, "a Drinfeld module has no matrices: for a t-module, write taelman(...)")
                };
                let [entry] = &row[..] else { refuse!(NotAMotive, "a coefficient of a Drinfeld module is no list") };
                let entry = entry.clone().with_highest_power(self.field);
                let is_theta = entry.numerator.coefficients() == [[0, 1]] && entry.denominator().len() == 1;
                if entries.is_empty() && !is_theta {
                    refuse!(
                        NotAMotive,
                        "the first argument of drinfeld must be theta: phi_t = theta + g1*tau + ... + gr*tau^r"
                    );
                }
                if entry.numerator.degrees().t > 0 || entry.power != BigInt::ZERO {
                    refuse!(NotAMotive, "a coefficient of a Drinfeld module is a function of theta, without t");
                }
                Ok(entry)
            };
            entries.push(checked().map_err(|error| error.at(span))?);
        }
        Motive::drinfeld_of_entries(self.field, entries.split_off(entries.len().min(1)))
    }

    pub(crate) fn taelman(&mut self) -> Result<Motive> {
        let field = self.field;
        let in_theta = |entry: Entry| {
            let entry = entry.with_highest_power(field);
            if entry.numerator.degrees().t > 0 || entry.power != BigInt::ZERO || entry.denominator().len() > 1 {
                refuse!(
                    NotAMotive,
                    "the coefficients of a t-module are polynomials in theta, without t or a denominator"
                );
            }
            Ok(Polynomial::from_trimmed(field, entry.numerator.into_coefficients().pop().unwrap_or_default()))
        };
        let mut matrices: Vec<Vec<Vec<Polynomial>>> = Vec::new();
        for (rows, span) in self.coefficients()? {
            let rows: Result<_> = rows.into_iter().map(|row| row.into_iter().map(in_theta).collect()).collect();
            matrices.push(rows.map_err(|error| error.at(span))?);
        }
        // Beside matrices, a polynomial stands for its multiple of the identity.
        let dimension = matrices.iter().map(Vec::len).max().unwrap_or(1);
        check_size(dimension as f64, matrices.len() as f64, 0.0)?;
        let zero = Polynomial::from_trimmed(self.field, Vec::new());
        for rows in matrices.iter_mut().filter(|rows| rows.len() == 1 && rows[0].len() == 1) {
            let scalar = rows[0].remove(0);
            *rows = (0..dimension)
                .map(|i| (0..dimension).map(|j| if i == j { &scalar } else { &zero }.clone()).collect())
                .collect();
        }
        Motive::taelman(&matrices)
    }
}
