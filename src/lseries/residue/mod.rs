//! An L-series modulo its place, at many places of one degree at once. That decides nearly every place of a search.
//! `docs/recurrence.md` proves the formula.

mod fields;
mod order;

pub(crate) use fields::PLACES_AT_ONCE;
pub(crate) use order::ModuloPlace;
