//! Reads text: bytes to lines, lines to tokens, and tokens to motives, places and numbers. `docs/input.md` has the grammar.

pub(crate) mod cells;
pub(crate) mod decode;
mod drinfeld;
mod entries;
mod entry_points;
mod integers;
mod latex_commands;
mod lexer;
pub(crate) mod list;
mod matrices;
mod motives;
mod state;
pub(crate) mod variables;

pub(super) use entry_points::parse_entry;
