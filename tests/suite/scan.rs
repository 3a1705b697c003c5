//! Scans, their files, and the families.

use crate::common;
use crate::common::{PAPER_EXAMPLE, field, motive, rng};
use tmotive::scan::{Format, Places, Scan, family};
use tmotive::{ErrorKind, Motive, Options};

fn scan(q: u64, max_degree: usize, precision: usize) -> Scan {
    Scan::new(&field(q), max_degree, precision, &Options::new()).unwrap()
}

#[test]
fn the_paper_example_gives_its_figure_2_and_its_dual_disagrees() {
    let orders = |text: &str| {
        let report = scan(2, 4, 20).motive(&motive(2, text)).unwrap();
        (report.places.iter().map(|at| (at.local_order, at.order)).collect::<Vec<_>>(), report.agree)
    };
    assert_eq!(orders(PAPER_EXAMPLE), (vec![(1, 3), (0, 2), (0, 2), (1, 3), (0, 2), (0, 2), (0, 2), (0, 2)], true));
    let (dual, agree) = orders(&format!("dual({PAPER_EXAMPLE})"));
    assert_eq!((&dual[..4], agree), (&[(1, 2), (0, 2), (0, 2), (1, 2)][..], false));
}

#[test]
fn a_disagreement_that_more_precision_removes_is_not_reported() {
    let report = scan(3, 2, 1).motive(&motive(3, "dual(carlitz)^3")).unwrap();
    assert!(report.agree);
    let wieferich = scan(5, 5, 1).motive(&motive(5, "dual(carlitz)")).unwrap();
    let found: Vec<_> =
        wieferich.places.iter().filter(|at| at.valuation > 0).map(|at| (at.place.to_string(), at.precision)).collect();
    assert!(wieferich.agree && found.contains(&("t^5 + 4*t + 1".into(), Some(4))), "{found:?}");
}

#[test]
fn reports_match_single_computations() {
    let mut rng = rng(1);
    for q in [2, 3, 4].into_iter().cycle().take(45) {
        let motive = common::cases::random_motive(&field(q), &mut rng);
        for at in scan(q, 2, 20).motive(&motive).unwrap().places {
            let special = motive.special_value(&at.place, at.precision.unwrap_or(500)).unwrap();
            assert_eq!(
                (at.order, at.proved, at.valuation),
                (special.order(), special.is_proved(), special.value().valuation())
            );
            let factor = motive.local_factor(at.place.prime().unwrap()).unwrap();
            let at_one = factor.coefficients().iter().map(ToString::to_string).collect::<Vec<_>>().join(" + ");
            assert_eq!(tmotive::Series::parse(&at.place, &at_one, 500).unwrap().is_zero(), at.local_order > 0);
        }
    }
}

const INPUT: &str = "carlitz # first\r\n\r\n=1+1, \"x\"\rdual(carlitz)\n# nothing\n[[theta]] * carlitz";

#[test]
fn a_scan_that_stops_at_any_byte_resumes_to_the_same_file() {
    let (scan, folder) = (scan(2, 2, 8), tempfile::tempdir().unwrap());
    for format in [Format::Json, Format::Csv] {
        let (mut whole, path) = (Vec::new(), folder.path().join("out"));
        let summary = scan.run(INPUT.as_bytes(), &mut whole, format).unwrap();
        assert_eq!((summary.motives, summary.errors), (4, 1));
        for cut in 0..=whole.len() {
            std::fs::write(&path, &whole[..cut]).unwrap();
            assert_eq!(scan.run_to_file(INPUT.as_bytes(), &path, format).unwrap(), summary);
            assert!(std::fs::read(&path).unwrap() == whole, "cut at {cut}");
        }
        assert_eq!(String::from_utf8(whole).unwrap().contains("3,\"'=1+1, \"\"x\"\"\""), format == Format::Csv);
    }
}

