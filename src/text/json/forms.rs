//! The JSON forms of `docs/formats.md`. Reading checks every invariant, and ignores keys that it does not know.

use super::codes::Codes;
use crate::character::Character;
use crate::completion::{Place, Relation, Relations, Series};
use crate::error::{Result, refuse};
use crate::field::FiniteField;
use crate::limits::{self, MAX_ENTRY_COEFFICIENTS, MAX_PRECISION};
use crate::lseries::{
    ClassFormula, ExactValue, LPolynomial, LSeries, NewtonPolygon, PellarinSeries, Side, SpecialValue, ValuationBound,
    Variant, Zeros, lower_hull,
};
use crate::motive::{ClassModule, LocalFactor, MaximalModel, Motive, TModule};
use crate::options::Options;
use crate::poly::{Polynomial, RationalFunction};
use crate::text::print::plain;
use crate::text::read::parse_entry;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::borrow::Cow;

const FORMAT: u32 = 1;

/// The keys that every object starts with.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Header {
    format: u32,
    pub q: u64,
    pub modulus: Vec<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    extension: Option<Vec<u64>>,
    /// The codes of the roots, with their exponents.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    character: Option<Vec<(u64, u64)>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    place: Option<PlaceForm>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub as_given: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub goss: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum PlaceForm {
    Infinity(String),
    Finite(Vec<u64>),
}

impl PlaceForm {
    pub fn of(place: &Place) -> Self {
        place.prime().map_or(Self::Infinity("inf".into()), |prime| Self::Finite(prime.coefficients().to_vec()))
    }

    pub fn read(&self, field: &FiniteField) -> Result<Place> {
        match self {
            Self::Infinity(name) if name == "inf" => Place::infinity(field),
            Self::Infinity(_) => refuse!(InvalidPlace, "the place must be \"inf\" or a list of codes"),
            Self::Finite(codes) => Place::finite(&Polynomial::new(field, codes)?),
        }
    }
}

impl Header {
    pub fn new(field: &FiniteField, variant: &Variant) -> Self {
        let goss = variant
            .goss
            .as_ref()
            .map(|(top, bottom)| if *bottom == 1.into() { top.to_string() } else { format!("{top}/{bottom}") });
        Self {
            format: FORMAT,
            q: field.constants().order(),
            modulus: field.constants().modulus().to_vec(),
            extension: field.has_w().then(|| field.modulus().to_vec()),
            character: variant.character.as_ref().map(|character| character.factors().to_vec()),
            place: None,
            as_given: variant.as_given,
            goss,
        }
    }

    fn of(field: &FiniteField) -> Self {
        Self::new(field, &Variant::default())
    }

    fn at(place: &Place, variant: &Variant) -> Self {
        Self { place: Some(PlaceForm::of(place)), ..Self::new(place.field(), variant) }
    }

    pub fn field(&self) -> Result<FiniteField> {
        if self.format != FORMAT {
            refuse!(InvalidArgument, "this is format {}, and this release reads format {FORMAT}", self.format);
        }
        let constants = FiniteField::with_modulus(self.q, &self.modulus)?;
        self.extension.as_ref().map_or(Ok(constants.clone()), |modulus| constants.coefficient_field(modulus))
    }

    fn place(&self) -> Result<Place> {
        let Some(place) = &self.place else { refuse!(InvalidPlace, "the result has no `place`") };
        place.read(&self.field()?)
    }

    fn variant(&self) -> Result<Variant> {
        let mut options =
            Options::new().as_given(self.as_given).parse_goss_exponent(self.goss.as_deref().unwrap_or("0"))?;
        if let Some(factors) = &self.character {
            let factors: Vec<_> = factors.iter().map(|&(root, exponent)| (root, exponent.into())).collect();
            options = options.character(Character::new(&self.field()?, &factors)?);
        }
        Ok(Variant::of(&options))
    }
}

/// A series, without its place and its precision.
#[derive(Serialize, Deserialize)]
pub(crate) struct Digits<'a> {
    valuation: i64,
    digits: Codes<'a>,
}

