//! The choice of a model and of a method. A plan is plain data, and runs nothing.

pub(crate) mod method;
pub(crate) mod route;
