//! Any file is resumed into one that resumes to itself, or is refused and left as it is.
#![no_main]

use tmotive::scan::{Format, Record, Scan};
use tmotive::{FiniteField, Options};

const INPUT: &[u8] = b"carlitz\nnonsense\nunit\n";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    drop(serde_json::from_slice::<Record>(bytes).map(|record| record.to_string()));
    let scan = Scan::new(&FiniteField::new(2).unwrap(), 1, 20, &Options::new().threads(1)).unwrap();
    let path = std::env::temp_dir().join(format!("tmotive-fuzz-{}", std::process::id()));
    let format = if bytes.starts_with(b"l") { Format::Csv } else { Format::Json };
    std::fs::write(&path, bytes).unwrap();
    match scan.run_to_file(INPUT, &path, format) {
        Err(_) => assert_eq!(std::fs::read(&path).unwrap(), bytes),
        Ok(summary) => assert!(summary.motives == 3 && scan.run_to_file(INPUT, &path, format) == Ok(summary)),
    }
});
