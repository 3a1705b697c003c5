//! How a motive came about. That changes no result, and only serves to warn its author.

use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub construction: Construction,
    /// What its text may have been meant as.
    pub warning: Option<Arc<str>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Construction {
    #[default]
    Other,
    /// The motive of a Drinfeld module with coefficients in F_q\[θ\].
    Drinfeld,
    /// The dual of such a motive, which as given has Taelman's L-series.
    DualOfDrinfeld,
}

/// Motives with one matrix are equal, whatever their origins.
impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Origin {}
