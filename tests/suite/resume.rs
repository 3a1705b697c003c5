//! Scan files that another program has saved again, or that a release wrote.

use crate::common::{field, place};
use tmotive::scan::{Format, Places, Scan, Summary};
use tmotive::{ErrorKind, Options, Result};

const START: &str = "carlitz\n=x\ntwist([[θ]], 1)\n";
const REST: &str = "dual(carlitz)^2\n";

fn scan() -> Scan {
    Scan::new(&field(3), 1, 8, &Options::new()).unwrap()
}

fn output(scan: &Scan, input: &str, format: Format) -> String {
    let mut output = Vec::new();
    scan.run(input.as_bytes(), &mut output, format).unwrap();
    String::from_utf8(output).unwrap()
}

/// The outcome of the scan on a file with these bytes, and the bytes afterwards.
fn resumed(scan: &Scan, input: &str, bytes: &[u8], format: Format) -> (Result<Summary>, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    std::fs::write(&path, bytes).unwrap();
    let outcome = scan.run_to_file(input.as_bytes(), &path, format);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    (outcome, std::fs::read(&path).unwrap())
}

fn by_line(text: &str, change: impl Fn(usize, &str) -> String) -> String {
    text.lines().enumerate().map(|(i, line)| change(i, line) + "\n").collect()
}

/// The commas outside quotes, replaced.
fn separated_by(text: &str, separator: &str) -> String {
    let pieces =
        text.split('"').enumerate().map(|(i, piece)| piece.replace(',', if i % 2 == 0 { separator } else { "," }));
    pieces.collect::<Vec<_>>().join("\"")
}

#[test]
fn a_file_that_was_saved_again_resumes_to_the_same_bytes() {
    for scan in [scan(), scan().positive_valuation_only()] {
        for format in [Format::Json, Format::Csv] {
            let text = output(&scan, START, format);
            let mut forms = vec![
                text.replace('\n', "\r\n"),
                text.replace('\n', "\r"),
                text.replace('\n', "\n\n"),
                format!("\u{feff}{text}"),
                format!("\n{text}  \n"),
                text.replace('\n', "\r\n").trim_end().into(),
            ];
            if format == Format::Csv {
                let of_pandas = text.replace(",true", ",True").replace(",false", ",False").replace(",0,", ",0.0,");
                forms.extend([
                    by_line(
                        &of_pandas,
                        |i, line| if i == 0 { format!(",{line}") } else { format!("{},{line}", i - 1) },
                    ),
                    format!("sep=;\n{}", separated_by(&text.replace(",true", ",WAHR").replace(",'=", ",="), ";")),
                    separated_by(&text, "\t"),
                    by_line(&text, |_, line| format!("{line},,")) + ",,,\n",
                ]);
            } else {
                let values: Vec<serde_json::Value> =
                    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
                forms.extend([
                    serde_json::to_string_pretty(&values).unwrap(),
                    serde_json::to_string(&values).unwrap(),
                    text.replace("\"agree\":true", "\"agree\":1.0,\"error\":null"),
                ]);
            }
            let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
            let input = format!("{START}{REST}");
            for form in forms.into_iter().map(String::into_bytes).chain([utf16]) {
                let (outcome, bytes) = resumed(&scan, &input, &form, format);
                assert_eq!(outcome.map(|summary| summary.motives), Ok(4), "{}", String::from_utf8_lossy(&form));
                assert_eq!(String::from_utf8(bytes).unwrap(), output(&scan, &input, format));
            }
        }
    }
}

#[test]
fn a_file_with_other_records_is_left_and_the_cause_is_named() {
    let csv = output(&scan(), START, Format::Csv);
    let json = output(&scan(), START, Format::Json);
    for (text, format, cause) in [
        (by_line(&csv, |_, line| format!("{line},note")), Format::Csv, "column `note`"),
        (csv.replacen("valuation", "", 1), Format::Csv, "lacks the column `valuation`"),
        (format!("My scan\n{csv}"), Format::Csv, "line 1: it is not the header"),
        (by_line(&csv, |i, line| if i == 2 { String::new() } else { line.into() }), Format::Csv, "row is missing"),
        (csv.replace("θ", "?"), Format::Csv, "`twist([[?]], 1)` for line 3"),
        (csv.replacen(",true", ",maybe", 1), Format::Csv, "`proved` is `maybe`"),
        (json.clone(), Format::Csv, "it is JSON"),
        (csv.clone(), Format::Json, "it is CSV"),
        (
            json.replace("\"precision\":8,\"line", "\"precision\":9,\"line"),
            Format::Json,
            "`precision` is 9 there, and 8 now",
        ),
        (json.lines().rev().collect::<Vec<_>>().join("\n"), Format::Json, "out of order"),
        (json.replace("\"line\":1,", "\"line\":1.0,\"note\":1,"), Format::Json, "key `note`"),
        (json.replacen("}\n", "\n", 1), Format::Json, "no record of this scan"),
    ] {
        let (outcome, bytes) = resumed(&scan(), START, text.as_bytes(), format);
        let error = outcome.unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidArgument && error.to_string().contains(cause), "{cause}: {error}");
        assert_eq!(bytes, text.as_bytes());
    }
}

