//! The implementations of [`SeriesRing`](crate::SeriesRing).

mod arena;
mod blocks;
mod buffer;
mod choice;
mod family;
#[cfg(feature = "flint")]
#[allow(unsafe_code)]
pub mod flint;
pub(crate) mod native;
mod prices;
mod product_coefficient;
// A part of the SIMD kernels and of the FLINT backend.
#[allow(unsafe_code)]
mod rounding;
mod runs;
mod speed;
mod storage;

pub(crate) use arena::Arena;
pub use choice::Backend;
pub(crate) use family::{RingFamily, RingTask};
pub(crate) use prices::{Pricing, RingKind, Work};
pub(crate) use product_coefficient::{ProductCoefficient, ShortProducts};
pub(crate) use speed::{Readiness, Speed};
