//! Prints results for people, as plain text and in LaTeX.

mod abridge;
pub(crate) mod csv;
mod estimate;
pub(crate) mod latex;
mod modules;
pub(crate) mod plain;
pub(crate) mod plain_to_latex;
mod several_variables;
mod terms;
