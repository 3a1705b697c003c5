//! Pictures in SVG, behind the feature `plot`.

mod axis;
mod chart;
mod histogram;
mod markup;
mod polygon;
mod settings;

pub use settings::Picture;