#[test]
fn another_file_is_refused_and_left_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    let refused = |contents: &[u8], scan: &Scan, input: &str, format| {
        std::fs::write(&path, contents).unwrap();
        assert_eq!(scan.run_to_file(input.as_bytes(), &path, format).unwrap_err().kind(), ErrorKind::InvalidArgument);
        assert_eq!(std::fs::read(&path).unwrap(), contents);
    };
    for (format, other) in [(Format::Json, Format::Csv), (Format::Csv, Format::Json)] {
        let mut whole = Vec::new();
        scan(2, 2, 8).run(INPUT.as_bytes(), &mut whole, format).unwrap();
        for changed in [
            scan(2, 2, 9),
            scan(2, 1, 8),
            scan(3, 2, 8),
            Scan::new(&field(2), 2, 8, &Options::new().as_given(true)).unwrap(),
        ] {
            refused(&whole, &changed, INPUT, format);
        }
        ["unit", "carlitz", &format!("\n{INPUT}")]
            .iter()
            .for_each(|input| refused(&whole, &scan(2, 2, 8), input, format));
        [&whole[..], b"my notes", b"my notes\n", &[0; 500], &[&[0; 500][..], b"my notes"].concat(), b"{\0\0", b"l\0"]
            .iter()
            .for_each(|contents| refused(contents, &scan(2, 2, 8), INPUT, other));
    }
}

#[test]
fn the_output_does_not_depend_on_the_threads() {
    let input: String = family::random(&field(2), 2, 1, 3, 7)
        .take(200)
        .map(|motive| format!("twist({}, 1)\n", motive.unwrap()))
        .collect();
    let run = |threads| {
        let mut output = Vec::new();
        Scan::new(&field(2), 2, 8, &Options::new().threads(threads))
            .unwrap()
            .run(input.as_bytes(), &mut output, Format::Json)
            .unwrap();
        output
    };
    assert!(run(1) == run(3));
}

#[test]
fn families_have_the_known_sizes() {
    // q^d − q^(d−k+1) monic polynomials of degree d ≥ k are free of k-th powers.
    assert_eq!(family::twisting_polynomials(&field(3), 4, true).unwrap().count(), 81 - 27);
    assert_eq!(family::twisting_polynomials(&field(4), 4, false).unwrap().count(), 3 * (256 - 16));
    let modules: Vec<_> = family::drinfeld_modules(&field(3), &[1, 0, 1]).unwrap().collect();
    let distinct: std::collections::HashSet<_> =
        modules.iter().map(|g| Motive::drinfeld(g).unwrap().to_string()).collect();
    assert_eq!((modules.len(), distinct.len()), (9 * 3 * 8, 9 * 3 * 8));
}

fn twisted_family() -> String {
    family::random(&field(2), 2, 1, 4, 0).take(60).map(|motive| format!("twist({}, 2)\n", motive.unwrap())).collect()
}

#[test]
fn a_record_is_the_same_for_all_resources_or_an_error() {
    let records = |options: Options| {
        let mut records = Vec::new();
        let scan = Scan::new(&field(2), 2, 2, &options).unwrap();
        scan.for_each(twisted_family().as_bytes(), |record| records.push(record)).unwrap();
        records
    };
    let expected = records(Options::new());
    let mut refused = Vec::new();
    for bytes in [10_000, 100_000, 400_000, 4_000_000] {
        let one = records(Options::new().max_memory(bytes).threads(1));
        assert!(one == records(Options::new().max_memory(bytes).threads(8)));
        let differing: Vec<_> = one.iter().zip(&expected).filter(|(a, b)| a != b).map(|(a, _)| a.outcome()).collect();
        assert!(differing.iter().all(|outcome| outcome.is_err_and(|message| message.contains("of memory"))));
        refused.push(differing.len());
    }
    assert!(refused[0] > 0 && refused[3] == 0, "{refused:?}");
}

