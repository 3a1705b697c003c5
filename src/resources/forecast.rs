//! The time that a job has left: what its plan says, or what its stage has taken so far.

use std::time::{Duration, Instant};

/// A stage's own pace counts once it has run this long, and has done a hundredth of its steps.
const LEAST_SAMPLE: Duration = Duration::from_secs(1);

#[derive(Default)]
pub(crate) struct Forecast {
    pub planned_end: Option<Instant>,
    stage: Option<Stage>,
}

struct Stage {
    name: &'static str,
    total: usize,
    started: Instant,
    done_at_start: usize,
    done: usize,
}

impl Forecast {
    /// The longer of the two, since the pace knows nothing of later stages, and the plan nothing of this machine.
    pub fn remaining(&mut self, now: Instant, name: &'static str, done: usize, total: usize) -> Option<Duration> {
        // A count without a total comes between the reports of a stage, as that of the motives does in a search.
        if total == 0 {
            return None;
        }
        self.stage.take_if(|stage| stage.name != name || stage.total != total || stage.done > done);
        let stage = self.stage.get_or_insert(Stage { name, total, started: now, done_at_start: done, done });
        stage.done = done;
        let planned = self.planned_end.and_then(|end| end.checked_duration_since(now));
        planned.max(stage.remaining(now))
    }
}

impl Stage {
    fn remaining(&self, now: Instant) -> Option<Duration> {
        let elapsed = now - self.started;
        let steps = self.done - self.done_at_start;
        let left = self.total.checked_sub(self.done).filter(|&left| left > 0)?;
        // After ten times the sample, even a few steps say more than nothing.
        let is_known = steps > 0 && elapsed >= LEAST_SAMPLE * if steps >= self.total / 100 { 1 } else { 10 };
        is_known.then(|| Duration::try_from_secs_f64(elapsed.as_secs_f64() * left as f64 / steps as f64).ok())?
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_is_unknown_until_a_plan_or_a_pace_gives_it() {
        let start = Instant::now();
        let at = |seconds| start + Duration::from_secs(seconds);
        let mut forecast = Forecast::default();
        assert_eq!(forecast.remaining(at(0), "a", 0, 100), None);
        assert_eq!(forecast.remaining(at(5), "a", 0, 100), None);
        assert_eq!(forecast.remaining(at(10), "a", 20, 100), Some(Duration::from_secs(40)));
        assert_eq!(forecast.remaining(at(11), "b", 30, 100), None);
        assert_eq!(forecast.remaining(at(20), "b", 100, 100), None);
        forecast.planned_end = Some(at(60));
        assert_eq!(forecast.remaining(at(20), "c", 0, 10), Some(Duration::from_secs(40)));
        assert_eq!(forecast.remaining(at(30), "c", 5, 10), Some(Duration::from_secs(30)));
        assert_eq!(forecast.remaining(at(80), "c", 6, 10), Some(Duration::from_secs(40)));
        assert_eq!(forecast.remaining(at(90), "scan", 7, 0), None);
        assert_eq!(forecast.remaining(at(100), "c", 8, 10), Some(Duration::from_secs(20)));
    }
}
