//! Many motives at many places: the orders of vanishing at T = 1, and whether ord L_v − ord P_v depends on v.
//!
//! ```
//! use tmotive::scan::Scan;
//! use tmotive::{FiniteField, Motive, Options};
//! let f2 = FiniteField::new(2)?;
//! let scan = Scan::new(&f2, 2, 20, &Options::new())?;
//! let report = scan.motive(&Motive::parse(&f2, "[[theta+1, t+1], [t*theta+theta, t^2+theta]]")?)?;
//! let orders: Vec<_> = report.places.iter().map(|at| (at.local_order, at.order)).collect();
//! assert_eq!((orders, report.agree), (vec![(1, 3), (0, 2), (0, 2)], true));
//! # Ok::<(), tmotive::Error>(())
//! ```

mod classes;
mod estimate;
pub mod family;
mod format;
mod json;
mod latex;
mod lock;
mod motives;
mod orders;
mod places;
mod record;
mod recount;
mod report;
mod resume;
mod rounding;
mod rows;
mod saved;
mod search;
mod side_by_side;
mod stream;
mod summary;
#[cfg(test)]
mod tests;

pub use classes::count_class_modules;
pub use estimate::estimate_class_modules;
pub use format::Format;
pub use motives::Motives;
pub use places::Places;
pub use record::Record;
pub use report::{PlaceReport, Report};
pub use search::Scan;
pub use summary::{LineError, Summary};
