//! The picture of a Newton polygon.

use super::axis::Axis;
use super::chart::{BLUE, Chart, LEGEND, ORANGE, Point, WIDTH};
use super::markup::{number, polynomial, subscript};
use super::settings::Picture;
use crate::error::Result;
use crate::lseries::NewtonPolygon;
use crate::text::ratio;

type Vertex = (usize, i64);

/// On a logarithmic axis a side is a curve, which is drawn in this many pieces.
const CURVE_PIECES: usize = 64;
/// A place with a longer text is named by its degree.
const MAX_PLACE_LETTERS: usize = 40;
/// About the size of a digit in a label, in pixels.
const DIGIT: Point = (7.0, 13.0);

impl NewtonPolygon {
    /// [`draw`](Self::draw), with this title.
    ///
    /// # Errors
    /// None.
    pub fn to_svg(&self, title: &str) -> Result<String> {
        Ok(self.draw(&Picture::new().title(title)))
    }

    /// An SVG picture, in time linear in the points. The sides that are not certified are dashed, and each side has its
    /// slope below it, if there is room. Needs the feature `plot`.
    pub fn draw(&self, picture: &Picture) -> String {
        let valuations = || self.points.iter().map(|point| point.1);
        let vertical = Axis::new(
            valuations().min().unwrap_or(0),
            valuations().max().unwrap_or(0),
            picture.logarithmic,
            [0.1, 0.05],
        );
        let horizontal = Axis::new(0, self.points.last().map_or(0, |point| point.0 as i64), false, [0.04, 0.08]);
        let mut chart =
            Chart::new(picture, &self.title(), (horizontal, "n"), (vertical, "valuation of the n-th coefficient"));
        for (n, label) in chart.horizontal.ticks() {
            chart.tick(n as f64, &label);
        }

        let solid = format!(r#"stroke="{BLUE}" stroke-width="2""#);
        let dashed = format!(r#"stroke="{ORANGE}" stroke-width="2" stroke-dasharray="6 4""#);
        let open = format!("open at precision {}", self.precision);
        let parts =
            [(self.certified_vertices(), solid, "certified"), (&self.vertices[self.certified - 1..], dashed, &open)];
        let mut legend = Vec::new();
        for (vertices, stroke, name) in parts.into_iter().filter(|part| part.0.len() > 1) {
            chart.line(&path(&chart, vertices, if picture.logarithmic { CURVE_PIECES } else { 1 }), &stroke);
            legend.push((stroke, name));
        }
        self.label_slopes(&mut chart);
        for &(n, valuation) in &self.points {
            chart.dot(chart.point(n as f64, valuation as f64));
        }
        draw_legend(&mut chart, &legend);
        chart.into_svg()
    }

    fn title(&self) -> String {
        let place = match self.place.prime().map(ToString::to_string) {
            None => "∞".into(),
            Some(text) if text.len() <= MAX_PLACE_LETTERS => polynomial(&text),
            Some(_) => format!("a place of degree {}", self.place.degree()),
        };
        format!("Newton polygon at {place} over F{}", subscript(self.place.field().order()))
    }

    /// The polygon is convex, so there is no point and no other side below a side.
    fn label_slopes(&self, chart: &mut Chart) {
        let mut last_corner = (f64::NEG_INFINITY, 0.0);
        for (index, side) in self.vertices.windows(2).enumerate() {
            let label = number(ratio(side[1].1 - side[0].1, side[1].0 - side[0].0));
            let width = DIGIT.0 * label.chars().count() as f64;
            let (x, y) = on_side(chart, side, 0.5);
            let left = match side[1].1.cmp(&side[0].1) {
                std::cmp::Ordering::Less => x - width - 4.0,
                std::cmp::Ordering::Equal => x - width / 2.0,
                std::cmp::Ordering::Greater => (x + 4.0).min(WIDTH - width),
            };
            let baseline = y + DIGIT.1 + 3.0;
            if left > last_corner.0 + 4.0 || (baseline - last_corner.1).abs() > DIGIT.1 {
                let colour = if index + 1 < self.certified { BLUE } else { ORANGE };
                chart.text((left, baseline), &format!(r#"font-size="13" fill="{colour}""#), &label);
                last_corner = (left + width, baseline);
            }
        }
    }
}

/// The point at this fraction of the way along a side.
fn on_side(chart: &Chart, side: &[Vertex], fraction: f64) -> Point {
    let between = |start: f64, end: f64| start + fraction * (end - start);
    chart.point(between(side[0].0 as f64, side[1].0 as f64), between(side[0].1 as f64, side[1].1 as f64))
}

fn path(chart: &Chart, vertices: &[Vertex], pieces: usize) -> Vec<Point> {
    let mut points = vec![on_side(chart, vertices, 0.0)];
    for side in vertices.windows(2) {
        points.extend((1..=pieces).map(|piece| on_side(chart, side, piece as f64 / pieces as f64)));
    }
    points
}

fn draw_legend(chart: &mut Chart, lines: &[(String, &str)]) {
    let mut x = 60.0;
    for (stroke, name) in lines {
        chart.line(&[(x, LEGEND - 5.0), (x + 26.0, LEGEND - 5.0)], stroke);
        chart.text((x + 32.0, LEGEND), r#"font-size="13""#, name);
        x += 56.0 + DIGIT.0 * name.len() as f64;
    }
    if !lines.is_empty() {
        chart.text((x, LEGEND), r#"font-size="13""#, "The numbers are slopes.");
    }
}
