//! The pure-Rust backend.

mod binary;
mod cpu;
mod dense;
mod family;
#[allow(unsafe_code)]
mod lanes;
mod modular;
mod odd;
mod residue_fields;
mod ring;
mod shifts;
mod tiny;
mod wide;

pub(crate) use cpu::Cpu;
pub use cpu::InstructionSet;

pub(crate) use family::{NativeRings, TinyRings};
pub(crate) use modular::{Factor, SmallModulus};
pub(crate) use residue_fields::{Residue, ResidueFields};
pub use ring::{NativePrepared, NativeRing, NativeSeries};
pub(crate) use tiny::TinyRing;
