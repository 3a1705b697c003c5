//! L-series by Anderson's trace formula, and what is read off them. `docs/architecture.md` follows one through.
//!
//! motive → model (`problem`) → `plan` → method (`matrix` or `recurrence`) → `correction` → result.

mod class_formula;
mod compute;
mod correction;
mod estimate;
mod estimate_rounds;
mod exact;
mod expansion;
mod exponents;
mod footprint;
mod matrix;
mod newton;
mod own_rings;
mod plan;
mod precision;
mod problem;
mod products;
mod recurrence;
mod result;
mod run;
mod side;
mod source;
mod sum;
mod user_matrix;
mod valuation_bound;
mod value;
mod zeros;

pub use class_formula::ClassFormula;
pub(crate) use estimate::PROGRAM_BYTES;
pub use estimate::{Estimate, SummandEstimate};
pub use exact::{ExactValue, LPolynomial};
pub use newton::NewtonPolygon;
pub(crate) use newton::lower_hull;
pub(crate) use result::Variant;
pub use result::{LSeries, SpecialValue};
pub use user_matrix::CharacteristicPolynomial;
pub(crate) use valuation_bound::ValuationBound;
pub use zeros::{Side, Zeros};
