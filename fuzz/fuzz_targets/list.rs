//! Any bytes are a list whose items each give one record, in order. The same text in UTF-16 gives the same records.
#![no_main]

use tmotive::scan::{Places, Scan};
use tmotive::{FiniteField, Options, Variables};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let field = FiniteField::new(3).unwrap();
    drop(Places::read(&field, bytes, &Variables::default()));
    let places = Places::read(&field, &b"t"[..], &Variables::default()).unwrap();
    let scan = Scan::over(places, 1, &Options::new().threads(1).max_memory(1 << 24)).unwrap();
    let records = |input: &[u8]| {
        let mut records = Vec::new();
        let summary = scan.for_each(input, |record| records.push((record.line(), record.motive().to_owned())));
        assert!(summary.as_ref().is_err() || summary.as_ref().is_ok_and(|all| all.motives == records.len() as u64));
        assert!(records.is_sorted_by(|a, b| a.0 < b.0));
        (records, summary.is_ok())
    };
    let expected = records(bytes);
    if let Ok(text) = std::str::from_utf8(bytes)
        && !text.contains(['\0', '\u{feff}'])
    {
        let in_utf16: Vec<u8> =
            "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
        assert_eq!(records(&in_utf16), expected);
    }
});
