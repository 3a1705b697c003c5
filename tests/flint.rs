//! The FLINT backend. `.ci/run` also runs this file under valgrind, where only the tests whose names start with
//! `short` can pass: the others reach `fft_small`, whose results are wrong on valgrind's emulated CPU.
#![cfg(feature = "flint")]

mod common;

use common::axioms::{check_field, check_ring};
use common::{field, fields, motive, place, rng};
use tmotive::charpoly::Algorithm;
use tmotive::flint::{FlintField, FlintRing};
use tmotive::{Backend, Field, Options};

#[test]
fn short_flint_fields_and_rings_satisfy_the_axioms() {
    for field in fields() {
        let flint = FlintField::new(&field);
        check_field(&flint, &mut rng(1));
        let (a, b) = (field.order() - 1, field.order() / 2);
        assert_eq!(flint.mul(&a, &b), field.mul(&a, &b));
        for precision in if field.degree() > 6 { [1, 2] } else { [1, 5] } {
            check_ring(&FlintRing::new(&field, precision).unwrap(), 2, &mut rng(2));
        }
    }
}

#[test]
fn long_flint_rings_satisfy_the_axioms() {
    for field in fields() {
        check_ring(&FlintRing::new(&field, if field.degree() > 6 { 5 } else { 40 }).unwrap(), 2, &mut rng(2));
    }
    for (q, precision) in [(2, 900), (3, 300), (9, 800), (16, 200), (65521, 400)] {
        check_ring(&FlintRing::new(&field(q), precision).unwrap(), 1, &mut rng(q));
    }
}

#[test]
fn short_series_match_the_native_backend_with_threads() {
    match_the_native_backend(&[(3, "t", 60), (9, "t^2+z*t+2", 20), (4, "inf", 30), (5, "inf", 1)]);
}

#[test]
fn long_series_match_the_native_backend_with_threads() {
    match_the_native_backend(&[(3, "t", 3000)]);
}

fn match_the_native_backend(cases: &[(u64, &str, usize)]) {
    for &(q, at, precision) in cases {
        let (motive, place) = (motive(q, "twist([[t, 1], [theta, 1]], 2)"), place(q, at));
        for algorithm in [Algorithm::Hessenberg, Algorithm::Berkowitz, Algorithm::GrMatCharpoly]
            .into_iter()
            .take(if precision > 100 { 1 } else { 3 })
        {
            let options = Options::new().backend(Backend::Flint).algorithm(algorithm);
            // Joining the workers runs their destructors, which free FLINT's caches.
            let mut workers = Vec::new();
            let spawn = |thread: rayon::ThreadBuilder| {
                workers.push(std::thread::spawn(|| thread.run()));
                Ok(())
            };
            let pool = rayon::ThreadPoolBuilder::new().num_threads(2).spawn_handler(spawn).build().unwrap();
            assert!(
                pool.install(|| motive.lseries_with(&place, precision, &options))
                    == motive.lseries_with(&place, precision, &Options::new().threads(1))
            );
            drop(pool);
            workers.into_iter().for_each(|worker| worker.join().unwrap());
        }
    }
}
