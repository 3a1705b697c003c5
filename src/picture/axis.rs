//! An axis for integers: where a value stands, and which values get a tick.

use super::markup::{number, power_of_ten};

/// About the most ticks on an axis.
const TICKS: i64 = 8;

pub(super) struct Axis {
    low: i64,
    high: i64,
    logarithmic: bool,
    /// The room before `low` and after `high`, in lengths of the range between them.
    margins: [f64; 2],
}

impl Axis {
    pub fn new(low: i64, high: i64, logarithmic: bool, margins: [f64; 2]) -> Self {
        Self { low, high: high.max(low + 1), logarithmic, margins }
    }

    /// With `logarithmic`, the step from 0 to 1 is half as long as a factor of ten.
    fn scaled(&self, value: f64) -> f64 {
        match self.logarithmic {
            false => value,
            true if value.abs() <= 1.0 => value / 2.0,
            true => (0.5 + value.abs().log10()).copysign(value),
        }
    }

    /// From 0 at the start of the axis to 1 at its end.
    pub fn position(&self, value: f64) -> f64 {
        let low = self.scaled(self.low as f64);
        let fraction = (self.scaled(value) - low) / (self.scaled(self.high as f64) - low);
        (self.margins[0] + fraction) / (self.margins[0] + 1.0 + self.margins[1])
    }

    /// The values, with their labels.
    pub fn ticks(&self) -> Vec<(i64, String)> {
        let mut ticks = Vec::new();
        if self.logarithmic {
            ticks.push((0, number(0)));
            for exponent in 0..19 {
                let power = 10i64.pow(exponent);
                let label = if exponent < 4 { number(power) } else { power_of_ten(exponent) };
                ticks.extend([(-power, format!("−{label}")), (power, label)]);
            }
        } else {
            let steps = (0..18).flat_map(|exponent| [1, 2, 5].map(|digit| digit * 10i64.pow(exponent)));
            let step = steps.into_iter().find(|step| (self.high - self.low) / step <= TICKS).unwrap_or(i64::MAX);
            let multiples = self.low.div_euclid(step)..=self.high.div_euclid(step) + 1;
            ticks.extend(multiples.map(|multiple| (multiple * step, number(multiple * step))));
        }
        ticks.retain(|(value, _)| (0.0..=1.0).contains(&self.position(*value as f64)));
        ticks
    }
}
