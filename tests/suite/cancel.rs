//! A job that is cancelled in any of its stages ends with that error, and leaves nothing behind that spoils the next.

use crate::common::{field, motive, place};
use tmotive::scan::{Format, Scan};
use tmotive::{CancelToken, ErrorKind, Method, Options, Polynomial, Result, Series};

fn cancel_in(stage: &'static str, job: impl Fn(Options) -> Result<()>) {
    let token = CancelToken::new();
    let stop = token.clone();
    let options = Options::new().threads(1).cancel_token(token).on_progress(move |progress| {
        if progress.stage == stage {
            stop.cancel();
        }
    });
    assert_eq!(job(options).map_err(|error| error.kind()), Err(ErrorKind::Cancelled), "{stage}");
    job(Options::new()).unwrap();
}

#[test]
fn every_stage_can_be_cancelled() {
    let twisted = motive(3, "twist([[t, 1], [theta, 1]], 2)");
    let at_t = place(3, "t");
    for stage in ["trace matrix", "characteristic polynomial"] {
        cancel_in(stage, |options| twisted.lseries_with(&at_t, 500, &options.method(Method::Matrix)).map(drop));
    }
    for stage in ["recurrence", "determinant"] {
        cancel_in(stage, |options| twisted.lseries_with(&at_t, 500, &options.method(Method::Recurrence)).map(drop));
        cancel_in(stage, |options| twisted.special_value_with(&at_t, 5000, &options).map(drop));
    }
    let prime = Polynomial::parse(&field(2), "t^127 + t + 1").unwrap();
    cancel_in("local factor", |options| {
        motive(2, "drinfeld(theta, 1, 1)").local_factor_with(&prime, &options).map(drop)
    });
    let bad = motive(3, "[[t, 1], [theta, 1]] * [[(theta^300 + theta + 2)/theta^7]]");
    cancel_in("factoring", |options| bad.maximal_model_with(&options).map(drop));
    cancel_in("maximal model", |options| {
        motive(3, "[[theta^2*t, theta^3], [1, 1]]").maximal_model_with(&options).map(drop)
    });
    cancel_in("class module", |options| motive(3, "drinfeld(theta, theta^200 + 1)").class_module(&options).map(drop));
    for stage in ["units", "logarithms", "regulator"] {
        let module = motive(3, "over(y^2 + theta^7 + 1, carlitz)").t_module().unwrap();
        cancel_in(stage, |options| module.closed_form(&at_t, 20, &options).map(drop));
    }
    cancel_in("places", |options| {
        Scan::new(&field(3), 2, 9, &options)?.run("zeta(1)".as_bytes(), &mut Vec::new(), Format::Json).map(drop)
    });
    cancel_in("scan", |options| {
        Scan::new(&field(3), 1, 9, &options)?.run("carlitz\nunit".as_bytes(), &mut Vec::new(), Format::Json).map(drop)
    });
}

#[test]
fn every_job_heeds_the_token_of_its_options() {
    let token = CancelToken::new();
    token.cancel();
    let bad = || motive(3, "[[theta^2*t, theta^3], [1, 1]]");
    let parsed = bad();
    let carlitz = motive(3, "carlitz");
    let module = carlitz.t_module().unwrap();
    let t = Polynomial::parse(&field(3), "t").unwrap();
    let x = [Series::parse(&place(3, "t"), "t/(t + 1)", 50).unwrap()];
    for (options, expected) in
        [(Options::new().cancel_token(token), Err(ErrorKind::Cancelled)), (Options::new(), Ok(()))]
    {
        let outcomes = [
            bad().discriminant_with(&options).map(drop),
            bad().bad_places_with(&options).map(drop),
            bad().has_good_reduction_with(&t, &options).map(drop),
            carlitz.exponential_with(&x[0], &options).map(drop),
            carlitz.logarithm_with(&x[0], &options).map(drop),
            carlitz.exponential_coefficients_with(4, &options).map(drop),
            carlitz.logarithm_coefficients_with(4, &options).map(drop),
            module.action(&t, &x, &options).map(drop),
            module.exact_action(&t, &[t.clone().into()], &options).map(drop),
            module.extended_logarithm(&x, &options).map(drop),
            Series::relation_with(&x, &options).map(drop),
            Series::relations(&x, &options).map(drop),
            Series::multizeta(&place(3, "t"), &[1, 2], 50, &options).map(drop),
            carlitz.evaluate(&place(3, "t"), &t, 50, &options).map(drop),
            options.metered(|| parsed.dual()).map(drop),
        ];
        for (number, outcome) in outcomes.into_iter().enumerate() {
            assert_eq!(outcome.map_err(|error| error.kind()), expected, "job {number}");
        }
    }
}
