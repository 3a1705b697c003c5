//! The histogram of the orders in a scan.

use super::axis::Axis;
use super::chart::{BLUE, Chart, LEFT, LEGEND, ORANGE, RIGHT};
use super::markup::number;
use super::settings::Picture;
use crate::scan::Summary;

/// With more bars than this, only some of them get a tick, and none its count.
const MAX_LABELLED_BARS: i64 = 16;

impl Summary {
    /// An SVG histogram of [`orders`](Self::orders), with a last bar for the motives whose places disagree. It takes
    /// time linear in the bars. Needs the feature `plot`.
    pub fn draw(&self, picture: &Picture) -> String {
        let first = self.orders.keys().next().map_or(0, |&order| order.min(0));
        let last = self.orders.keys().next_back().map_or(0, |&order| order.max(0));
        let mut bars: Vec<_> = self.orders.iter().map(|(&order, &count)| (order, count, BLUE)).collect();
        // Its label is wide, so it keeps a distance.
        let disagreeing = (self.disagreements > 0).then_some(last + 1 + (last - first) / 5);
        bars.extend(disagreeing.map(|position| (position, self.disagreements, ORANGE)));

        let end = disagreeing.unwrap_or(last);
        let margin = 0.7 / (end - first).max(1) as f64;
        let horizontal = Axis::new(first, end, false, [margin, margin]);
        let highest = bars.iter().map(|bar| bar.1).max().unwrap_or(0);
        let vertical = Axis::new(0, highest as i64, picture.logarithmic, [0.0, 0.08]);
        let counted = if self.is_at_infinity { "ord L at ∞" } else { "ord L − ord P at a finite place" };
        let mut chart =
            Chart::new(picture, "Orders of vanishing at T = 1", (horizontal, counted), (vertical, "motives"));

        let is_sparse = end - first < MAX_LABELLED_BARS;
        let ticks = if is_sparse {
            (first..=last).map(|order| (order, number(order))).collect()
        } else {
            chart.horizontal.ticks()
        };
        for (order, label) in ticks.into_iter().filter(|tick| (first..=last).contains(&tick.0)) {
            chart.tick(order as f64, &label);
        }
        if let Some(position) = disagreeing {
            chart.tick(position as f64, "disagree");
        }
        for (position, count, colour) in bars {
            let (x, top) = chart.point(position as f64, count as f64);
            let (edge, bottom) = chart.point(position as f64 + 0.4, 0.0);
            let half_width = (edge - x).clamp(0.5, 40.0);
            // A count of 1 among millions must still show.
            chart.rectangle((x - half_width, top.min(bottom - 1.5)), (x + half_width, bottom), colour);
            if is_sparse {
                chart.text((x, top - 6.0), r#"text-anchor="middle" font-size="13""#, &count.to_string());
            }
        }
        let counts = format!("motives: {}, errors: {}", self.motives, self.errors);
        chart.text(((LEFT + RIGHT) / 2.0, LEGEND), r#"text-anchor="middle" font-size="13""#, &counts);
        chart.into_svg()
    }
}
