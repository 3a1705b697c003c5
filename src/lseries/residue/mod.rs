//! An L-series modulo its place, at many places of one degree at once. That decides nearly every place of a scan.
//! `docs/recurrence.md` proves the formula.

mod operator;
mod order;
mod ring;

pub(crate) use order::ModuloPlace;
