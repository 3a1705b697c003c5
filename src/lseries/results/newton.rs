//! Newton polygons.

use crate::completion::Place;
use crate::lseries::{LSeries, Variant};

/// The lower convex hull of the points (n, valuation of a_n) that the precision shows.
///
/// A segment of slope λ and width w stands for w zeros of valuation −λ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NewtonPolygon {
    pub(crate) points: Vec<(usize, i64)>,
    pub(crate) vertices: Vec<(usize, i64)>,
    pub(crate) certified: usize,
    pub(crate) place: Place,
    pub(crate) variant: Variant,
    pub(crate) precision: usize,
}

impl NewtonPolygon {
    /// The vertices, from (0, 0) on.
    pub fn vertices(&self) -> &[(usize, i64)] {
        &self.vertices
    }

    /// The first vertices, which are proved to be those of the whole L-series. A higher precision may move the rest.
    pub fn certified_vertices(&self) -> &[(usize, i64)] {
        &self.vertices[..self.certified]
    }
}

/// The vertices of the lower convex hull of points whose first coordinates increase.
pub(crate) fn lower_hull(points: &[(usize, i64)]) -> Vec<(usize, i64)> {
    let mut vertices: Vec<(usize, i64)> = Vec::new();
    for &(n, valuation) in points {
        while matches!(vertices[..], [.., a, b] if !is_above(a, b, (n as i128, valuation.into()))) {
            vertices.pop();
        }
        vertices.push((n, valuation));
    }
    vertices
}

/// Whether the point (n, height) lies above the line through `left` and `right`.
fn is_above(left: (usize, i64), right: (usize, i64), (n, height): (i128, i128)) -> bool {
    let run = (right.0 - left.0) as i128;
    let rise = i128::from(right.1) - i128::from(left.1);
    (height - i128::from(left.1)).saturating_mul(run) > rise.saturating_mul(n - left.0 as i128)
}

impl LSeries {
    /// The Newton polygon, in time linear in the number of coefficients.
    ///
    /// ```
    /// use tmotive::{FiniteField, Motive, Place};
    /// let f3 = FiniteField::new(3)?;
    /// let polygon = Motive::parse(&f3, "dual(carlitz)")?.lseries(&Place::parse(&f3, "t")?, 100)?.newton_polygon();
    /// assert_eq!(polygon.vertices(), [(0, 0), (1, 1), (2, 6), (3, 23), (4, 76)]);
    /// assert_eq!(polygon.certified_vertices(), [(0, 0), (1, 1), (2, 6), (3, 23)]);
    /// # Ok::<(), tmotive::Error>(())
    /// ```
    pub fn newton_polygon(&self) -> NewtonPolygon {
        let points: Vec<_> = self
            .coefficients
            .iter()
            .enumerate()
            .filter(|(_, a)| !a.is_zero())
            .map(|(n, a)| (n, a.valuation()))
            .collect();
        let vertices = lower_hull(&points);
        let mut unseen = self.bound.runs(self.precision);
        unseen.retain(|run| run.last >= self.coefficients.len() as i128);
        let mut certified = 1;
        for side in vertices.windows(2) {
            // The unseen coefficients are above the precision, so only a rising side can meet one, further right.
            let rises = side[1].1 > side[0].1;
            if rises && !unseen.iter().all(|run| is_above(side[0], side[1], (run.last, run.least_valuation))) {
                break;
            }
            certified += 1;
        }
        NewtonPolygon {
            points,
            vertices,
            certified,
            place: self.place.clone(),
            variant: self.variant.clone(),
            precision: self.precision,
        }
    }
}
