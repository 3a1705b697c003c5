//! The picture of a Newton polygon.

use super::NewtonPolygon;
use crate::error::{Error, ErrorKind, Result};
use plotters::prelude::*;

const CERTIFIED: RGBColor = RGBColor(0, 90, 170);
const OPEN: RGBColor = RGBColor(200, 110, 0);

impl NewtonPolygon {
    /// An SVG picture, with the part that is not certified dashed. Any title stays text. Needs the feature `plot`.
    ///
    /// # Errors
    /// Only if the drawing fails, which is a bug.
    pub fn to_svg(&self, title: &str) -> Result<String> {
        // XML has no way to write most control characters.
        let title: String = title
            .chars()
            .map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c })
            .collect();
        let mut svg = String::new();
        self.draw(&title, &mut svg)
            .map_err(|error| Error::new(ErrorKind::Internal, format!("cannot draw: {error}")))?;
        Ok(svg)
    }

    fn draw(&self, title: &str, svg: &mut String) -> Result<(), Box<dyn std::error::Error>> {
        let root = SVGBackend::with_string(svg, (640, 420)).into_drawing_area();
        root.fill(&WHITE)?;
        let wide =
            |points: &[(usize, i64)]| points.iter().map(|&(n, valuation)| (n as i64, valuation)).collect::<Vec<_>>();
        let points = wide(&self.points);
        let vertices = wide(self.vertices());
        let certified = wide(self.certified_vertices());
        let (low, high) = points.iter().fold((0, 1), |(low, high), point| (point.1.min(low), point.1.max(high)));
        let margin = (high - low) / 20 + 1;
        let mut chart = ChartBuilder::on(&root)
            .caption(title, ("sans-serif", 18))
            .margin(14)
            .x_label_area_size(40)
            .y_label_area_size(64)
            .build_cartesian_2d(0..points[points.len() - 1].0 + 1, low - margin..high + margin)?;
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .label_style(("sans-serif", 14))
            .x_desc("n")
            .y_desc("valuation of a_n")
            .draw()?;
        let swatch = |colour: RGBColor| move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2));
        let open = vertices[certified.len() - 1..].to_vec();
        chart
            .draw_series(LineSeries::new(certified, CERTIFIED.stroke_width(2)))?
            .label("certified")
            .legend(swatch(CERTIFIED));
        if open.len() > 1 {
            let label = format!("open at precision {}", self.precision);
            chart
                .draw_series(DashedLineSeries::new(open, 6, 4, OPEN.stroke_width(2)))?
                .label(label)
                .legend(swatch(OPEN));
        }
        chart.draw_series(points.into_iter().map(|point| Circle::new(point, 3, BLACK.filled())))?;
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperMiddle)
            .label_font(("sans-serif", 14))
            .background_style(WHITE)
            .draw()?;
        Ok(root.present()?)
    }
}
