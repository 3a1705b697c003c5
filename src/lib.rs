//! x
mod backend;
pub mod charpoly;
mod error;
mod field;
pub mod limits;
mod memory;
mod monitor;
mod names;
mod series;
mod tuning;

pub use backend::Backend;
pub use backend::native::{InstructionSet, NativePrepared, NativeRing, NativeSeries};
pub use error::{Error, ErrorKind, Result};
pub use field::{Field, FiniteField};
pub use monitor::{CancelToken, Progress};
pub use series::{Coefficient, SeriesRing, Term};
