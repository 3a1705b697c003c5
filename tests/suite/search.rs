//! The search for places of positive valuation, and the lists and summaries of scans.

use crate::common::cases::random_motive;
use crate::common::{field, motive, place, rng};
use tmotive::scan::{Format, PlaceReport, Places, Record, Scan, Summary};
use tmotive::{Options, Place};

fn scan_of(places: &[Place], precision: usize) -> Scan {
    Scan::over(Places::list(places.to_vec()).unwrap(), precision, &Options::new()).unwrap()
}

fn facts(places: &[PlaceReport]) -> Vec<(String, usize, i64)> {
    places.iter().map(|at| (at.place.to_string(), at.order, at.valuation)).collect()
}

#[test]
fn a_value_that_vanishes_to_the_whole_precision_is_kept() {
    let search = Scan::new(&field(3), 1, 20, &Options::new()).unwrap().positive_valuation_only();
    let report = search.motive(&motive(3, "twist([[theta^3+2*theta+1]], 27)")).unwrap();
    assert_eq!(facts(&report.places), ["t", "t + 1", "t + 2"].map(|name| (name.into(), 0, 54)));
    let prime = "t^6 + t^4 + t^3 + t^2 + 2*t + 2";
    let alone = scan_of(&[place(3, prime)], 1).positive_valuation_only();
    assert_eq!(facts(&alone.motive(&motive(3, "dual(carlitz)")).unwrap().places), [(prime.into(), 0, 1)]);
}

#[test]
fn a_search_agrees_with_the_whole_scan_at_a_high_precision_whatever_the_other_places() {
    let mut rng = rng(7);
    let named = [(3, "dual(carlitz)^9"), (2, "dual(carlitz)^3"), (4, "dual(drinfeld(theta, z, 1))"), (3, "carlitz^13")];
    let mut motives: Vec<_> = named.map(|(q, text)| motive(q, text)).into();
    motives.extend([2, 3].into_iter().cycle().take(24).map(|q| random_motive(&field(q), &mut rng)));
    let mut counts = [0; 3];
    for motive in motives {
        let q = motive.field().order();
        let primes = Places::of_degrees(motive.field(), 1..=2).unwrap().primes();
        let places: Vec<_> = primes.map(|prime| Place::finite(&prime).unwrap()).chain([place(q, "inf")]).collect();
        let together = scan_of(&places, 1).positive_valuation_only().motive(&motive).unwrap();
        for place in &places {
            let truth = scan_of(std::slice::from_ref(place), 1024).motive(&motive).unwrap().places;
            let alone = scan_of(std::slice::from_ref(place), 1).positive_valuation_only().motive(&motive).unwrap();
            let here =
                |reports: &[PlaceReport]| reports.iter().filter(|at| at.place == *place).cloned().collect::<Vec<_>>();
            assert_eq!((&alone.places, &alone.undecided), (&here(&together.places), &here(&together.undecided)));
            let kind = if truth[0].valuation > 0 { 0 } else { 1 + usize::from(truth[0].proved) };
            let expected = |wanted| if kind == wanted { facts(&truth) } else { Vec::new() };
            assert_eq!(
                [facts(&alone.places), facts(&alone.undecided)],
                [expected(0), expected(1)],
                "{motive} at {place}"
            );
            counts[kind] += 1;
        }
    }
    assert!(counts[0] > 0 && counts[2] > 0, "{counts:?}");
}

#[test]
fn an_undecided_place_shows_in_the_record_and_in_the_summary() {
    // So large a twist puts the L-polynomial out of reach, which alone would prove the order.
    let search = scan_of(&[place(3, "t")], 4).positive_valuation_only();
    let mut records = Vec::new();
    let summary =
        search.for_each("[[theta^3 + 2*theta + 1]] * zeta(-2*3^50)".as_bytes(), |record| records.push(record)).unwrap();
    let json = serde_json::to_value(&records[0]).unwrap();
    assert_eq!((summary.kept_places, summary.undecided_places), (Some(0), Some(1)));
    assert!(json["places"] == serde_json::json!([]) && json["undecided"][0]["proved"] == false);
    assert!(records[0].to_string().contains("UNDECIDED") && summary.to_string().contains("UNDECIDED"));
    assert_eq!(serde_json::from_value::<Record>(json).unwrap(), records[0]);
}

#[test]
fn a_scan_at_infinity_alone_counts_its_orders() {
    let summary = scan_of(&[place(3, "inf")], 9).for_each("carlitz\ncarlitz^2\ncarlitz^4".as_bytes(), drop).unwrap();
    assert_eq!(summary.orders, [(0, 1), (1, 2)].into());
    assert!(summary.is_at_infinity && summary.to_string().contains("ord L_inf = 1: 2"));
}

#[test]
fn a_warning_reaches_the_record_and_the_summary() {
    let mut warnings = Vec::new();
    let input = "unit\nmatrix([[t, 1], [theta, 1]])^2";
    let scan = scan_of(&[place(3, "t")], 9);
    let summary = scan.for_each(input.as_bytes(), |record| warnings.push(record.warning().is_some())).unwrap();
    assert_eq!((warnings, summary.warnings, summary.first_warning.unwrap().line), (vec![false, true], 1, 2));
}

