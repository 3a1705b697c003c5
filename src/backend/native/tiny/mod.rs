//! Series of a few terms over a small field, which need no buffer and no transform.

mod determinant;
mod ring;
#[cfg(test)]
mod tests;

pub(crate) use ring::TinyRing;
