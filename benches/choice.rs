//! What `--method auto` loses to the better method, on a seeded sample of jobs. The arguments are the seed and the number of jobs.
//! The prices in `src/tuning.rs` were fitted to the seed 1, so another one tests them.

use chacha20::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use std::time::{Duration, Instant};
use tmotive::scan::{Places, Scan};
use tmotive::{FiniteField, Method, Motive, Options, Place, Polynomial};

const FIELDS: [u64; 14] = [2, 2, 3, 3, 3, 4, 5, 5, 7, 8, 9, 25, 101, 1009];
const COMMANDS: [&str; 8] = ["lseries", "lseries", "lseries", "value", "value", "evaluate", "zeros", "scan"];

struct Job {
    command: &'static str,
    motive: Motive,
    place: Place,
    precision: usize,
}

fn polynomial(field: &FiniteField, degree: usize, rng: &mut ChaCha8Rng) -> Polynomial {
    let codes: Vec<_> = (0..=degree).map(|i| rng.random_range(u64::from(i == degree)..field.order())).collect();
    Polynomial::new(field, &codes).unwrap()
}

impl Job {
    fn random(rng: &mut ChaCha8Rng) -> Self {
        let field = FiniteField::new(FIELDS[rng.random_range(0..FIELDS.len())]).unwrap();
        let bits = field.order().ilog2() as usize;
        let degree = [0, 0, 0, 1, 1, 1, 2, 2, 3, rng.random_range(4..=8)][rng.random_range(0..10)].min(14 / bits);
        let place = match degree {
            0 => Place::infinity(&field).unwrap(),
            _ => std::iter::repeat_with(|| Place::finite(&polynomial(&field, degree, rng))).flatten().next().unwrap(),
        };
        let rank = [1, 1, 2, 2, 2, 3, 3, 4, 5][rng.random_range(0..9)].min(if degree > 3 { 2 } else { 5 });
        let motive = if rng.random_bool(0.25) {
            let coefficients: Vec<_> = (0..rank).map(|_| polynomial(&field, rng.random_range(0..4), rng)).collect();
            Motive::drinfeld(&coefficients).unwrap().dual().unwrap()
        } else {
            let twist = if rng.random_bool(0.7) { rng.random_range(2..=4) } else { rng.random_range(2..=30) };
            Motive::random(&field, rank, 1, rng.random_range(1..=6), rng).unwrap().twist(twist).unwrap()
        };
        let highest =
            30_000.0 / (rank * rank * place.degree().pow(2) * field.order().ilog(3).clamp(1, 2) as usize) as f64;
        let precision = highest.powf(rng.random()) as usize;
        Self { command: COMMANDS[rng.random_range(0..COMMANDS.len())], motive, place, precision }
    }

    fn run(&self, options: &Options) -> tmotive::Result<()> {
        let Self { motive, place, precision, .. } = self;
        match self.command {
            "lseries" => motive.lseries_with(place, *precision, options).map(drop),
            "value" => motive.special_value_with(place, *precision, options).map(drop),
            "evaluate" => motive.evaluate_expression(place, "t + 1", *precision, options).map(drop),
            "zeros" => motive.zeros(place, *precision, 1, options).map(drop),
            _ => Scan::over(Places::list(vec![place.clone()])?, *precision, options)?.motive(motive).map(drop),
        }
    }

    /// The least seconds of each method, which take turns. A method that is refused takes for ever.
    fn times(&self) -> [f64; 3] {
        let mut least = [f64::INFINITY; 3];
        let started = Instant::now();
        for round in 0..30 {
            for (i, method) in [Method::Auto, Method::Matrix, Method::Recurrence].into_iter().enumerate() {
                let is_far_behind = i > 0 && round > 1 && least[i] > 3.0 * least[3 - i];
                // A short job runs several times in a row, since the method before it has emptied the caches.
                for _ in 0..3 {
                    let start = Instant::now();
                    if is_far_behind || self.run(&Options::new().threads(1).method(method)).is_err() {
                        break;
                    }
                    least[i] = least[i].min(start.elapsed().as_secs_f64());
                    if least[i] > 5e-3 {
                        break;
                    }
                }
            }
            if started.elapsed() > Duration::from_millis(if round > 1 { 30 } else { 400 }) {
                break;
            }
        }
        least
    }
}

fn main() {
    let mut numbers = std::env::args().filter_map(|argument| argument.parse::<u64>().ok());
    let mut rng = ChaCha8Rng::seed_from_u64(numbers.next().unwrap_or(2));
    let mut losses = Vec::new();
    println!("loss, µs for auto, the matrix and the recurrence, command, q, degree of the place, rank, precision");
    for _ in 0..numbers.next().unwrap_or(500) {
        let job = Job::random(&mut rng);
        let times = job.times().map(|seconds| seconds * 1e6);
        let loss = times[0] / times[1].min(times[2]);
        if loss > 1.3 {
            let degree = job.place.prime().map_or(0, |_| job.place.degree());
            let q = job.place.field().order();
            println!(
                "{loss:.2} {times:9.1?} {:8} {q:4} {degree} {} {:5}",
                job.command,
                job.motive.rank(),
                job.precision
            );
        }
        // A job that every method refuses has no loss.
        losses.extend(Some(loss).filter(|loss| !loss.is_nan()));
    }
    let within = losses.iter().filter(|&&loss| loss <= 1.3).count();
    let worst = losses.iter().copied().fold(0.0, f64::max);
    println!(
        "{within} of {} jobs are within 1.3 of the better method, and the worst takes {worst:.2} times as long",
        losses.len()
    );
}
