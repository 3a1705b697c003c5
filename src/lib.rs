//! Classical and v-adic L-series of Anderson t-motives over F_q(θ), by the algorithm of Caruso and Gazda, in time
//! quasilinear in the precision. Every digit of a result is right, or the job is refused with an [`Error`].
//!
//! ```
//! use tmotive::{FiniteField, Motive, Place};
//!
//! let field = FiniteField::new(5)?;
//! let zeta = Motive::unit(&field)?.twist(3)?;
//! let series = zeta.lseries(&Place::infinity(&field)?, 20)?;
//! assert_eq!(series.to_string(), "1 + (4*u^15 + 2*u^19 + O(u^20))*T");
//! # Ok::<(), tmotive::Error>(())
//! ```
//!
//! # Motives
//!
//! A [`Motive`] comes from a construction, from text as [`Motive::parse`] reads it, or from a matrix of [`MatrixEntry`]. Row i is
//! the image of e_i.
//!
//! ```
//! use tmotive::{FiniteField, MatrixEntry, Motive};
//!
//! let f3 = FiniteField::new(3)?;
//! let t = &MatrixEntry::t(&f3);
//! let theta = &MatrixEntry::theta(&f3);
//! let motive = Motive::from_rows(&[[theta * (t - theta)]])?;
//! assert_eq!(motive, Motive::parse(&f3, "[[theta]] * carlitz")?);
//! # Ok::<(), tmotive::Error>(())
//! ```
//!
//! # Values and orders
//!
//! At a [`Place`], a motive has its [`lseries`](Motive::lseries) and its [`special_value`](Motive::special_value). Their numbers are
//! [`Series`], which keep track of their precision. Here is Goss's trivial zero, and an identity at infinity.
//!
//! ```
//! use tmotive::{FiniteField, Motive, Place};
//!
//! let f3 = FiniteField::new(3)?;
//! let at_t = Motive::zeta(&f3, 2)?.special_value(&Place::parse(&f3, "t")?, 100)?;
//! assert_eq!((at_t.order(), at_t.is_proved()), (1, true));
//!
//! let infinity = Place::infinity(&f3)?;
//! let zeta = |n: i32| Motive::zeta(&f3, n)?.special_value(&infinity, 100);
//! let cube = zeta(1)?.value().pow(3)?;
//! assert!(zeta(3)?.value().agrees_with(&cube));
//! # Ok::<(), tmotive::Error>(())
//! ```
//!
//! Exact results are [`lpolynomial`](Motive::lpolynomial), [`local_factor`](Motive::local_factor) and
//! [`maximal_model`](Motive::maximal_model). [`Series::multizeta`] gives multizeta values, [`Series::relations`] the linear relations between values, and
//! [`pellarin`](Motive::pellarin) adds variables to a series. A [`TModule`] has its exponential, its logarithm and its class formula, and
//! [`over`](Motive::over) takes it or a motive to a function field. The module [`scan`] runs families of motives over many places.
//!
//! # Options and errors
//!
//! Every job takes [`Options`] as its last argument: threads, memory, a character, progress, cancelling. Some, such as `lseries`, have a
//! short form without them, and the name of the job then ends in `_with`. An [`Error`] has a
//! kind, and a [`Remedy`] if other options would help. With the [`MeteredAllocator`], the limit on memory counts every byte.
//!
//! ```
//! use tmotive::{FiniteField, Motive, Options, Place, Remedy};
//!
//! let f3 = FiniteField::new(3)?;
//! let options = Options::new().threads(1).max_memory(1 << 20);
//! let error = Motive::zeta(&f3, 1)?.lseries_with(&Place::infinity(&f3)?, 10_000_000, &options).unwrap_err();
//! assert!(matches!(error.remedy(), Some(Remedy::MoreMemory { .. })));
//! # Ok::<(), tmotive::Error>(())
//! ```
//!
//! # Debug builds
//!
//! Without optimisation, long series are many times slower. This in your `Cargo.toml` optimises the library alone:
//!
//! ```toml
//! [profile.dev.package.tmotive]
//! opt-level = 2
//! ```
//!
//! # Rings
//!
//! The traits [`Field`] and [`SeriesRing`] and the module [`charpoly`] stand alone, for determinants over [`NativeRing`] or over a
//! ring of your own, on which [`lseries_over`](Motive::lseries_over) computes whole L-series.
//!
//! All types are `Send` and `Sync`. Motives, places and results implement `Display`, and serde's traits with the
//! JSON of the command line.
//!
//! # Features
//!
//! - `cli` (default): the program `tmotive`. A dependent turns it off with `default-features = false`.
//! - `plot`: SVG pictures of Newton polygons.
//! - `axioms`: the test suites of [`Field`] and [`SeriesRing`].
//! - `flint`: the second backend. It builds FLINT, which is under the LGPL, and links it statically.

#![deny(unsafe_code)]

#[cfg(not(target_pointer_width = "64"))]
compile_error!("tmotive needs a 64-bit target: its sizes, exponents and codes pass between `usize` and `u64`");

#[allow(unsafe_code)]
#[path = "../ffi/allocator.rs"]
mod allocator;
#[cfg(any(test, feature = "axioms"))]
pub mod axioms;
mod backend;
mod budgets;
mod character;
pub mod charpoly;
mod completion;
mod dense;
mod error;
mod field;
mod lseries;
mod motive;
mod names;
mod options;
#[cfg(feature = "plot")]
mod picture;
mod poly;
mod replace;
mod resources;
pub mod scan;
#[cfg(test)]
mod seeded;
mod series;
#[allow(unsafe_code)]
#[path = "../ffi/small_blocks.rs"]
mod small_blocks;
mod text;
mod tuning;

pub use allocator::MeteredAllocator;
pub use backend::Backend;
#[cfg(feature = "flint")]
pub use backend::flint;
pub use backend::native::{InstructionSet, NativePrepared, NativeRing, NativeSeries};
pub use character::Character;
pub use completion::{Place, Relation, Relations, Series};
pub use error::{Error, ErrorKind, Remedy, Result};
pub use field::{Field, FiniteField};
pub use lseries::{
    CharacteristicPolynomial, ClassFormula, Estimate, ExactValue, LPolynomial, LSeries, NewtonPolygon, PellarinSeries,
    Side, SpecialValue, SummandEstimate, Zeros,
};
pub use motive::{ClassModule, LocalFactor, MatrixEntry, MaximalModel, Motive, TModule};
pub use num_bigint::BigInt;
pub use options::{Method, Options, Route};
#[cfg(feature = "plot")]
pub use picture::Picture;
pub use poly::{ExtensionField, Polynomial, RationalFunction};
pub use replace::write_whole;
pub use resources::limits;
pub use resources::memory::metered_text;
pub use resources::monitor::{CancelToken, Progress};
pub use series::{Coefficient, Combination, Multiple, SeriesRing, Term};
pub use text::{Latex, Variables, csv_row, decoded_text, read_text};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/tutorial.md")]
struct Tutorial;
