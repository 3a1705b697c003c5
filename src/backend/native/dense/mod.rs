//! Matrices of planes for the integer dot products of a CPU.
//!
//! A 32-bit **word** holds the residues of one row in a **group** of neighbouring columns: 32 bits, 4 bytes or 2 shorts. A lane is a
//! row. So one instruction adds the products of a group in many rows, and no sum runs across lanes.

mod kernels;
mod packing;
mod product;
mod store;
#[cfg(test)]
mod tests;
mod tile;

pub(super) use store::Packed;
