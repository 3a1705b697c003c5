//! Any bytes are refused with a valid position, or give a motive that prints and reads back.
#![no_main]

use tmotive::{ErrorKind, FiniteField, Motive, Place, read_text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let field = FiniteField::new([2, 3, 4, 9, 101][bytes.len() % 5]).unwrap();
    let Ok(text) = read_text(bytes) else { return };
    drop(Place::parse(&field, &text));
    match Motive::parse(&field, &text) {
        Err(error) => assert!(error.span().is_none_or(|span| text.get(span).is_some())),
        Ok(motive) if motive.rank() <= 6 => match Motive::parse(&field, &motive.to_string()) {
            Err(error) => assert_eq!(error.kind(), ErrorKind::TooLarge),
            Ok(again) => assert_eq!(again, motive),
        },
        Ok(_) => {}
    }
});
