//! How the vectors and matrices of an algorithm are held. The algorithms are written once, over [`Layout`].
//!
//! - `lists.rs` holds each series on its own, and serves every ring. Its lanes run along a series.
//! - `planes.rs` holds a matrix for each power of u, and serves a backend's short series. Its lanes run along the rows.

mod lists;
mod planes;
mod seam;

pub(super) use lists::Lists;
pub(crate) use planes::Planes;
pub(super) use seam::Layout;