#[test]
fn more_memory_redoes_the_lines_that_were_refused() {
    let input = format!("oops\n{}unit\n", twisted_family());
    let folder = tempfile::tempdir().unwrap();
    for format in [Format::Json, Format::Csv] {
        let path = folder.path().join(format!("{format:?}"));
        let mut whole = Vec::new();
        let summary = scan(2, 2, 2).run(input.as_bytes(), &mut whole, format).unwrap();
        let short = Scan::new(&field(2), 2, 2, &Options::new().max_memory(20_000)).unwrap();
        let start = &input[..input.len() - "unit\n".len()];
        assert!(short.run_to_file(start.as_bytes(), &path, format).unwrap().errors > 1);
        assert_eq!(scan(2, 2, 2).run_to_file(input.as_bytes(), &path, format).unwrap(), summary);
        assert!(std::fs::read(&path).unwrap() == whole);
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 2);
}

#[test]
fn zeros_after_the_records_are_dropped() {
    let (mut whole, folder) = (Vec::new(), tempfile::tempdir().unwrap());
    scan(2, 2, 8).run(INPUT.as_bytes(), &mut whole, Format::Json).unwrap();
    let path = folder.path().join("out");
    for cut in [100, whole.len() / 2, whole.len()] {
        std::fs::write(&path, [&whole[..cut], &[0; 300]].concat()).unwrap();
        scan(2, 2, 8).run_to_file(INPUT.as_bytes(), &path, Format::Json).unwrap();
        assert!(std::fs::read(&path).unwrap() == whole);
    }
}

