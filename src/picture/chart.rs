//! A frame with two axes, and what is drawn into it. Positions are in pixels, from the top left.

use super::axis::Axis;
use super::markup::escaped;
use super::settings::Picture;

pub(super) const BLUE: &str = "#005aaa";
pub(super) const ORANGE: &str = "#c86e00";

pub(super) const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 460.0;
pub(super) const LEFT: f64 = 96.0;
pub(super) const RIGHT: f64 = WIDTH - 24.0;
pub(super) const TOP: f64 = 48.0;
pub(super) const BOTTOM: f64 = HEIGHT - 88.0;
/// The line of the legend, which stands below the frame so that it hides nothing.
pub(super) const LEGEND: f64 = HEIGHT - 20.0;

pub(super) type Point = (f64, f64);

pub(super) struct Chart {
    pub horizontal: Axis,
    vertical: Axis,
    elements: Vec<String>,
}

impl Chart {
    /// The titles are markup. `title` stands unless the settings have one.
    pub fn new(picture: &Picture, title: &str, horizontal: (Axis, &str), vertical: (Axis, &str)) -> Self {
        let mut chart = Self { horizontal: horizontal.0, vertical: vertical.0, elements: Vec::new() };
        let title = picture.title.as_deref().map_or(title.into(), escaped);
        let middle = (LEFT + RIGHT) / 2.0;
        chart.text((middle, TOP - 18.0), r#"text-anchor="middle" font-size="18""#, &title);
        chart.text((middle, BOTTOM + 42.0), r#"text-anchor="middle""#, horizontal.1);
        let turned = format!(r#"text-anchor="middle" transform="rotate(-90 22 {})""#, (TOP + BOTTOM) / 2.0);
        chart.text((22.0, (TOP + BOTTOM) / 2.0), &turned, vertical.1);
        for (value, label) in chart.vertical.ticks() {
            let y = chart.point(0.0, value as f64).1;
            chart.line(&[(LEFT, y), (RIGHT, y)], r##"stroke="#dddddd""##);
            chart.line(&[(LEFT - 5.0, y), (LEFT, y)], r#"stroke="black""#);
            chart.text((LEFT - 8.0, y + 5.0), r#"text-anchor="end""#, &label);
        }
        chart.line(&[(LEFT, TOP), (LEFT, BOTTOM), (RIGHT, BOTTOM)], r#"stroke="black""#);
        chart
    }

    pub fn point(&self, x: f64, y: f64) -> Point {
        (LEFT + (RIGHT - LEFT) * self.horizontal.position(x), BOTTOM - (BOTTOM - TOP) * self.vertical.position(y))
    }

    /// A tick of the horizontal axis.
    pub fn tick(&mut self, value: f64, label: &str) {
        let x = self.point(value, 0.0).0;
        self.line(&[(x, BOTTOM), (x, BOTTOM + 5.0)], r#"stroke="black""#);
        self.text((x, BOTTOM + 21.0), r#"text-anchor="middle""#, label);
    }

    pub fn text(&mut self, (x, y): Point, attributes: &str, markup: &str) {
        self.elements.push(format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{markup}</text>"#));
    }

    pub fn line(&mut self, points: &[Point], attributes: &str) {
        let points: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.elements.push(format!(r#"<polyline points="{}" fill="none" {attributes}/>"#, points.join(" ")));
    }

    pub fn dot(&mut self, (x, y): Point) {
        self.elements.push(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3"/>"#));
    }

    pub fn rectangle(&mut self, (left, top): Point, (right, bottom): Point, colour: &str) {
        let size = format!(r#"width="{:.1}" height="{:.1}""#, right - left, bottom - top);
        self.elements.push(format!(r#"<rect x="{left:.1}" y="{top:.1}" {size} fill="{colour}"/>"#));
    }

    pub fn into_svg(self) -> String {
        let size = format!(r#"width="{WIDTH}" height="{HEIGHT}""#);
        let root = format!(r#"<svg {size} viewBox="0 0 {WIDTH} {HEIGHT}" xmlns="http://www.w3.org/2000/svg""#);
        let background = format!(r#"<rect {size} fill="white"/>"#);
        format!("{root} font-family=\"serif\" font-size=\"15\">\n{background}\n{}\n</svg>\n", self.elements.join("\n"))
    }
}
