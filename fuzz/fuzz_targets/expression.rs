//! Any bytes are refused with a valid position, or give a motive that reads back from its text and its LaTeX.
#![no_main]

use tmotive::{ErrorKind, FiniteField, Latex, Motive, Place, read_text};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let field = FiniteField::new([2, 3, 4, 9, 101][bytes.len() % 5]).unwrap();
    let Ok(text) = read_text(bytes) else { return };
    drop(Place::parse(&field, &text));
    match Motive::parse(&field, &text) {
        Err(error) => assert!(error.span().is_none_or(|span| text.get(span).is_some())),
        Ok(motive) if motive.rank() <= 6 => {
            for printed in [motive.to_string(), motive.latex().to_string()] {
                match Motive::parse(&field, &printed) {
                    Err(error) => assert_eq!(error.kind(), ErrorKind::TooLarge),
                    Ok(again) => assert_eq!(again, motive),
                }
            }
        }
        Ok(_) => {}
    }
});
