//! Places of high degree, and large fields.

use crate::common;
use crate::common::cases::{matches_euler_product, prime, random_motive};
use crate::common::{field, motive, place, rng};
use tmotive::{ErrorKind, FiniteField, LSeries, Method, NativeRing, Options, Place, Series};

const MERSENNE: u64 = (1 << 61) - 1;

#[test]
fn conway_polynomials_are_found_or_refused() {
    let exponents = |q| (0..).zip(field(q).modulus()).filter(|(_, c)| **c != 0).map(|(i, _)| i).collect::<Vec<u32>>();
    assert_eq!(exponents(1 << 17), [0, 3, 17]);
    assert_eq!(exponents(1 << 20), [0, 1, 4, 5, 6, 7, 9, 10, 20]);
    let refusal = FiniteField::new(1 << 60).unwrap_err();
    assert!(refusal.kind() == ErrorKind::InvalidField && refusal.remedy() == Some(&tmotive::Remedy::Modulus));
    assert_eq!(FiniteField::parse("2^60", Some("z^60 + z + 1")).unwrap().order(), 1 << 60);
    assert_eq!(FiniteField::new((1 << 62) + 135).unwrap_err().kind(), ErrorKind::TooLarge);
    assert_eq!(FiniteField::new(65537 * 65539).unwrap_err().kind(), ErrorKind::InvalidField);
}

#[test]
fn both_methods_agree_at_large_places() {
    let mut rng = rng(3);
    for (q, degree) in [(2, 64), (3, 41), (4, 33), (101, 10), (3, 9), (2, 20)] {
        let field = field(q);
        let place = Place::finite(&prime(&field, degree, &mut rng)).unwrap();
        let motive = motive(q, "[[theta^2 + theta + 1]]");
        for twist in [2, 0, -1] {
            let motive = motive.twist(twist).unwrap();
            let series = motive.lseries(&place, 3).unwrap();
            assert!(q > 100 || matches_euler_product(&motive, &series, 2, &Options::new()), "{q}, {twist}");
            // A Goss exponent of 0 mod p^κ changes no digit, and only the matrix takes it.
            let by_matrix = Options::new().method(Method::Matrix).goss_exponent(q * q, 1);
            assert!(motive.lseries_with(&place, 3, &by_matrix).unwrap() == series, "{q}, {twist}");
        }
    }
}

#[test]
fn large_fields_match_across_methods_and_precisions() {
    let mut rng = rng(4);
    for q in [65537, (1 << 31) - 1, MERSENNE, 65537 * 65537, 1 << 20, 3u64.pow(13)] {
        let field = field(q);
        for place in [Place::infinity(&field).unwrap(), Place::finite(&prime(&field, 1, &mut rng)).unwrap()] {
            for _ in 0..4 {
                let motive = tmotive::Motive::random(&field, 2, 1, 3, &mut rng).unwrap().twist(2).unwrap();
                let series = |method| motive.lseries_with(&place, 150, &Options::new().method(method)).unwrap();
                assert!(series(Method::Matrix) == series(Method::Recurrence), "{q} at {place}");
            }
        }
    }
    let field = field(65537);
    let motive = random_motive(&field, &mut rng);
    let series = motive.lseries(&Place::infinity(&field).unwrap(), 60).unwrap();
    assert!(matches_euler_product(&motive, &series, 1, &Options::new()));
}

#[test]
fn text_reads_back_over_the_largest_fields() {
    let mut rng = rng(5);
    for q in [MERSENNE, (1 << 62) - 57, 2_147_483_647u64.pow(2)] {
        assert_eq!(motive(q, &format!("[[{}*theta]]", u128::from(q) * 1000 - 1)), motive(q, "[[-theta]]"));
        let random = tmotive::Motive::random(&field(q), 2, 2, 3, &mut rng).unwrap();
        assert_eq!(motive(q, &random.to_string()), random);
        assert_eq!(random.symmetric_power(2).unwrap().determinant(), random.determinant().unwrap().tensor_power(3));
        assert_eq!(random.dual().unwrap().dual().unwrap(), random);
    }
}

#[test]
fn a_denominator_needs_no_first_model_for_a_local_factor() {
    let text = "drinfeld(theta, theta^2 + 1, theta + 3)";
    let prime = prime(&field(65537), 3, &mut rng(6));
    let with_model = motive(65537, text);
    with_model.lseries(&place(65537, "inf"), 1).unwrap();
    assert_eq!(motive(65537, text).local_factor(&prime), with_model.local_factor(&prime));
    let prime = common::cases::prime(&field(MERSENNE), 1, &mut rng(6));
    assert_eq!(motive(MERSENNE, text).local_factor(&prime).unwrap().coefficients().len(), 3);
}

#[test]
fn rings_over_large_primes_satisfy_the_axioms() {
    for field in [field(65537), field(MERSENNE), field(2_147_483_647u64.pow(2)), common::extension(65537, 3)] {
        tmotive::axioms::check_field(&field, &mut rng(1));
        for precision in [1, 48, 49, 300] {
            tmotive::axioms::check_ring(&NativeRing::new(&field, precision).unwrap(), 2, &mut rng(2));
        }
    }
}

#[test]
fn a_digit_at_a_large_place_is_whole_in_every_form() {
    let place = place(19, "t^19 - t - 17");
    assert_eq!(place.codes_per_digit(), 19);
    let x = Series::parse(&place, "(a^18 + 2)/u + t^2", 3).unwrap();
    assert_eq!(x.to_string(), "(a^18 + 2)*u^-1 + a^2 + 2*a*u + u^2 + O(u^3)");
    assert_eq!((x.digits().len(), x.coordinates().nth(2).unwrap()), (3 * 19 + 1, vec![0, 2]));
    assert_eq!(Series::new(&place, x.valuation(), x.digits(), 3).unwrap(), x);
    let text = serde_json::to_string(&x).unwrap();
    assert!(text.contains(&format!("[{},361,38,1]", 19u128.pow(18) + 2)), "{text}");
    assert_eq!(serde_json::from_str::<Series>(&text).unwrap(), x);
    assert!(serde_json::from_str::<Series>(&text.replace(",361,", &format!(",{},", 19u128.pow(19)))).is_err());
    let in_v = Series::parse(&place, "t^3 + (t + 1)*(t^19 - t - 17)^2", 4).unwrap();
    assert_eq!(format!("{in_v:#}"), "t^3 + (t + 1)*v^2 + O(v^4)");

    let zeta = motive(19, "dual(carlitz)");
    let series = zeta.lseries(&place, 3).unwrap();
    assert_eq!(serde_json::from_str::<LSeries>(&serde_json::to_string(&series).unwrap()).unwrap(), series);
    assert_eq!(&series.evaluate(&Series::parse(&place, "1", 3).unwrap()).unwrap(), series.special_value().value());
}
