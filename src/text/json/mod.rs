//! The JSON of `docs/formats.md`.

mod codes;
mod forms;

pub(crate) use forms::{Digits, Header, PlaceForm, stored_lower_bound};
