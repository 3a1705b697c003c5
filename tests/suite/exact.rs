//! Arithmetic on polynomials and fractions, and their values.

use crate::common::cases::{polynomial, random_motive, random_place};
use crate::common::{self, field, place};
use rand::RngExt;
use tmotive::{ErrorKind, Options, Polynomial, RationalFunction, Series};

fn horner(f: &Polynomial, x: &RationalFunction) -> RationalFunction {
    let constant = |code| RationalFunction::from(Polynomial::new(f.field(), &[code]).unwrap());
    f.coefficients().iter().rev().fold(constant(0), |sum, &code| (&sum * x + &constant(code)).unwrap())
}

#[test]
fn division_gcd_and_powers_have_their_properties() {
    for seed in 0..100 {
        let mut rng = common::rng(seed);
        let field = field([2, 3, 9, 101][rng.random_range(0..4)]);
        let [a, b, c] = [300, 100, 20].map(|most| polynomial(&field, rng.random_range(0..most), &mut rng));
        let (quotient, remainder) = a.div_rem(&b).unwrap();
        assert!((&quotient * &b + &remainder).unwrap() == a && remainder.degree() < b.degree(), "seed {seed}");
        assert_eq!([&a / &b, &a % &b], [Ok(quotient), Ok(remainder)]);
        let gcd = (&a * &c).unwrap().gcd(&(&b * &c).unwrap()).unwrap();
        let ratio = RationalFunction::new(&gcd, &(&a.gcd(&b).unwrap() * &c).unwrap()).unwrap();
        assert_eq!([ratio.numerator().degree(), ratio.denominator().degree()], [Some(0); 2], "seed {seed}");
        assert_eq!(c.pow(3), &c * &c * &c);
        let x = RationalFunction::new(&c, &b).unwrap();
        assert_eq!(&x.pow(-2).unwrap() * &x * &x, x.pow(0));
        assert_eq!((&-&x + &x).unwrap().numerator().degree(), None);
    }
}

#[test]
fn values_are_those_of_horners_rule() {
    for seed in 0..100 {
        let mut rng = common::rng(seed);
        let field = field([2, 3, 9, 101][rng.random_range(0..4)]);
        let [f, g, a, b] = [40, 9, 4, 3].map(|most| polynomial(&field, rng.random_range(0..most), &mut rng));
        assert_eq!(RationalFunction::from(f.evaluate(&a).unwrap()), horner(&f, &(&a).into()), "seed {seed}");
        let fraction = RationalFunction::new(&f, &g).unwrap();
        let x = RationalFunction::new(&a, &b).unwrap();
        let expected = &horner(fraction.numerator(), &x) / &horner(fraction.denominator(), &x);
        assert_eq!(fraction.evaluate(&x).ok(), expected.clone().ok(), "seed {seed}");
        if let Ok(expected) = expected {
            let place = random_place(&field, &mut rng);
            let value = fraction.evaluate_at_number(&Series::expand(&place, &x, 300).unwrap()).unwrap();
            assert!(value.precision() > 100, "seed {seed}");
            assert_eq!(Series::expand(&place, &expected, value.precision()).unwrap(), value, "seed {seed}");
        }
    }
}

#[test]
fn an_lseries_has_the_same_value_at_a_fraction_as_at_its_text() {
    for seed in 0..30 {
        let mut rng = common::rng(seed);
        let field = field([2, 3, 4][rng.random_range(0..3)]);
        let motive = random_motive(&field, &mut rng);
        let place = random_place(&field, &mut rng);
        let [a, b] = [3, 2].map(|most| polynomial(&field, rng.random_range(0..most), &mut rng));
        let x = RationalFunction::new(&a, &b).unwrap();
        let expected = motive.evaluate_expression(&place, &x.to_string(), 12, &Options::new()).unwrap();
        assert_eq!(motive.evaluate(&place, &x, 12, &Options::new()).unwrap(), expected, "seed {seed}");
    }
}

#[test]
fn zero_is_a_number_and_no_divisor() {
    let f3 = field(3);
    let [zero, t] = ["0", "t"].map(|text| Polynomial::parse(&f3, text).unwrap());
    assert_eq!(
        [zero.gcd(&zero), zero.pow(5), zero.evaluate(&t), t.evaluate(&zero)],
        [(); 4].map(|()| Ok(zero.clone()))
    );
    let number = Series::parse(&place(3, "t"), "t", 5).unwrap();
    assert_eq!(RationalFunction::from(&zero).evaluate_at_number(&number).unwrap().to_string(), "O(u^4)");
    let other = Polynomial::parse(&field(5), "t").unwrap();
    for (result, kind) in [
        (t.div_rem(&zero).map(drop), ErrorKind::InvalidArgument),
        (RationalFunction::from(&zero).pow(-1).map(drop), ErrorKind::InvalidArgument),
        (RationalFunction::parse(&f3, "1/t").unwrap().evaluate(&zero.into()).map(drop), ErrorKind::InvalidArgument),
        (t.pow(u64::MAX).map(drop), ErrorKind::TooLarge),
        (t.pow(10_000).and_then(|f| f.evaluate(&f)).map(drop), ErrorKind::TooLarge),
    ] {
        assert_eq!(result.unwrap_err().kind(), kind);
    }
    assert!(t.gcd(&other).is_err() && t.evaluate(&other).is_err() && (&t % &other).is_err());
    assert!(RationalFunction::from(other).evaluate_at_number(&number).is_err());
}
