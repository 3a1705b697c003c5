//! What a user may choose of a picture.

/// The settings for [`NewtonPolygon::draw`](crate::NewtonPolygon::draw) and
/// [`Summary::draw`](crate::scan::Summary::draw). Needs the feature `plot`.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Picture {
    pub(super) title: Option<String>,
    pub(super) logarithmic: bool,
}

impl Picture {
    /// With a title that says what is shown, and linear axes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Another title, or none if it is empty. Any title stays text.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// Whether the vertical axis is logarithmic. It is linear between −1 and 1, so that it shows every value.
    pub fn logarithmic(self, logarithmic: bool) -> Self {
        Self { logarithmic, ..self }
    }
}