impl<'a> Digits<'a> {
    pub fn of(series: &'a Series) -> Self {
        Self { valuation: series.valuation(), digits: Codes::Of(series) }
    }

    pub fn read(&self, place: &Place, precision: i64) -> Result<Series> {
        limits::check("the order of a pole", -(self.valuation as f64), 4 * MAX_PRECISION)?;
        self.digits.series(place, self.valuation, precision)
    }
}

#[derive(Serialize, Deserialize)]
struct Fraction {
    numerator: Vec<u64>,
    denominator: Vec<u64>,
}

fn fractions(list: &[RationalFunction]) -> Vec<Fraction> {
    let codes = |part: &Polynomial| crate::poly::copy(part.coefficients());
    list.iter().map(|x| Fraction { numerator: codes(x.numerator()), denominator: codes(x.denominator()) }).collect()
}

fn fraction_rows(rows: &[Vec<RationalFunction>]) -> Vec<Vec<Fraction>> {
    rows.iter().map(|row| fractions(row)).collect()
}

fn read_fractions(field: &FiniteField, list: &[Fraction]) -> Result<Vec<RationalFunction>> {
    list.iter().map(|x| read_fraction(field, &x.numerator, &x.denominator)).collect()
}

fn read_fraction_rows(field: &FiniteField, rows: &[Vec<Fraction>]) -> Result<Vec<Vec<RationalFunction>>> {
    rows.iter().map(|row| read_fractions(field, row)).collect()
}

/// The `ValuationBound`, under the names that it is stored with.
#[derive(Serialize, Deserialize)]
struct TailForm {
    rank: u32,
    offset: u32,
    slope: u64,
}

impl TailForm {
    fn of(bound: ValuationBound) -> Self {
        Self { rank: bound.rank as u32, offset: bound.offset as u32, slope: bound.pole_growth }
    }

    fn read(&self, q: u64) -> ValuationBound {
        ValuationBound { q, rank: self.rank.into(), offset: self.offset.into(), pole_growth: self.slope }
    }
}

fn codes(polynomials: &[Polynomial]) -> Vec<Vec<u64>> {
    polynomials.iter().map(|polynomial| polynomial.coefficients().to_vec()).collect()
}

fn read_polynomials(field: &FiniteField, codes: &[Vec<u64>]) -> Result<Vec<Polynomial>> {
    codes.iter().map(|codes| Polynomial::new(field, codes)).collect()
}

fn monomial_forms(monomials: &[(Vec<usize>, Series)]) -> Vec<(Cow<'_, [usize]>, Digits<'_>)> {
    monomials.iter().map(|(exponents, c)| (exponents.into(), Digits::of(c))).collect()
}

fn read_fraction(field: &FiniteField, numerator: &[u64], denominator: &[u64]) -> Result<RationalFunction> {
    match field.checked_polynomial(denominator)? {
        denominator if denominator.is_empty() => refuse!(InvalidArgument, "a denominator is zero"),
        denominator => {
            Ok(RationalFunction::in_lowest_terms(field, &field.checked_polynomial(numerator)?, &denominator))
        }
    }
}

fn read_class_module(field: &FiniteField, class_polynomial: &[u64], factors: &[Vec<u64>]) -> Result<ClassModule> {
    let module =
        ClassModule::new(field, factors.iter().map(|factor| field.checked_polynomial(factor)).collect::<Result<_>>()?);
    let are_monic = factors.iter().all(|factor| factor.len() > 1 && factor.last() == Some(&1));
    let divides = |a: &&Vec<u64>, b: &&Vec<u64>| crate::poly::remainder(field, b, a).is_empty();
    if !are_monic
        || !factors.iter().is_sorted_by(divides)
        || module.class_polynomial().coefficients() != class_polynomial
    {
        refuse!(InvalidArgument, "these are not the invariant factors of a module with this class polynomial");
    }
    Ok(module)
}

