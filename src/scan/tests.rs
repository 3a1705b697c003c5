//! A refusal for memory unwinds out of any claim, and a scan goes on with the same thread and the same motive. So no step may
//! leave a pool, a cache or a motive half changed.

use super::Scan;
use crate::resources::memory::planted::with_refusal_at;
use crate::{FiniteField, Method, Motive, Options, Place, Result};

type Job = fn(&Motive, &Place, &Options) -> Result<String>;

const JOBS: [(&str, Job); 6] = [
    ("series", |motive, place, options| Ok(motive.lseries_with(place, 150, options)?.to_string())),
    ("matrix method", |motive, place, options| {
        Ok(motive.lseries_with(place, 12, &options.clone().method(Method::Matrix))?.to_string())
    }),
    ("value", |motive, place, options| Ok(motive.special_value_with(place, 700, options)?.value().to_string())),
    ("model", |motive, _, options| Ok(format!("{:?}", motive.maximal_model_with(options)?.discriminant()))),
    ("table", |motive, _, options| records(&Scan::new(motive.field(), 2, 10, options)?, motive)),
    ("search", |motive, _, options| {
        records(&Scan::new(motive.field(), 3, 10, options)?.positive_valuation_only(), motive)
    }),
];

fn records(scan: &Scan, motive: &Motive) -> Result<String> {
    Ok(format!("{:?}", scan.motive(motive)?))
}

/// Refuses one charge of the job after another, every one at first and then ever fewer.
fn check_each_refusal(q: u64, motive: &str, place: &str, (name, job): (&str, Job)) {
    let field = FiniteField::new(q).unwrap();
    let place = Place::parse(&field, place).unwrap();
    let options = Options::new().threads(1);
    let expected = job(&Motive::parse(&field, motive).unwrap(), &place, &options).unwrap();
    let mut index = 0;
    let mut refusals = 0;
    loop {
        let motive = Motive::parse(&field, motive).unwrap();
        let run = || job(&motive, &place, &options);
        // A new thread has no freed buffers, so each of its first ones is claimed.
        let outcomes = std::thread::scope(|scope| scope.spawn(|| (with_refusal_at(index, run), run())).join());
        let label = format!("{name} of {motive} over F_{q}, refused at charge {index}");
        let (Some(stopped), afterwards) = outcomes.unwrap_or_else(|_| panic!("{label}")) else { break };
        match stopped {
            Ok(result) => assert_eq!(result, expected, "{label}"),
            Err(error) => {
                assert!(error.is_for_memory(), "{label}: {error}");
                refusals += 1;
            }
        }
        assert_eq!(afterwards.unwrap(), expected, "{label}");
        index += 1 + index / 16;
    }
    assert!(refusals > 0, "{name} of {motive} is never refused");
}

#[test]
fn a_refusal_at_any_claim_leaves_later_jobs_right() {
    let cases = [
        (2, "twist([[theta + 1, t + 1], [t*theta + theta, t^2 + theta]], 2)", "t^2 + t + 1"),
        (3, "dual(drinfeld(theta, theta^2 + 1, theta^2))", "t + 1"),
        (9, "dual(drinfeld(theta, z*theta^2, 1))", "inf"),
    ];
    for (q, motive, place) in cases {
        for job in JOBS {
            check_each_refusal(q, motive, place, job);
        }
    }
}
