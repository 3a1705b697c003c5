//! The integration tests. They are one program, so that the library is linked once.

#[path = "../common/mod.rs"]
mod common;

mod cancel;
mod charpoly;
#[cfg(feature = "cli")]
mod cli;
mod differential;
mod differential_classes;
mod exact;
mod exponential;
mod fields;
#[cfg(feature = "flint")]
mod flint;
mod formulas;
#[cfg(feature = "cli")]
mod guest;
mod large;
mod lists;
mod lseries;
mod models;
mod multizeta;
mod numbers;
mod orders;
mod pastes;
mod pellarin;
#[cfg(feature = "cli")]
mod pipes;
mod points;
mod relations;
mod resume;
mod rings;
mod scan;
mod search;
mod show;
mod t_modules;
#[cfg(feature = "cli")]
mod tables;
mod text;
mod vectors;
mod wide;