#[derive(Serialize, Deserialize)]
struct SideForm<'a> {
    start: usize,
    length: usize,
    rise: i64,
    factor: Vec<Digits<'a>>,
    /// The precision of each coefficient of the factor.
    precisions: Vec<i64>,
}

impl<'a> SideForm<'a> {
    fn of(side: &'a Side) -> Self {
        let factor = side.factor.iter().map(Digits::of).collect();
        Self {
            start: side.start,
            length: side.length,
            rise: side.rise,
            factor,
            precisions: side.factor.iter().map(Series::precision).collect(),
        }
    }

    fn read(&self, place: &Place, zeros: &mut std::slice::Iter<Digits>, precision: usize) -> Result<Side> {
        let zero = if self.length == 1 { zeros.next() } else { None };
        let is_whole =
            self.factor.len().checked_sub(1) == Some(self.length) && self.precisions.len() == self.factor.len();
        if !is_whole
            || self.length == 0
            || zero.is_none() == (self.length == 1)
            || (self.start as u64 | self.rise.unsigned_abs()) >> 48 != 0
        {
            refuse!(InvalidArgument, "a side does not have the zero and the factor of its length");
        }
        let factor = self
            .factor
            .iter()
            .zip(&self.precisions)
            .map(|(c, &precision)| c.read(place, precision))
            .collect::<Result<_>>()?;
        let zero = zero.map(|zero| zero.read(place, precision as i64 - self.rise)).transpose()?;
        Ok(Side { start: self.start, length: self.length, rise: self.rise, factor, zero })
    }
}

/// The lower bound of a stored order. The first releases wrote none, and knew only 0 for an order that was not proved.
pub(crate) fn stored_lower_bound(order: usize, proved: bool, written: Option<usize>) -> Result<usize> {
    let lower_bound = written.unwrap_or(if proved { order } else { 0 });
    if lower_bound > order || proved != (lower_bound == order) {
        refuse!(InvalidArgument, "`proved` must say whether the two bounds of the order are equal");
    }
    Ok(lower_bound)
}

fn check_constant_term(is_one: bool) -> Result<()> {
    if !is_one {
        refuse!(InvalidArgument, "the first coefficient must be 1");
    }
    Ok(())
}

