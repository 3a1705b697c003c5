//! The JSON of `docs/formats.md`.

mod codes;
mod forms;

pub(crate) use forms::{Header, PlaceForm, stored_lower_bound};
