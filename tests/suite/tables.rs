//! Tables: scans with their values and with a character, and CSV.

use crate::cli::printed;
use crate::common::{field, motive};
use tmotive::scan::{Format, Places, Record, Scan};
use tmotive::{Character, Motive, Options, Place, Polynomial};

const MOTIVES: [&str; 5] =
    ["zeta(2)", "carlitz^2", "[[theta^2 + 1]]", "twist([[t, 1], [theta, 1]], 1) + zeta(1)", "taelman(theta, theta^2)"];

#[test]
fn a_scan_keeps_the_values_that_value_gives() {
    let f9 = field(3).coefficient_field(&[1, 0, 1]).unwrap();
    let twisted = Options::new().character(Character::parse(&f9, "w:2, 0:1").unwrap());
    let quadratic = Options::new().character(Character::parse(&field(3), "1:1").unwrap());
    for (field, options) in [(field(3), Options::new()), (field(3), quadratic), (f9, twisted)] {
        let primes =
            Places::of_degrees(&field, 1..=2).unwrap().primes().take(14).map(|prime| Place::finite(&prime).unwrap());
        let places = Places::list(primes.chain(Place::infinity(&field)).collect()).unwrap();
        let scan = Scan::over(places, 9, &options).unwrap();
        for text in MOTIVES {
            let record = scan.clone().with_values().line(1, text).unwrap().unwrap();
            assert_eq!(serde_json::from_str::<Record>(&serde_json::to_string(&record).unwrap()).unwrap(), record);
            let without = scan.motive(&motive(3, text)).unwrap();
            for (at, other) in record.outcome().unwrap().places.iter().zip(&without.places) {
                let expected =
                    motive(3, text).special_value_with(&at.place, at.precision.unwrap_or(9), &options).unwrap();
                assert_eq!(
                    (at.order, at.value.as_ref()),
                    (expected.order(), Some(expected.value())),
                    "{text} at {}",
                    at.place
                );
                let mut bare = at.clone();
                bare.value = None;
                assert_eq!(bare, *other);
            }
            let kept = scan.clone().positive_valuation_only().motive(&motive(3, text)).unwrap().places;
            assert!(kept.iter().eq(without.places.iter().filter(|at| at.valuation > 0)), "{text}");
        }
    }
}

#[test]
fn a_scan_with_values_and_a_character_resumes() {
    let f9 = field(3).coefficient_field(&[1, 0, 1]).unwrap();
    let options = Options::new().character(Character::parse(&f9, "w:1").unwrap());
    let scan = Scan::new(&f9, 1, 5, &options).unwrap().with_values();
    let input = MOTIVES.join("\n");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("records");
    for format in [Format::Json, Format::Csv] {
        let mut whole = Vec::new();
        scan.run(input.as_bytes(), &mut whole, format).unwrap();
        for len in (0..whole.len()).step_by(397) {
            std::fs::write(&path, &whole[..len]).unwrap();
            scan.run_to_file(input.as_bytes(), &path, format).unwrap();
            assert!(std::fs::read(&path).unwrap() == whole, "{format:?}, {len} bytes");
        }
        let mut without = Vec::new();
        Scan::new(&f9, 1, 5, &options).unwrap().run(&b""[..], &mut without, Format::Csv).unwrap();
        std::fs::write(&path, without).unwrap();
        assert!(scan.run_to_file(input.as_bytes(), &path, format).is_err());
    }
}

/// The motive [[θ − 1]] has the norms of the quadratic character 𝔭(1), up to the sign (−1)^d.
#[test]
fn a_local_factor_with_a_character_is_that_of_its_motive() {
    let options = Options::new().character(Character::parse(&field(3), "1:1").unwrap());
    let plain = motive(3, "twist([[t, 1], [theta, 1]], 1)");
    let twisted: Motive = plain.multiplied_by(&Polynomial::parse(&field(3), "1 - theta").unwrap()).unwrap();
    for prime in Places::of_degrees(&field(3), 1..=3).unwrap().primes() {
        let factor = plain.local_factor_with(&prime, &options).unwrap();
        assert_eq!(factor.coefficients(), twisted.local_factor(&prime).unwrap().coefficients(), "{prime}");
        assert_eq!(
            serde_json::from_str::<tmotive::LocalFactor>(&serde_json::to_string(&factor).unwrap()).unwrap(),
            factor
        );
    }
}

#[test]
fn the_program_writes_tables() {
    assert_eq!(
        printed("local-factor --q 2 --max-degree 2 --csv drinfeld(theta,theta,1)").lines().collect::<Vec<_>>(),
        [
            "prime,degree,factor,c1,c2",
            "t,1,1 + t*T^2,0,t",
            "t + 1,1,1 + T + (t + 1)*T^2,1,t + 1",
            "t^2 + t + 1,2,1 + (t^2 + t + 1)*T^4,0,t^2 + t + 1"
        ]
    );
    assert_eq!(printed("local-factor --q 3 --extension w^2+1 --character w:1 --prime t carlitz"), "1 + 2*w*t*T\n");
    let folder = tempfile::tempdir().unwrap();
    let list = folder.path().join("modules");
    std::fs::write(&list, "drinfeld(theta, theta^3 + theta^2 + 1)\n=1\ncarlitz").unwrap();
    let list = list.display();
    assert_eq!(
        printed(&format!("class-scan --q 2 --csv {list}")),
        "class_module,class_polynomial,count\n0,1,1\nA/(t),t,1\n"
    );
    let each = printed(&format!("class-scan --q 2 --csv --each {list}"));
    let rows: Vec<_> = each.lines().collect();
    assert_eq!([rows[1], rows[3]], ["1,\"drinfeld(theta, theta^3 + theta^2 + 1)\",A/(t),t,", "3,carlitz,0,1,"]);
    assert!(rows[2].starts_with("2,'=1,,,") && rows.len() == 4);
    assert!(
        printed(&format!("scan --q 2 --max-degree 1 --prec 2 --values --csv {list}")).contains(",1 + u + O(u^2)\n")
    );
}

#[test]
fn the_legend_of_a_scan_has_its_places_and_the_generators_of_its_field() {
    let f16 = field(4).parse_extension("w^2 + w + z", &Default::default()).unwrap();
    let places = vec![Place::infinity(&f16).unwrap(), Place::finite(&Polynomial::new(&f16, &[0, 1]).unwrap()).unwrap()];
    let scan = Scan::over(Places::list(places).unwrap(), 2, &Options::new()).unwrap();
    assert_eq!(
        scan.legend(false),
        "u = t - a for a root a of the prime v, u = 1/t at infinity, w^2 + w + z = 0, z^2 + z + 1 = 0"
    );
    assert!(scan.legend(true).ends_with(r"\frac{1}{t}\text{ at infinity},\ w^{2} + w + z = 0,\ z^{2} + z + 1 = 0"));
}
