//! An estimate, as text and as JSON.

use crate::lseries::Estimate;
use crate::resources::memory;
use serde::{Serialize, Serializer};
use serde_json::json;
use std::fmt::{Display, Formatter, Result};

impl Display for Estimate {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        for summand in &self.summands {
            writeln!(f, "method: {}, for rank {}", summand.method, summand.rank)?;
            write!(
                f,
                "sizes:  dimension {}, up to {} terms in T, working precision {}",
                summand.dimension, summand.terms, summand.working_precision
            )?;
            match summand.corrected_primes {
                0 => writeln!(f)?,
                count => writeln!(f, ", local factors to exchange: {count}")?,
            }
        }
        writeln!(f, "time:   about {} on one thread", rough_time(self.time.as_secs_f64()))?;
        write!(f, "memory: about {}", memory::size(self.memory as f64))?;
        self.caveat.iter().try_for_each(|caveat| write!(f, "\nnote:   {caveat}"))
    }
}

/// With two digits or so, in the largest unit of which there are at least two.
fn rough_time(seconds: f64) -> String {
    let units = [(31_557_600.0, "years"), (86_400.0, "days"), (3600.0, "h"), (60.0, "min"), (1.0, "s")];
    let (length, name) = units.into_iter().find(|(length, _)| seconds >= 2.0 * length).unwrap_or((1e-3, "ms"));
    let count = seconds / length;
    let decimals = usize::from(count < 10.0) + usize::from(count < 1.0);
    format!("{:.decimals$} {name}", count.max(0.01))
}

impl Serialize for Estimate {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut summands = Vec::new();
        for summand in &self.summands {
            summands.push(json!({
                "method": summand.method.to_string(),
                "rank": summand.rank,
                "dimension": summand.dimension,
                "terms": summand.terms,
                "working_precision": summand.working_precision,
                "corrected_primes": summand.corrected_primes,
            }));
        }
        let mut object =
            json!({"format": 1, "summands": summands, "seconds": self.time.as_secs_f64(), "bytes": self.memory});
        if let Some(caveat) = &self.caveat {
            object["caveat"] = caveat.as_str().into();
        }
        object.serialize(serializer)
    }
}
