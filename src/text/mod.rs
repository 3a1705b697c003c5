//! Text in and out: parsing, printing and JSON. `docs/input.md` and `docs/formats.md` describe the forms.

mod abridge;
pub(crate) mod cells;
mod codes;
mod decode;
mod drinfeld;
mod entries;
mod formula;
mod integers;
pub(crate) mod json;
mod latex;
mod lexer;
mod list;
mod matrices;
mod motives;
mod parse;
mod parser;
mod print;
mod print_estimate;
mod print_latex;
mod variables;

pub(crate) use decode::Lines;
pub use decode::read_text;
pub(crate) use decode::uncommented;
pub(crate) use list::{List, unquoted};
#[cfg(feature = "plot")]
pub(crate) use print::ratio;
pub use print_latex::Latex;
pub use variables::Variables;
