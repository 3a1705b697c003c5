//! Newton polygons.

use super::LSeries;

/// The lower convex hull of the points (n, valuation of a_n) that the precision shows.
///
/// A segment of slope λ and width w stands for w zeros of valuation −λ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NewtonPolygon {
    pub(crate) points: Vec<(usize, i64)>,
    vertices: Vec<(usize, i64)>,
    certified: usize,
    pub(crate) place: super::Place,
    pub(crate) variant: super::Variant,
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
        let above = |a: (usize, i64), b: (usize, i64), (n, height): (i128, i128)| {
            (height - i128::from(a.1)).saturating_mul((b.0 - a.0) as i128) > i128::from(b.1 - a.1) * (n - a.0 as i128)
        };
        let mut vertices: Vec<(usize, i64)> = Vec::new();
        for &point in &points {
            while matches!(vertices[..], [.., a, b] if !above(a, b, (point.0 as i128, point.1.into()))) {
                vertices.pop();
            }
            vertices.push(point);
        }
        // The unseen coefficients are above the precision, so only a rising segment can meet one, further right.
        let unseen = || self.tail.runs(self.precision).filter(|&(n, _)| n >= self.coefficients.len() as i128);
        let certain =
            |pair: &&[(usize, i64)]| pair[1].1 <= pair[0].1 || unseen().all(|point| above(pair[0], pair[1], point));
        let certified = 1 + vertices.windows(2).take_while(certain).count();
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
