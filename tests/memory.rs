//! The memory that jobs take, by a counting allocator. This is a program of its own, with one test, since all threads share
//! the count. Buffers of 2 MiB or more are mapped and pass the allocator by, so the jobs are sized to have none.

mod common;

use common::cases::{polynomial, prime};
use common::{field, motive, place};
use rand::{Rng, RngExt};
use tmotive::scan::Scan;
use tmotive::{Character, Method, Motive, Options, Place, Remedy, Result, Series};

#[global_allocator]
static ALLOCATOR: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

/// What the limit does not count: the freed buffers that a thread may always keep, and short lists.
const UNCOUNTED: u64 = 3 << 19;

type Job = Box<dyn Fn(&Options) -> Result<()> + Sync>;

/// The outcome of the job under the limit, and its peak. A new thread has no freed buffers to start with.
fn measured(job: &Job, limit: u64) -> (Result<()>, u64) {
    let before = ALLOCATOR.current_usage();
    ALLOCATOR.reset_peak_usage();
    let outcome = std::thread::scope(|scope| scope.spawn(|| job(&Options::new().threads(1).max_memory(limit))).join());
    (outcome.unwrap(), ALLOCATOR.peak_usage().saturating_sub(before) as u64)
}

fn random_job(command: u64, rng: &mut impl Rng) -> (String, Job) {
    let field = field([2, 3, 3, 5, 9][rng.random_range(0..5)]);
    let rank = rng.random_range(1..=3);
    let degree = rng.random_range(0..3);
    let place = if degree == 0 { Place::infinity(&field) } else { Place::finite(&prime(&field, degree, rng)) }.unwrap();
    let effective = Motive::random(&field, rank, 1, rng.random_range(1..4), rng).unwrap();
    let motive = effective.twist(rng.random_range(2..5)).unwrap();
    let bits = (field.order().ilog2() as usize * degree.max(1)).pow(2).min(12);
    let precision = rng.random_range(20_000..60_000) / (rank * bits);
    let name = format!("command {command} on {motive} over {field} at {place}, to {precision}");
    let job: Job = match command {
        0 => Box::new(move |options| motive.lseries_with(&place, precision, options).map(drop)),
        1 => Box::new(move |options| {
            motive.lseries_with(&place, precision / 8, &options.clone().method(Method::Matrix)).map(drop)
        }),
        2 => Box::new(move |options| motive.special_value_with(&place, precision, options).map(drop)),
        3 => Box::new(move |options| motive.evaluate_expression(&place, "t + 1", precision, options).map(drop)),
        4 => Box::new(move |options| motive.zeros(&place, precision / 4, 1, options).map(drop)),
        5 => {
            let prime = prime(&field, degree + 1, rng);
            Box::new(move |options| effective.twist(-(precision as i64))?.local_factor_with(&prime, options).map(drop))
        }
        6 => Box::new(move |options| {
            effective.twist(-(precision as i64) / 20)?.lpolynomial_with(&place, options).map(drop)
        }),
        7 => {
            let module = Motive::drinfeld(&[polynomial(&field, 6, rng), polynomial(&field, 1, rng)]).unwrap();
            Box::new(move |options| module.class_formula(precision, options).map(drop))
        }
        8 => Box::new(move |options| {
            motive.direct_sum(&motive.twist(1)?)?.lseries_with(&place, precision / 2, options).map(drop)
        }),
        _ => Box::new(move |options| Scan::new(&field, 1, precision / 2, options)?.motive(&motive).map(drop)),
    };
    (name, job)
}

fn named_jobs() -> Vec<(String, Job)> {
    let large_place: Job = Box::new(|options| {
        motive(2, "dual(drinfeld(theta, 1, 1))").lseries_with(&place(2, "t^127 + t + 1"), 30, options).map(drop)
    });
    let character: Job = Box::new(|options| {
        let coefficients = field(3).parse_extension("w^7 + 2w^2 + 1", &Default::default())?;
        let options = options.clone().character(Character::parse(&coefficients, "w:1000")?);
        motive(3, "dual(carlitz)").lseries_with(&Place::infinity(&coefficients)?, 40_000, &options).map(drop)
    });
    let class_module: Job =
        Box::new(|options| motive(3, "drinfeld(theta, theta^1200 + theta^7 + 1)").class_module(options).map(drop));
    let model: Job =
        Box::new(|options| motive(3, "[[t, 1], [theta, 1]] * [[1/theta^50001]]").maximal_model_with(options).map(drop));
    [("large place", large_place), ("character", character), ("class module", class_module), ("model", model)]
        .map(|(name, job)| (name.to_owned(), job))
        .into()
}

#[test]
fn jobs_stay_within_the_limit_that_they_accept_and_leave_little_behind() {
    let count: u64 = std::env::var("TMOTIVE_CASES").map_or(30, |text| text.parse().unwrap());
    let random = (0..count).map(|seed| random_job(seed % 10, &mut common::rng(seed)));
    let mut faults = Vec::new();
    for (name, job) in named_jobs().into_iter().chain(random) {
        // Each refusal says what the step needs, so this ends at the least limit that is accepted.
        let mut limit = 1;
        let mut peak = 0;
        loop {
            let (outcome, bytes) = measured(&job, limit);
            peak = peak.max(bytes);
            match outcome.as_ref().map_err(|error| error.remedy()) {
                Err(Some(Remedy::MoreMemory { needed, .. })) => limit = *needed.max(&(limit + 1)),
                _ => break outcome.unwrap_or_else(|error| panic!("{name}: {error}")),
            }
        }
        println!("{limit:>9} {peak:>9} {:.2} {name}", limit as f64 / peak as f64);
        if peak > limit + UNCOUNTED || limit > 2 * peak + UNCOUNTED {
            faults.push(format!("{name}: the least limit is {limit}, and the peak {peak}"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");

    // The tables of these products take 150 MiB in all, of which 64 may stay.
    let before = ALLOCATOR.current_usage();
    for eighths in [6, 7, 8, 10, 12, 14, 16] {
        let x = Series::new(&place(3, "t"), 0, &vec![1; eighths << 17], (eighths << 17) as i64).unwrap();
        assert_eq!(x.times(&x).unwrap().digit(1).unwrap().coefficients(), [2]);
    }
    assert!(ALLOCATOR.current_usage() - before < 72 << 20);
}
