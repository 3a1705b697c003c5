//! Drinfeld modules and t-modules: their motives, class modules, exponentials and logarithms.

pub(super) mod action;
mod chains;
pub(super) mod class_module;
mod drinfeld;
mod exponential;
mod exponential_values;
mod t_module;
