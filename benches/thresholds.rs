//! The cost of a product and of a dot product for each coefficient, over a sweep of lengths. A step in a column is
//! a threshold of `src/tuning.rs` that is set wrongly. With FLINT, it also compares with FLINT's best `mullow`.
//!
//! `cargo bench --bench thresholds [-- Q...]`

use rand::{RngExt, SeedableRng};
use std::hint::black_box;
use std::time::Instant;
use tmotive::{Field, FiniteField, NativeRing, SeriesRing};

/// The best of five runs of at least 2 ms, in nanoseconds a call.
fn time<T>(mut job: impl FnMut() -> T) -> f64 {
    let mut run = |calls: u32| {
        let start = Instant::now();
        for _ in 0..calls {
            drop(black_box(job()));
        }
        start.elapsed().as_secs_f64() * 1e9 / f64::from(calls)
    };
    let first = run(1).min(run(1));
    (0..if first > 2e7 { 0 } else { 5 }).map(|_| run((2e6 / first) as u32 + 1)).fold(first, f64::min)
}

/// A product, and a term of a dot product of 16 with its share of the preparation.
fn costs<R: SeriesRing<Field: Field<Element = u64>>>(ring: &R, codes: &[Vec<u64>; 2]) -> [f64; 2] {
    let a = ring.series(&codes[0]);
    let b = ring.series(&codes[1]);
    let prepared = ring.prepare(&b);
    let dot = || ring.dot(&[(&ring.prepare(&a), &prepared); 16]);
    [time(|| ring.mul(&a, &b)), if ring.precision() > 20_000 { f64::NAN } else { time(dot) / 16.0 }]
}

/// FLINT's own product over an extension. Over F_p, the backend's product is `_nmod_poly_mullow` itself.
#[cfg(feature = "flint")]
fn fq_nmod_mullow(field: &FiniteField, codes: &[Vec<u64>; 2]) -> f64 {
    use flint3_sys::*;
    // SAFETY: each object is initialised before its use and cleared after it, and the modulus is irreducible.
    unsafe {
        let mut scalar = std::mem::zeroed();
        let mut context = std::mem::zeroed();
        let mut polynomials = std::mem::zeroed::<[fq_nmod_poly_struct; 3]>();
        nmod_poly_init(&mut scalar, field.characteristic());
        for (&c, i) in field.modulus().iter().zip(0..) {
            nmod_poly_set_coeff_ui(&mut scalar, i, c);
        }
        fq_nmod_ctx_init_modulus(&mut context, &scalar, c"z".as_ptr());
        nmod_poly_set_coeff_ui(&mut scalar, field.degree() as i64, 0);
        for polynomial in polynomials.iter_mut() {
            fq_nmod_poly_init(polynomial, &context);
        }
        for (polynomial, codes) in polynomials.iter_mut().zip(codes) {
            for (code, n) in codes.iter().zip(0..) {
                for (c, i) in field.digits(code).into_iter().zip(0..) {
                    nmod_poly_set_coeff_ui(&mut scalar, i, c);
                }
                fq_nmod_poly_set_coeff(polynomial, n, &scalar, &context);
            }
        }
        let [a, b, product] = &mut polynomials;
        let nanoseconds = time(|| fq_nmod_poly_mullow(product, a, b, codes[0].len() as i64, &context));
        for polynomial in polynomials.iter_mut() {
            fq_nmod_poly_clear(polynomial, &context);
        }
        fq_nmod_ctx_clear(&mut context);
        nmod_poly_clear(&mut scalar);
        nanoseconds
    }
}

fn main() {
    let chosen: Vec<u64> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    let lengths = [
        16, 17, 32, 33, 48, 49, 64, 65, 128, 129, 192, 193, 256, 257, 512, 513, 1024, 1025, 2048, 3008, 3072, 4096,
        8192, 8193, 16384, 40_896, 40_960, 131_072, 131_073, 1_000_000,
    ];
    for q in if chosen.is_empty() { vec![2, 3, 9, 16, 81, 65521] } else { chosen } {
        let field = FiniteField::new(q).unwrap();
        let mut rng = chacha20::ChaCha8Rng::seed_from_u64(q);
        println!(
            "\nq = {q}, ns a coefficient\n        N  product     term   FLINT: product     term  ratio of products"
        );
        for n in lengths {
            let codes = [(); 2].map(|()| (0..n).map(|_| rng.random_range(0..q)).collect());
            let native = costs(&NativeRing::new(&field, n).unwrap(), &codes).map(|cost| cost / n as f64);
            print!("{n:9} {:8.2} {:8.3}", native[0], native[1]);
            #[cfg(feature = "flint")]
            {
                let [ours, term] =
                    costs(&tmotive::flint::FlintRing::new(&field, n).unwrap(), &codes).map(|cost| cost / n as f64);
                let best = if field.degree() > 1 { ours.min(fq_nmod_mullow(&field, &codes) / n as f64) } else { ours };
                print!(" {best:16.2} {term:8.3} {:8.1}", best / native[0]);
            }
            println!();
        }
    }
}