/// A named method takes the series at every place, where the default decides most places modulo v.
#[test]
fn a_search_modulo_the_places_keeps_what_the_series_keep() {
    for (q, degree, text) in [
        (2, 7, "zeta(1)"),
        (2, 5, "dual([[theta+1, t+1], [t*theta+theta, t^2+theta]])"),
        (2, 5, "[[theta+1, t+1], [t*theta+theta, t^2+theta]]"),
        (3, 4, "taelman(theta, theta^4 + 1, theta, 1)"),
        (3, 4, "dual(drinfeld(theta, theta^2, theta^8)) + zeta(2)"),
        (4, 3, "twist([[t, 1/theta], [theta^2, 1]], 3)"),
    ] {
        let field = crate::common::field(q);
        let motive = crate::common::motive(q, text);
        let search = |options: Options| {
            Scan::new(&field, degree, 8, &options).unwrap().positive_valuation_only().motive(&motive).unwrap()
        };
        assert_eq!(search(Options::new()), search(Options::new().method(tmotive::Method::Matrix)), "{text}");
    }
}

#[test]
fn a_search_counts_the_places_where_the_value_is_zero_also_when_it_resumes() {
    let search = Scan::new(&field(2), 6, 20, &Options::new()).unwrap().positive_valuation_only();
    let summary = search.for_each("dual(carlitz)".as_bytes(), drop).unwrap();
    assert_eq!((summary.kept_places, summary.vanishing_places), (Some(0), 23));
    assert!(summary.to_string().contains("L_v(1) = 0: 23. There L_v(1) is divisible by v too"));

    let mut rng = rng(8);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("search");
    let named =
        ["unit", "carlitz^2", "zeta(1)", "zeta(2)", "taelman(theta, theta, 1)", "twist([[t, 1], [theta, 1]], 1)"];
    for q in [2, 3] {
        let random = (0..12).map(|_| random_motive(&field(q), &mut rng));
        for motive in named.iter().map(|text| motive(q, text)).chain(random) {
            let scan = Scan::new(&field(q), 3, 20, &Options::new()).unwrap();
            let expected =
                scan.motive(&motive).unwrap().places.iter().filter(|at| at.order_lower_bound > 0).count() as u64;
            let search = scan.positive_valuation_only();
            assert_eq!(search.motive(&motive).unwrap().vanishing_places(), Some(expected), "{motive}");
            std::fs::write(&path, "").unwrap();
            for _ in ["a whole run", "its resumption"] {
                let summary = search.run_to_file(motive.to_string().as_bytes(), &path, Format::Json).unwrap();
                assert_eq!((summary.vanishing_places, summary.uncounted_records), (expected, 0), "{motive}");
            }
        }
    }
    let mut of_stored = Summary::default();
    of_stored.add(&serde_json::from_str(include_str!("../stored/search-3.jsonl").lines().next().unwrap()).unwrap());
    assert!(of_stored.uncounted_records == 1 && of_stored.to_string().contains("NOT COUNTED"));
}

/// Carlitz's module has φ_t(x) = θ·x + x³. The arithmetic is on plain lists, and shares nothing with the search.
#[test]
fn the_wieferich_primes_of_the_tutorial_satisfy_their_congruence() {
    fn product(a: &[u64], b: &[u64]) -> Vec<u64> {
        (0..a.len() + b.len() - 1)
            .map(|k| (0..a.len().min(k + 1)).map(|i| a[i] * b.get(k - i).unwrap_or(&0)).sum::<u64>() % 3)
            .collect()
    }
    let is_wieferich = |v: &[u64]| {
        let square = product(v, v);
        let degree = square.len() - 1;
        let mut x = vec![0; degree];
        for &c in v.iter().rev() {
            let mut next = product(&x, &product(&x, &x));
            for (sum, term) in next.iter_mut().zip([c].iter().chain(&x)) {
                *sum = (*sum + term) % 3;
            }
            while next.len() > degree {
                let top = next.pop().unwrap();
                let start = next.len() - degree;
                for (sum, term) in next[start..].iter_mut().zip(&square) {
                    *sum = (*sum + 2 * top * term) % 3;
                }
            }
            x = next;
        }
        x[0] == 1 && x[1..].iter().all(|&c| c == 0)
    };
    let listed = include_str!("../../docs/tutorial/hunts.md").lines().filter(|line| line.starts_with("    t^"));
    let listed: Vec<_> = listed.map(|line| place(3, line).prime().unwrap().clone()).collect();
    assert!(listed.len() >= 4 && listed.iter().all(|prime| is_wieferich(prime.coefficients())));
    let primes = Places::of_degrees(&field(3), 1..=9).unwrap().primes();
    assert!(primes.filter(|prime| is_wieferich(prime.coefficients())).eq(listed[..2].iter().cloned()));
}