/// The release d9a0fa9 wrote these files, of all but the last line of the input. That has a header, which it took for a
/// motive.
#[test]
fn the_scans_of_the_second_release_resume_with_their_records_and_columns() {
    let input = include_str!("../stored/scan-2-input.txt");
    let search = scan().positive_valuation_only();
    for (stored, scan, format) in [
        (include_str!("../stored/scan-2.csv"), &scan(), Format::Csv),
        (include_str!("../stored/scan-2.jsonl"), &scan(), Format::Json),
        (include_str!("../stored/search-2.csv"), &search, Format::Csv),
        (include_str!("../stored/search-2.jsonl"), &search, Format::Json),
    ] {
        let (summary, bytes) = resumed(scan, input, stored.as_bytes(), format);
        let summary = summary.unwrap();
        assert!(bytes.starts_with(stored.as_bytes()) && bytes.len() > stored.len());
        assert_eq!((summary.motives, summary.errors), (5, 1));
        assert_eq!(summary.doubtful_records, if scan.parts().is_some() { 3 } else { 0 });
        assert_eq!(resumed(scan, input, &bytes, format).1, bytes);
    }
}

/// The release ebfb8aa and the one after it wrote these files, of the whole input.
#[test]
fn the_scans_of_the_third_and_fourth_release_resume_from_any_record() {
    let over_f2 = |degree| Scan::new(&field(2), degree, 8, &Options::new()).unwrap();
    let table = include_str!("../stored/scan-3-input.csv");
    let array = include_str!("../stored/scan-3-input.json");
    let column = include_str!("../stored/scan-3-column.csv");
    let lines = include_str!("../stored/scan-4-input.txt");
    for (stored, input, scan, format) in [
        (include_str!("../stored/scan-3.csv"), table, over_f2(2).with_values(), Format::Csv),
        (include_str!("../stored/scan-3.jsonl"), table, over_f2(2).with_values(), Format::Json),
        (include_str!("../stored/search-3.csv"), array, over_f2(3).positive_valuation_only(), Format::Csv),
        (include_str!("../stored/search-3.jsonl"), array, over_f2(3).positive_valuation_only(), Format::Json),
        (include_str!("../stored/scan-3-column.jsonl"), column, over_f2(2), Format::Json),
        (include_str!("../stored/scan-4.csv"), lines, over_f2(2).with_values().printed_v_adically(), Format::Csv),
    ] {
        // A stored error keeps the words of its release, which go on to list the motives that it knew.
        let up_to_lists = |mut summary: tmotive::scan::Summary| {
            for error in &mut summary.first_errors {
                error.message.truncate(error.message.find(" (a matrix").unwrap_or(usize::MAX));
            }
            summary
        };
        let whole = up_to_lists(scan.for_each(input.as_bytes(), drop).unwrap());
        assert_eq!(resumed(&scan, input, stored.as_bytes(), format).1, stored.as_bytes());
        for (end, _) in stored.match_indices('\n') {
            let (summary, _) = resumed(&scan, input, &stored.as_bytes()[..=end], format);
            assert_eq!(summary.map(up_to_lists), Ok(whole.clone()));
        }
    }
}

#[test]
fn a_digit_that_was_rounded_to_a_float_is_computed_again() {
    for prime in ["t^60 + t + 1", "t^65 + t^18 + 1"] {
        let places = Places::list(vec![place(2, prime)]).unwrap();
        let scan = Scan::over(places.clone(), 3, &Options::new()).unwrap().with_values();
        let whole = output(&scan, "zeta(1)", Format::Json);
        let long = whole.split(|c: char| !c.is_ascii_digit()).find(|number| number.len() > 17).unwrap();
        let float: f64 = long.parse().unwrap();
        for rounded in [format!("{float}"), format!("{float:.0}")] {
            let saved = whole.replace(long, &rounded);
            assert_ne!(saved, whole);
            let (outcome, bytes) = resumed(&scan, "zeta(1)", saved.as_bytes(), Format::Json);
            assert!(outcome.is_ok() && bytes == whole.as_bytes(), "{prime}");
            let short = Scan::over(places.clone(), 3, &Options::new().max_memory(1)).unwrap().with_values();
            let (outcome, bytes) = resumed(&short, "zeta(1)", saved.as_bytes(), Format::Json);
            assert!(outcome.unwrap_err().to_string().contains("rounded") && bytes == saved.as_bytes());
        }
    }
}
