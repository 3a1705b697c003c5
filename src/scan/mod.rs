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

pub mod family;
mod format;
mod record;
mod resume;
mod search;
mod stream;

pub use format::Format;
pub use record::{LineError, PlaceReport, Record, Report, Summary};
pub use search::Scan;
