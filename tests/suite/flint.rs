//! The FLINT backend. `.ci/run` also runs the tests whose names start with `short` under valgrind.
//! The others reach `fft_small`, whose results are wrong on valgrind's emulated CPU.

use crate::common::{field, fields, motive, place, rng};
use tmotive::axioms::{check_field, check_ring};
use tmotive::charpoly::Algorithm;
use tmotive::flint::{FlintField, FlintRing};
use tmotive::{Backend, Field, Options, SeriesRing};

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
    for (q, precision) in [(2, 900), (3, 300), (9, 800), (16, 200), (65521, 400), (23, 801), (19, 901), (17, 1001)] {
        check_ring(&FlintRing::new(&field(q), precision).unwrap(), 1, &mut rng(q));
    }
}

/// FLINT 3.6 itself gives 22 for this coefficient.
#[test]
fn long_products_avoid_the_overflow_in_flint() {
    let mut a = vec![0; 801];
    for n in (0..270).step_by(2).chain([800]) {
        a[n] = 22;
    }
    let b: Vec<u64> = a.iter().rev().copied().collect();
    a[2] = 12;
    let ring = FlintRing::new(&field(23), 801).unwrap();
    let (x, y) = (ring.series(&a), ring.series(&b));
    assert_eq!(ring.coefficients(&ring.mul(&x, &y))[800], 8);
    assert_eq!(ring.coefficients(&ring.dot(&[(&ring.prepare(&x), &ring.prepare(&y))]))[800], 8);
    for algorithm in [Algorithm::Hessenberg, Algorithm::GrMatCharpoly] {
        let entry = |i: usize, j: usize| if i != j { &[][..] } else { [&a[..], &b[..]][i] };
        let options = Options::new().backend(Backend::Flint).algorithm(algorithm);
        assert_eq!(place(23, "inf").charpoly(2, 801, entry, &options).unwrap()[2].digits()[800], 8);
    }
}

#[test]
fn short_matrices_over_a_prime_field_have_flints_own_polynomial() {
    for (q, n) in [(2, 0), (2, 1), (3, 9), (3, 70), (101, 40), (65521, 33)] {
        let entries: Vec<_> = (0..n * n).map(|index| [(index * index / 3 + index / n) as u64 % q]).collect();
        let charpoly = |options| place(q, "inf").charpoly(n, 1, |i, j| &entries[i * n + j], &options).unwrap();
        let expected = charpoly(Options::new());
        for algorithm in [Algorithm::NmodMatCharpoly, Algorithm::Hessenberg] {
            assert_eq!(charpoly(Options::new().backend(Backend::Flint).algorithm(algorithm)), expected, "{q}, {n}");
        }
    }
    for (q, precision, backend) in [(9, 1, Backend::Flint), (3, 2, Backend::Flint), (3, 1, Backend::Native)] {
        let options = Options::new().backend(backend).algorithm(Algorithm::NmodMatCharpoly);
        let refusal = place(q, "inf").charpoly(2, precision, |_, _| &[1], &options).unwrap_err();
        assert!(refusal.to_string().contains("nmod_mat_charpoly"), "{refusal}");
    }
}

#[test]
fn short_series_of_another_ring_do_not_reach_flint() {
    let foreign = FlintRing::new(&field(101), 30).unwrap().series(&[100, 55, 7]);
    let ring = FlintRing::new(&field(3), 30).unwrap();
    assert_eq!(ring.inverse(&foreign), None);
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| ring.mul(&foreign, &foreign))).is_err());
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
