//! Each layer on each backend: the product, the dot product, determinants of long and of short series, and the whole L-series.

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use rand::{RngExt, SeedableRng};
use std::time::Duration;
use tmotive::charpoly::{Matrix, berkowitz, determinant, hessenberg};
use tmotive::{Backend, Field, FiniteField, Motive, NativeRing, Options, Place, SeriesRing};

/// A seeded source of series over the field of order q.
fn random_series<R: SeriesRing<Field: Field<Element = u64>>>(ring: &R, q: u64) -> impl FnMut() -> R::Element {
    let mut rng = chacha20::ChaCha8Rng::seed_from_u64(q);
    move || ring.series(&(0..ring.precision()).map(|_| rng.random_range(0..q)).collect::<Vec<_>>())
}

fn ring_layers<R: SeriesRing<Field: Field<Element = u64>>>(
    criterion: &mut Criterion,
    backend: Backend,
    q: u64,
    ring: &R,
) {
    let mut random = random_series(ring, q);
    let id = || BenchmarkId::new(format!("{backend}/q{q}"), ring.precision());
    let series: Vec<_> = (0..32).map(|_| random()).collect();
    criterion
        .benchmark_group("product")
        .bench_function(id(), |bencher| bencher.iter(|| ring.mul(&series[0], &series[1])));
    let prepared: Vec<_> = series.iter().map(|a| ring.prepare(a)).collect();
    let terms: Vec<_> = prepared[..16].iter().zip(&prepared[16..]).collect();
    criterion.benchmark_group("dot-16").bench_function(id(), |bencher| bencher.iter(|| ring.dot(&terms)));
    if ring.precision() <= 500 {
        let matrix = Matrix::from_rows((0..16).map(|_| (0..16).map(|_| random()).collect()).collect()).unwrap();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        criterion
            .benchmark_group("hessenberg-16")
            .bench_function(id(), |bencher| bencher.iter(|| pool.install(|| hessenberg(ring, &matrix))));
        criterion
            .benchmark_group("berkowitz-16")
            .bench_function(id(), |bencher| bencher.iter(|| pool.install(|| berkowitz(ring, &matrix))));
    }
}

/// The matrices that a backend takes in planes. At precision 1 the polynomial comes from blocks of Krylov vectors.
fn dense_layers<R: SeriesRing<Field: Field<Element = u64>>>(
    criterion: &mut Criterion,
    backend: Backend,
    q: u64,
    ring: &R,
) {
    let mut random = random_series(ring, q);
    let id = || BenchmarkId::new(format!("{backend}/q{q}"), ring.precision());
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let wide = Matrix::from_fn(256, |_, _| random()).unwrap();
    criterion
        .benchmark_group("hessenberg-256")
        .bench_function(id(), |bencher| bencher.iter(|| pool.install(|| hessenberg(ring, &wide))));
    criterion
        .benchmark_group("determinant-256")
        .bench_function(id(), |bencher| bencher.iter(|| pool.install(|| determinant(ring, &wide))));
    let narrow = Matrix::from_fn(64, |_, _| random()).unwrap();
    criterion
        .benchmark_group("berkowitz-64")
        .bench_function(id(), |bencher| bencher.iter(|| pool.install(|| berkowitz(ring, &narrow))));
}

fn rings(criterion: &mut Criterion) {
    for (q, precision) in [2, 3, 9, 65521].into_iter().flat_map(|q| [(q, 1), (q, 4)]) {
        let field = FiniteField::new(q).unwrap();
        dense_layers(criterion, Backend::Native, q, &NativeRing::new(&field, precision).unwrap());
        #[cfg(feature = "flint")]
        dense_layers(criterion, Backend::Flint, q, &tmotive::flint::FlintRing::new(&field, precision).unwrap());
    }
    for (q, precision) in [2, 3, 9].into_iter().flat_map(|q| [(q, 500), (q, 10_000)]) {
        let field = FiniteField::new(q).unwrap();
        ring_layers(criterion, Backend::Native, q, &NativeRing::new(&field, precision).unwrap());
        #[cfg(feature = "flint")]
        ring_layers(criterion, Backend::Flint, q, &tmotive::flint::FlintRing::new(&field, precision).unwrap());
    }
}

fn lseries(criterion: &mut Criterion) {
    for line in include_str!("../data/workloads.jsonl").lines().filter(|line| line.contains("rank-4")) {
        let workload: serde_json::Value = serde_json::from_str(line).unwrap();
        let text = |key: &str| workload[key].as_str().unwrap();
        let field = FiniteField::new(workload["q"].as_u64().unwrap()).unwrap();
        let motive = Motive::parse(&field, text("motive")).unwrap();
        let place = Place::parse(&field, text("place")).unwrap();
        for &backend in Backend::available() {
            let id = BenchmarkId::new(backend.to_string(), text("name"));
            let options = Options::new().backend(backend).threads(1);
            criterion
                .benchmark_group("lseries-500")
                .bench_function(id, |bencher| bencher.iter(|| motive.lseries_with(&place, 500, &options).unwrap()));
        }
    }
}

/// The value of an effective motive by a pencil, and that of one with a pole by elimination.
fn values(criterion: &mut Criterion) {
    let field = FiniteField::new(3).unwrap();
    let place = Place::infinity(&field).unwrap();
    let mut rng = chacha20::ChaCha8Rng::seed_from_u64(0);
    let terms: Vec<_> = (0..400).map(|n| format!("{}*theta^{n}", rng.random_range(0..3))).collect();
    for (group, twist) in [("pencil-200", -1), ("value-200", 1)] {
        let motive = Motive::parse(&field, &format!("twist([[theta^401 + {}]], {twist})", terms.join("+"))).unwrap();
        for &backend in Backend::available() {
            let options = Options::new().backend(backend).threads(1);
            criterion.benchmark_group(group).bench_function(backend.to_string(), |bencher| {
                bencher.iter(|| motive.special_value_with(&place, 10, &options).unwrap())
            });
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(300));
    targets = rings, lseries, values
}
criterion_main!(benches);