/// `tests/stored/scan-1.csv` is a whole scan by release 0.1.0, and `scan-1-half.csv` ends inside one of its rows.
#[test]
fn a_csv_scan_of_the_release_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scan.csv");
    std::fs::write(&path, include_bytes!("../stored/scan-1-half.csv")).unwrap();
    scan(3, 2, 20).run_to_file(&include_bytes!("../stored/scan-1-input.txt")[..], &path, Format::Csv).unwrap();
    // Line 7 is an error, whose words may change.
    let rows = |text: &str| {
        text.lines()
            .map(|row| if row.starts_with("7,'=x,,,,,,,,") { "error" } else { row }.to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(rows(&std::fs::read_to_string(&path).unwrap()), rows(include_str!("../stored/scan-1.csv")));
}

#[test]
fn the_counterexamples_are_proved_without_a_retry() {
    for text in ["twist([[1, 1], [1, t+theta+1]], 1)", "twist([[theta+1, theta], [theta+1, t]], 1)"] {
        let report = scan(2, 2, 20).motive(&motive(2, text)).unwrap();
        assert!(!report.agree && report.disagreement_proved && report.weak_agree);
        assert!(report.places.iter().all(|at| at.precision == Some(20)));
    }
    let report = scan(2, 2, 20).motive(&motive(2, &format!("dual({PAPER_EXAMPLE})"))).unwrap();
    assert!(!report.agree && report.disagreement_proved && report.weak_agree);
    let report = scan(2, 3, 20).motive(&motive(2, &format!("dual({PAPER_EXAMPLE})"))).unwrap();
    assert!(report.places.iter().all(|at| at.order == 2 && at.proved));
}

#[test]
fn infinity_in_a_list_takes_no_part_in_the_comparison() {
    let places = Places::read(&field(3), "inf # first\n\nt\nt^2 + 1".as_bytes(), &Default::default()).unwrap();
    let scan = Scan::over(places, 20, &Options::new()).unwrap();
    let report = scan.motive(&motive(3, "dual(carlitz)^2")).unwrap();
    assert_eq!((report.places.iter().map(|at| at.order).collect::<Vec<_>>(), report.agree), (vec![0, 1, 1], true));
    let exact = scan.motive(&motive(3, "carlitz^5")).unwrap().places.remove(0);
    assert_eq!(exact.valuation, motive(3, "carlitz^5").special_value(&exact.place, 9).unwrap().value().valuation());
    let error = Places::read(&field(3), "t\nt^2 - 1".as_bytes(), &Default::default()).unwrap_err();
    assert!(error.to_string().starts_with("line 2"));
}

#[test]
fn a_search_resumes_within_a_motive_on_any_threads() {
    let input = "dual(carlitz)\nno motive\ncarlitz^13\n";
    let search =
        |threads| Scan::new(&field(3), 6, 4, &Options::new().threads(threads)).unwrap().positive_valuation_only();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("search");
    for format in [Format::Json, Format::Csv] {
        let mut whole = Vec::new();
        let summary = search(1).run(input.as_bytes(), &mut whole, format).unwrap();
        assert!(summary.motives == 3 && summary.errors == 1 && summary.kept_places >= Some(1));
        for cut in (0..whole.len()).step_by(211) {
            std::fs::write(&path, &whole[..cut]).unwrap();
            assert_eq!(search(3).run_to_file(input.as_bytes(), &path, format).unwrap(), summary);
            assert!(std::fs::read(&path).unwrap() == whole, "cut at {cut}");
        }
    }
    let endless = Scan::new(&field(2), 300, 4, &Options::new()).unwrap();
    assert_eq!((endless.parts(), endless.for_each("x".as_bytes(), drop).unwrap().errors), (Some(u64::MAX), 1));
}

#[test]
fn the_estimate_of_a_scan_has_the_records_in_their_format() {
    let scan = Scan::new(&field(2), 5, 20_000, &Options::new().threads(1)).unwrap().with_values();
    let sizes = |format| {
        let mut written = Vec::new();
        scan.run(&b"zeta(1)"[..], &mut written, format).unwrap();
        (written.len() as f64, scan.estimate_in(&b"zeta(1)"[..], format).unwrap().memory as f64)
    };
    let (json, for_json) = sizes(Format::Json);
    let (csv, for_csv) = sizes(Format::Csv);
    assert!((0.5..2.0).contains(&((for_csv - for_json) / (csv - json))), "{json} {for_json} {csv} {for_csv}");
}

/// A named method turns off the plans of shapes and the series modulo the place.
#[test]
fn a_table_is_the_one_that_a_series_at_each_place_gives() {
    let mut rng = crate::common::rng(11);
    let named = [
        (2, 5, "[[theta+1, t+1], [t*theta+theta, t^2+theta]]"),
        (2, 5, "twist([[theta+1, t+1], [t*theta+theta, t^2+theta]], 1) + zeta(1)"),
        (3, 4, "twist(unit + carlitz, 1)"),
        (3, 4, "taelman(theta, theta^2 + 2*theta + 1, 1)"),
        (3, 3, "dual(drinfeld(theta, theta^2, theta^8))"),
        (9, 2, "zeta(8) + carlitz^3"),
    ];
    let mut cases: Vec<_> = named.map(|(q, degree, text)| (degree, motive(q, text))).into();
    for (q, degree) in [(2, 5), (3, 3), (4, 2), (5, 2)].into_iter().cycle().take(48) {
        cases.push((degree, crate::common::cases::random_motive(&field(q), &mut rng)));
    }
    let mut counts = [0; 3];
    for (index, (degree, motive)) in cases.into_iter().enumerate() {
        let scan = |options: Options| Scan::new(motive.field(), degree, [20, 2][index % 2], &options).unwrap();
        let report = scan(Options::new().method(tmotive::Method::Recurrence)).motive(&motive).unwrap();
        // A shape gets its plans only when it comes back.
        let by_default = scan(Options::new());
        (0..12).for_each(|_| assert_eq!(by_default.motive(&motive).unwrap(), report, "{motive}"));
        for at in report.places.iter().filter(|at| at.place.degree() > 2) {
            for (count, is_so) in counts.iter_mut().zip([at.order > 0, at.local_order > 0, at.valuation > 0]) {
                *count += usize::from(is_so);
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}

#[test]
fn a_made_motive_that_fails_has_the_record_of_its_text() {
    let texts = ["zeta(2)", "dual([[t]])"];
    let scan = scan(3, 2, 20);
    let mut of_texts = Vec::new();
    scan.run(texts.join("\n").as_bytes(), &mut of_texts, Format::Json).unwrap();
    let members = texts.map(|text| {
        Ok((text.into(), move || tmotive::Motive::parse(&field(3), if text.len() > 7 { "(" } else { text })))
    });
    let mut of_members = Vec::new();
    assert_eq!(scan.run(tmotive::scan::Motives::made(members), &mut of_members, Format::Json).unwrap().errors, 1);
    assert_eq!(of_members, of_texts);
}
