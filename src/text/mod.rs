//! Text in and out. `docs/input.md` and `docs/formats.md` describe the forms.

pub(crate) mod json;
mod print;
mod read;

pub(crate) use print::csv;
pub use print::csv::csv_row;
pub use print::latex::Latex;
#[cfg(feature = "plot")]
pub(crate) use print::plain::ratio;
pub(crate) use print::plain_to_latex::formula;
pub(crate) use read::decode::Lines;
pub use read::decode::{decoded_text, read_text};
pub use read::variables::Variables;
pub(crate) use read::{cells, list};
