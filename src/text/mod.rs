//! Text in and out: parsing, printing and JSON. `docs/input.md` and `docs/formats.md` describe the forms.

mod codes;
mod decode;
mod drinfeld;
mod entries;
mod integers;
pub(crate) mod json;
mod latex;
mod lexer;
mod matrices;
mod motives;
mod parse;
mod parser;
mod print;
mod variables;

pub(crate) use decode::Lines;
pub use decode::read_text;
pub(crate) use decode::uncommented;
pub use variables::Variables;
