//! Vectors and matrices over k\[u\]/u^N as **planes**: one vector or matrix over F_p for each power of u and each coordinate of k.
//!
//! A short series is too short for the lanes of a CPU, so here the lanes run along the rows. Products are by the schoolbook in u.
//! A backend supplies only a [`Store`], which holds a matrix and multiplies it by vectors. All else is written once, here.

mod conversion;
mod ring;
mod store;
#[cfg(test)]
pub(crate) mod tests;
mod triangular;
mod vector;

pub(crate) use conversion::{InPlanes, Task};
pub(crate) use ring::{PlaneRing, Rectangle};
pub(crate) use store::{Form, Product, Shape, Store};
pub(crate) use triangular::Triangular;
pub(crate) use vector::{Strip, TILE, Vector};