/// Defines a type's keys after the header, how they are written and, if it can be, how it is read back.
macro_rules! json {
    ($type:ident { $($(#[$attribute:meta])* $key:ident: $key_type:ty),* } write |$value:ident| $header:expr, [$($written:expr),*] $(read |$read_header:ident| $read:block)?) => {
        const _: () = {
            #[derive(Serialize, Deserialize)]
            struct Form<'a> {
                #[serde(flatten)]
                header: Cow<'a, Header>,
                $($(#[$attribute])* $key: $key_type),*
            }

            impl Serialize for $type {
                fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                    let $value = self;
                    Form { header: Cow::Owned($header), $($key: $written),* }.serialize(serializer)
                }
            }

            json!(@read $type, ($($key),*) $(, $read_header, $read)?);
        };
    };
    (@read $type:ident, ($($key:ident),*)) => {};
    (@read $type:ident, ($($key:ident),*), $header:ident, $read:block) => {
        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let Form { header: $header, $($key),* } = Form::deserialize(deserializer)?;
                let read = move || -> Result<Self> { $read };
                read().map_err(serde::de::Error::custom)
            }
        }
    };
}

json!(Place {} write |place| Header::at(place, &Variant::default()), [] read |header| { header.place() });

json!(Polynomial { coefficients: Vec<u64> }
write |polynomial| Header::of(polynomial.field()), [polynomial.coefficients().to_vec()]
read |header| { Polynomial::new(&header.field()?, &coefficients) });

json!(Motive { motive: String }
write |value| Header::of(value.field()), [value.to_string()]
read |header| { Motive::parse(&header.field()?, &motive) });

json!(TModule { module: String }
write |value| Header::of(value.field()), [value.to_string()]
read |header| { TModule::parse(&header.field()?, &module) });

json!(Series { precision: i64, value: Digits<'a> }
write |series| Header::at(series.place(), &Variant::default()), [series.precision(), Digits::of(series)]
read |header| { value.read(&header.place()?, precision) });

json!(LSeries { precision: usize, coefficients: Vec<Digits<'a>>, tail: TailForm }
write |series| Header::at(&series.place, &series.variant), [
    series.precision,
    series.coefficients.iter().map(Digits::of).collect(),
    TailForm::of(series.bound)
]
read |header| {
    limits::check_precision(precision)?;
    let place = header.place()?;
    let variant = header.variant()?;
    let coefficients = coefficients.iter().map(|a| a.read(&place, precision as i64)).collect::<Result<Vec<_>>>()?;
    check_constant_term(coefficients.first().is_some_and(|a| a.valuation() == 0 && a.iter_digits().eq([1])))?;
    Ok(LSeries { place, variant, precision, coefficients, bound: tail.read(header.q) })
});

json!(LPolynomial { coefficients: Vec<Vec<u64>> }
write |polynomial| Header::at(&polynomial.place, &polynomial.variant), [codes(&polynomial.coefficients)]
read |header| {
    let place = header.place()?;
    check_constant_term(coefficients.first().is_some_and(|c| *c == [1]))?;
    let coefficients = read_polynomials(place.field(), &coefficients)?;
    Ok(LPolynomial { place, variant: header.variant()?, coefficients })
});

json!(SpecialValue { precision: i64, order: usize, value: Digits<'a>, proved: bool, order_lower_bound: Option<usize> }
write |special| Header::at(special.value.place(), &special.variant), [special.value.precision(), special.order, Digits::of(&special.value), special.is_proved(), Some(special.lower_bound)]
read |header| {
    let lower_bound = stored_lower_bound(order, proved, order_lower_bound)?;
    Ok(SpecialValue { order, value: value.read(&header.place()?, precision)?, lower_bound, variant: header.variant()? })
});

json!(LocalFactor { prime: Vec<u64>, degree: usize, coefficients: Vec<Fraction> }
write |factor| Header::new(
    factor.character.as_ref().map_or(factor.prime.field(), Character::field),
    &Variant { as_given: factor.as_given, character: factor.character.clone(), goss: None },
), [
    factor.prime.coefficients().to_vec(),
    factor.degree(),
    fractions(&factor.coefficients)
]
read |header| {
    let field = header.field()?;
    let prime = Polynomial::new(field.constants(), &prime)?;
    if degree == 0 || prime.degree() != Some(degree) {
        refuse!(InvalidPlace, "the degree is not that of the prime");
    }
    let Variant { as_given, character, .. } = header.variant()?;
    Ok(LocalFactor { prime, as_given, character, coefficients: read_fractions(&field, &coefficients)? })
});

json!(MaximalModel { discriminant: Vec<u64>, bad_places: Vec<Vec<u64>>, motive: String, basis: Vec<Vec<String>> }
write |model| Header::of(model.motive().field()), [
    model.discriminant().coefficients().to_vec(),
    codes(model.bad_places()),
    model.motive().to_string(),
    model.basis.iter().map(|row| row.iter().map(|entry| plain::entry(model.motive().field(), entry)).collect()).collect()
]
read |header| {
    let field = header.field()?;
    let entry = |text: &String| parse_entry(&field, text);
    Ok(MaximalModel {
        motive: Motive::parse(&field, &motive)?,
        basis: basis.iter().map(|row| row.iter().map(entry).collect()).collect::<Result<_>>()?,
        discriminant: Polynomial::new(&field, &discriminant)?,
        bad_places: read_polynomials(&field, &bad_places)?,
    })
});

json!(NewtonPolygon { precision: usize, vertices: Vec<(usize, i64)>, certified: usize, points: Option<Vec<(usize, i64)>> }
write |polygon| Header::at(&polygon.place, &polygon.variant), [polygon.precision, polygon.vertices.clone(), polygon.certified, Some(polygon.points.clone())]
read |header| {
    limits::check_precision(precision)?;
    // Release 0.1.0 stored the vertices alone.
    let points = points.unwrap_or_else(|| vertices.clone());
    let in_range = points.iter().all(|&(n, valuation)| n >> 48 == 0 && valuation.unsigned_abs() >> 48 == 0);
    let in_order = points.first() == Some(&(0, 0)) && points.is_sorted_by(|a, b| a.0 < b.0);
    if !in_range || !in_order || lower_hull(&points) != vertices || !(1..=vertices.len()).contains(&certified) {
        refuse!(InvalidArgument, "the vertices are not those of a Newton polygon that starts at (0, 0)");
    }
    Ok(NewtonPolygon { points, vertices, certified, place: header.place()?, variant: header.variant()?, precision })
});

json!(RationalFunction { numerator: Vec<u64>, denominator: Vec<u64> }
write |x| Header::of(x.numerator().field()), [x.numerator().coefficients().to_vec(), x.denominator().coefficients().to_vec()]
read |header| { read_fraction(&header.field()?, &numerator, &denominator) });

json!(ExactValue { order: usize, value: Vec<u64>, proved: bool, order_lower_bound: Option<usize> }
write |exact| Header::at(&exact.place, &exact.variant), [exact.order, exact.value.coefficients().to_vec(), true, Some(exact.order)]
read |header| {
    if !proved || order_lower_bound.is_some_and(|bound| bound != order) {
        refuse!(InvalidArgument, "an exact value is proved");
    }
    Ok(ExactValue { place: header.place()?, variant: header.variant()?, order, value: Polynomial::new(&header.field()?, &value)? })
});

json!(ClassModule { class_polynomial: Vec<u64>, invariant_factors: Vec<Vec<u64>> }
write |module| Header::of(module.class_polynomial.field()), [module.class_polynomial.coefficients().to_vec(), codes(&module.invariant_factors)]
read |header| { read_class_module(&header.field()?, &class_polynomial, &invariant_factors) });

json!(ClassFormula {
    precision: i64, class_polynomial: Vec<u64>, invariant_factors: Vec<Vec<u64>>, value: Digits<'a>, regulator: Digits<'a>,
    #[serde(default, skip_serializing_if = "Option::is_none")] unit: Option<Vec<Vec<u64>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")] units: Option<Vec<Vec<Vec<Fraction>>>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")] integral_basis: Vec<Vec<Fraction>>
}
write |formula| Header::at(formula.value.place(), &Variant::default()), [
    formula.value.precision(),
    formula.class_module.class_polynomial.coefficients().to_vec(),
    codes(&formula.class_module.invariant_factors),
    Digits::of(&formula.value),
    Digits::of(&formula.regulator),
    formula.unit().map(codes),
    formula.units().map(|units| units.iter().map(|points| fraction_rows(points)).collect()),
    fraction_rows(&formula.integral_basis)
]
read |header| {
    let place = header.place()?;
    let class_module = read_class_module(place.field(), &class_polynomial, &invariant_factors)?;
    let unit = unit.map(|unit| read_polynomials(place.field(), &unit)).transpose()?;
    let is_basis = |units: &Vec<Vec<Vec<Fraction>>>| units.iter().all(|points| !points.is_empty() && points.iter().all(|point| point.len() == units.len()));
    if !units.as_ref().is_none_or(is_basis) {
        refuse!(InvalidArgument, "each unit has at least one point, with as many coordinates as there are units");
    }
    Ok(ClassFormula {
        class_module,
        value: value.read(&place, precision)?,
        regulator: regulator.read(&place, precision)?,
        unit,
        units: units.map(|units| units.iter().map(|points| read_fraction_rows(place.field(), points)).collect()).transpose()?,
        integral_basis: read_fraction_rows(place.field(), &integral_basis)?,
    })
});

json!(Zeros { precision: usize, zeros: Vec<Digits<'a>>, sides: Vec<SideForm<'a>>, complete: bool }
write |found| Header::at(&found.place, &found.variant), [
    found.precision,
    found.zeros().map(Digits::of).collect(),
    found.sides.iter().map(SideForm::of).collect(),
    found.complete
]
read |header| {
    limits::check_precision(precision)?;
    let place = header.place()?;
    let mut zeros = zeros.iter();
    let sides = sides.iter().map(|side| side.read(&place, &mut zeros, precision)).collect::<Result<_>>()?;
    Ok(Zeros { place, variant: header.variant()?, precision, sides, complete })
});

json!(PellarinSeries {
    precision: usize, monomials: Vec<(Cow<'a, [usize]>, Digits<'a>)>, #[serde(default)] value: Vec<(Cow<'a, [usize]>, Digits<'a>)>,
    #[serde(default, skip_serializing_if = "Option::is_none")] tail: Option<TailForm>
}
write |series| Header::at(&series.place, &series.variant), [
    series.precision,
    monomial_forms(&series.monomials),
    monomial_forms(&series.value),
    series.bound.map(TailForm::of)
]
read |header| {
    limits::check_precision(precision)?;
    let place = header.place()?;
    let read = |forms: &[(Cow<[usize]>, Digits)]| -> Result<Vec<_>> {
        forms.iter().map(|(exponents, c)| Ok((exponents.to_vec(), c.read(&place, precision as i64)?))).collect()
    };
    let monomials = read(&monomials)?;
    check_constant_term(monomials.first().is_some_and(|(exponents, c)| exponents.iter().all(|&e| e == 0) && c.valuation() == 0 && c.iter_digits().eq([1])))?;
    let width = monomials[0].0.len();
    if width < 2 || monomials.iter().any(|(exponents, c)| exponents.len() != width || c.is_zero()) || !monomials.is_sorted_by(|a, b| a.0 < b.0) {
        refuse!(InvalidArgument, "the monomials must be sorted, not zero, and in T and the same other variables");
    }
    if monomials.iter().any(|(exponents, _)| exponents[0] > MAX_ENTRY_COEFFICIENTS || exponents.iter().any(|&e| e > exponents[0])) {
        refuse!(InvalidArgument, "no variable has a higher exponent than T, and that is within the limit on monomials");
    }
    let series = PellarinSeries::new(&place, header.variant()?, precision, monomials, tail.map(|tail| tail.read(header.q)))?;
    if !value.is_empty() && read(&value)? != series.value {
        refuse!(InvalidArgument, "the value is not that of the monomials at T = 1");
    }
    Ok(series)
});

json!(Relation {
    coefficients: Option<Vec<Vec<u64>>>, spare_digits: usize, least_degree: usize, is_strong: Option<bool>,
    #[serde(default, skip_serializing_if = "Option::is_none")] strong_precision: Option<u64>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")] is_checked: bool
}
write |relation| Header::of(&relation.field), [
    relation.coefficients().map(codes),
    relation.spare_digits,
    relation.least_degree,
    Some(relation.is_strong),
    relation.strong_precision,
    relation.is_checked
]
read |header| {
    let field = header.field()?;
    let coefficients = coefficients.map(|codes| read_polynomials(&field, &codes)).transpose()?;
    let is_strong = coefficients.as_ref().is_some_and(|found| is_strong.unwrap_or(Relation::is_surely_strong(found, spare_digits)));
    Ok(Relation { field, coefficients, spare_digits, least_degree, is_strong, strong_precision, is_checked })
});

json!(Relations { count: usize, dimension: usize, relations: Cow<'a, [Relation]>, further_degree: Option<usize> }
write |found| Header::of(&found.field), [found.count, found.dimension(), Cow::Borrowed(found.basis()), found.further_degree]
read |header| {
    let found = Relations { field: header.field()?, count, basis: relations.into_owned(), further_degree };
    let fits = |relation: &Relation| relation.field == found.field && relation.coefficients().is_some_and(|p| p.len() == count);
    if found.basis.len() > count || !found.basis.iter().all(fits) || found.dimension() != dimension {
        refuse!(InvalidArgument, "these are not the relations of so many numbers, with this dimension");
    }
    Ok(found)
});
