//! Mathematics without strings: entries, polynomials, numbers and their matrices.

use crate::common::{PAPER_EXAMPLE, field, motive, place};
use std::error::Error as _;
use tmotive::charpoly::Matrix;
use tmotive::scan::{Format, Scan};
use tmotive::{ErrorKind, MatrixEntry, Motive, NativeRing, Options, Polynomial, RationalFunction, Series, SeriesRing};

#[test]
fn a_motive_is_built_from_its_entries_and_gives_them_back() {
    let t = &MatrixEntry::t(&field(2));
    let theta = &MatrixEntry::theta(&field(2));
    assert_eq!(
        Motive::from_rows(&[[theta + 1, t + 1], [t * theta + theta, t.pow(2) + theta]]),
        Ok(motive(2, PAPER_EXAMPLE))
    );
    for text in ["twist([[t, z], [theta, z]], 2) * (carlitz + [[1/theta]])", "dual(drinfeld(theta, 1, z*theta))"] {
        let original = motive(9, text);
        let rows: Vec<Vec<_>> =
            (0..original.rank()).map(|i| (0..).map_while(|j| original.entry(i, j)).collect()).collect();
        assert_eq!(Motive::from_rows(&rows), Ok(original));
    }
    assert_eq!(motive(2, "taelman(theta, 1)").entry(0, 0), Some(1 / (t - theta)));
}

#[test]
fn an_entry_holds_its_error_until_it_is_used() {
    let t = &MatrixEntry::t(&field(3));
    for (entry, kind) in [
        (1 / t + 1, ErrorKind::NotAMotive),
        (t * MatrixEntry::t(&field(5)), ErrorKind::InvalidArgument),
        (-(t + 1).pow(1 << 40), ErrorKind::TooLarge),
        (MatrixEntry::constant(&field(3), 3), ErrorKind::InvalidArgument),
    ] {
        assert!(entry != entry.clone() && entry.parts().is_err());
        assert_eq!(Motive::from_rows(&[[entry]]).unwrap_err().kind(), kind);
    }
}

#[test]
fn polynomials_and_fractions_have_arithmetic() {
    let polynomial = |text| Polynomial::parse(&field(5), text).unwrap();
    let [a, b] = [polynomial("t + 1"), polynomial("t^2 - 1")];
    assert_eq!((&a * &a) - &b + &a, Ok(polynomial("3*t + 3")));
    let x = RationalFunction::new(&a, &b).unwrap();
    assert_eq!((&x * &x) / &x - &x + &x, RationalFunction::parse(&field(5), "1/(t - 1)"));
    assert!(RationalFunction::new(&a, &polynomial("0")).is_err() && (&x / &polynomial("0").into()).is_err());
    assert!((&a + &Polynomial::parse(&field(3), "t").unwrap()).is_err());
}

#[test]
fn numbers_agree_as_far_as_both_are_known() {
    let zeta = |n, precision| Motive::zeta(&field(3), n).unwrap().special_value(&place(3, "inf"), precision).unwrap();
    assert!(zeta(3, 50).value().agrees_with(&zeta(1, 20).value().pow(3).unwrap()));
    assert!(!zeta(3, 50).value().agrees_with(zeta(1, 20).value()));
    let one = |at| Series::parse(&place(3, at), "1", 5).unwrap();
    assert!(!one("t").agrees_with(&one("inf")));
}

#[test]
fn the_characteristic_polynomial_of_numbers_has_their_trace_and_determinant() {
    for (q, at) in [(3, "inf"), (9, "t"), (2, "t^127 + t + 1")] {
        let entries = [["1/t^2", "t + 1"], ["1/(t^2 + t + 1)", "t^3"]];
        let matrix = Matrix::from_fn(2, |i, j| Series::parse(&place(q, at), entries[i][j], 12).unwrap()).unwrap();
        let polynomial = matrix.charpoly(&Options::new()).unwrap();
        let determinant = (&matrix[(0, 0)] * &matrix[(1, 1)]) - &(&matrix[(0, 1)] * &matrix[(1, 0)]).unwrap();
        assert!(polynomial[0].agrees_with(&determinant.unwrap()) && polynomial[0].precision() >= 9);
        assert!(polynomial[1].negated().agrees_with(&(&matrix[(0, 0)] + &matrix[(1, 1)]).unwrap()));
        assert!(polynomial[1].precision() == 12 && polynomial.to_string().starts_with("T^2 + ("));
    }
}

#[test]
fn a_native_series_has_powers_and_is_a_number() {
    let ring = NativeRing::new(&field(3), 5).unwrap();
    let at_t = place(3, "t");
    let number = ring.to_number(&ring.pow(&ring.series(&[0, 1, 1]), 2), &at_t).unwrap();
    assert_eq!(number.to_string(), "u^2 + 2*u^3 + u^4 + O(u^5)");
    assert_eq!(ring.coefficients(&ring.of_number(&number).unwrap()), [0, 0, 1, 2, 1]);
    assert!(ring.of_number(&number.truncated(4)).is_err() && ring.to_number(&ring.one(), &place(5, "t")).is_err());
}

#[test]
fn an_error_of_the_system_is_the_source() {
    let scan = Scan::new(&field(2), 1, 1, &Options::new()).unwrap();
    let error = scan.run_to_file("unit".as_bytes(), "no/such/folder".as_ref(), Format::Json).unwrap_err();
    assert_eq!(error.source().unwrap().downcast_ref::<std::io::Error>().unwrap().kind(), std::io::ErrorKind::NotFound);
}
