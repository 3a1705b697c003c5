//! Every backend, algorithm and route against each other and against the Euler product, on random cases.
//!
//! `TMOTIVE_CASES` and `TMOTIVE_SEED` make it a long run: see `docs/testing.md`.

use crate::common::cases::{matches_euler_product, polynomial, prime, random_motive, random_place};
use crate::common::tally::Tally;
use crate::common::{self, seeds};
use rand::{Rng, RngExt};
use rayon::prelude::*;
use tmotive::charpoly::Algorithm;
use tmotive::{
    Backend, Character, FiniteField, InstructionSet, Latex, MatrixEntry, Method, Motive, Options, Place, Route,
};

const FIELDS: [u64; 16] = [2, 2, 3, 3, 3, 4, 4, 5, 5, 7, 8, 9, 13, 16, 25, 27];

fn some_instruction_set(seed: u64) -> InstructionSet {
    let sets = InstructionSet::available();
    sets[seed as usize % sets.len()]
}

#[test]
fn backends_algorithms_and_the_euler_product_agree() {
    let tally = Tally::new("backends and algorithms");
    seeds(300).for_each(|seed| {
        let mut rng = common::rng(seed);
        let field = common::field(FIELDS[rng.random_range(0..FIELDS.len())]);
        let motive = random_motive(&field, &mut rng);
        // The least of three, since a place of higher degree costs far more.
        let place = (0..3).map(|_| random_place(&field, &mut rng)).min_by_key(Place::degree).unwrap();
        let huge = place.prime().is_some() && rng.random_bool(0.1);
        let motive = motive.twist(if huge { rng.random::<i128>() } else { 0 }).unwrap();
        let precision = 2f64.powf(rng.random_range(0.0..7.0)) as usize;
        let options = Options::new().threads(1);
        let series = |name, options| {
            tally.run(name, options, |options| motive.lseries_with(&place, precision, options).unwrap())
        };
        let expected = series("auto", options.clone());
        let mut others = vec![
            (
                "native, Berkowitz",
                options.clone().instruction_set(some_instruction_set(seed)).algorithm(Algorithm::Berkowitz),
            ),
            ("global route", options.clone().route(Route::Global)),
            ("local route", options.clone().route(Route::Local)),
        ];
        if Backend::available().contains(&Backend::Flint) {
            others
                .push(("FLINT, Hessenberg", options.clone().backend(Backend::Flint).algorithm(Algorithm::Hessenberg)));
            others.push(("FLINT, Berkowitz", options.clone().backend(Backend::Flint).algorithm(Algorithm::Berkowitz)));
        }
        for (name, options) in others {
            assert!(series(name, options) == expected, "seed {seed}: {name}");
        }
        let degree = 16u64.ilog(field.order()).max(1) as usize;
        assert!(huge || matches_euler_product(&motive, &expected, degree, &options), "seed {seed}: the Euler product");
        tally.count("Euler product", if huge { "left out" } else { "compared" });
    });
    tally.require("native, Berkowitz", "matrix");
}

/// A motive with a pole at t = θ. Its order is often next to a multiple of a power of q.
fn motive_with_a_pole(field: &FiniteField, max_rank: usize, rng: &mut impl Rng) -> Motive {
    let q = field.order() as i64;
    if rng.random_bool(0.15) {
        let coefficients: Vec<_> = (0..rng.random_range(1..=max_rank))
            .map(|_| polynomial(field, rng.random_range(0..3), rng).to_string_in("theta"))
            .collect();
        return Motive::parse(field, &format!("dual(drinfeld(theta, {}))", coefficients.join(", "))).unwrap();
    }
    let rank = [1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 4][rng.random_range(0..12)].min(max_rank);
    let t_degree = rng.random_range(0..=2);
    let mut motive = Motive::random(field, rank, t_degree, t_degree + rng.random_range(0..=3), rng).unwrap();
    if rng.random_bool(0.3) {
        motive = motive.divided_by(&polynomial(field, 1, rng)).unwrap();
    }
    let near_a_power = q.pow(rng.random_range(0..=(200 / rank.pow(2) as i64).ilog(q))) * rng.random_range(1..=2)
        + rng.random_range(-2..=2);
    motive.twist(if rng.random_bool(0.5) { near_a_power.max(1) } else { rng.random_range(1..=6) }).unwrap()
}

#[test]
fn the_recurrence_agrees_with_the_matrix() {
    let tally = Tally::new("the two methods");
    seeds(300).for_each(|seed| {
        let mut rng = common::rng(seed);
        let field = common::field(FIELDS[rng.random_range(0..FIELDS.len()).min(rng.random_range(0..FIELDS.len()))]);
        let degree = [0, 0, 0, 1, 1, 1, 2, 2, 3, rng.random_range(3..=8)][rng.random_range(0..10)];
        let place = if degree == 0 { Place::infinity(&field) } else { Place::finite(&prime(&field, degree, &mut rng)) }
            .unwrap();
        // The matrix is slow where both the rank and the residue field are large.
        let bits = place.degree() as u32 * field.order().ilog2();
        let max_rank = [4, 2, 1][usize::from(bits > 3) + usize::from(bits > 7)];
        let mut motive = motive_with_a_pole(&field, max_rank, &mut rng);
        if rng.random_bool(0.1) {
            motive = motive.direct_sum(&motive_with_a_pole(&field, max_rank, &mut rng)).unwrap();
        }
        let precision = 2f64.powf(rng.random_range(0.0..8.0 - place.degree().min(5) as f64)) as usize;
        let options = Options::new().threads(1).as_given(rng.random_bool(0.1) && !motive.to_string().contains('/'));
        let series = |name, options| {
            tally.run(name, options, |options| motive.lseries_with(&place, precision, options).unwrap())
        };
        let expected = series("Hessenberg", options.clone().algorithm(Algorithm::Hessenberg));
        let options = options.method(Method::Recurrence).instruction_set(some_instruction_set(seed));
        let names = ["native, recurrence", "FLINT, recurrence"];
        for (name, &backend) in names.into_iter().zip(Backend::available()).take(if seed % 4 == 0 { 2 } else { 1 }) {
            assert!(series(name, options.clone().backend(backend)) == expected, "seed {seed}: {backend}");
        }
    });
    tally.require("Hessenberg", "matrix");
    tally.require("native, recurrence", "recurrence");
}

/// A motive with a pole, often a sum or with a trivial zero, and a place for it.
fn case_for_a_value(rng: &mut impl Rng) -> (Motive, Place, Options) {
    let field = common::field(FIELDS[rng.random_range(0..FIELDS.len()).min(rng.random_range(0..FIELDS.len()))]);
    let degree = [0, 0, 1, 1, 1, 2, 2, 3][rng.random_range(0..8)];
    let max_rank = if degree as u32 * field.order().ilog2() > 3 { 2 } else { 4 };
    let mut motive = motive_with_a_pole(&field, max_rank, rng);
    match rng.random_range(0..10) {
        0 => motive = motive.direct_sum(&motive_with_a_pole(&field, 2, rng)).unwrap(),
        1 => motive = motive.direct_sum(&Motive::zeta(&field, field.order() - 1).unwrap()).unwrap(),
        2 => motive = random_motive(&field, rng),
        4 => motive = Motive::taelman(&common::cases::t_module(&field, rng)).unwrap(),
        3 => {
            motive = Motive::parse(
                &field,
                &format!("taelman(theta, {}, 1)", polynomial(&field, 2, rng).to_string_in("theta")),
            )
            .unwrap()
        }
        _ => {}
    }
    let place = if degree == 0 { Place::infinity(&field) } else { Place::finite(&prime(&field, degree, rng)) }.unwrap();
    let mut options = Options::new().threads(1).as_given(rng.random_bool(0.1) && !motive.to_string().contains('/'));
    if field.order() > 2 && rng.random_bool(0.1) {
        let factor = (rng.random_range(0..field.order()), rng.random_range(1..field.order() - 1).into());
        options = options.character(Character::new(&field, &[factor]).unwrap());
    }
    (motive, place, options)
}

/// A lower bound above the upper one would be an error of `special_value_with`.
#[test]
fn the_value_at_the_point_is_that_of_the_series() {
    let tally = Tally::new("values");
    seeds(300).for_each(|seed| {
        let mut rng = common::rng(seed);
        let (motive, place, options) = case_for_a_value(&mut rng);
        let precision = 2f64.powf(rng.random_range(0.0..7.0 - place.degree() as f64)) as usize;
        let expected = tally.run("series, auto", options.clone(), |options| {
            motive.lseries_with(&place, precision, options).unwrap().special_value()
        });
        let at_the_point = options.clone().method(Method::Recurrence);
        let engine = match seed % 16 {
            0 => at_the_point.clone().backend(*Backend::available().last().unwrap()),
            1 => at_the_point.clone().instruction_set(some_instruction_set(seed / 16)),
            _ => at_the_point.clone(),
        };
        let value = tally
            .run("value, recurrence", engine, |options| motive.special_value_with(&place, precision, options).unwrap());
        // The polynomial of an effective motive can prove an order whose value is zero at this precision.
        assert!(
            value.value().is_zero() || (value.order(), value.value()) == (expected.order(), expected.value()),
            "seed {seed}: {motive} at {place}, {options:?}: {value}, {expected}"
        );
        assert!(motive.is_effective() || value.order() == expected.order(), "seed {seed}");
        if seed % 4 == 0 {
            assert!(motive.order_lower_bound(&place, &options).unwrap() <= value.order(), "seed {seed}");
            // The quotient is no polynomial as it is written, so it takes the whole series.
            let point = polynomial(place.field(), rng.random_range(0..3), &mut rng).to_string();
            let of_series = motive.evaluate_expression(&place, &format!("({point})/1"), precision, &options);
            assert!(motive.evaluate_expression(&place, &point, precision, &at_the_point) == of_series, "seed {seed}");
        }
    });
    tally.require("value, recurrence", "recurrence");
}

/// The new basis is by P = [[1, g], [0, 1]] or its transpose, with g in F_q[θ][t]. The matrix becomes σ(P)·Φ·P⁻¹.
#[test]
fn a_change_of_basis_changes_no_proved_order() {
    seeds(300).for_each(|seed| {
        let mut rng = common::rng(seed);
        let field = common::field([2, 2, 3, 4][rng.random_range(0..4)]);
        let motive = Motive::random(&field, 2, 1, rng.random_range(1..=2), &mut rng).unwrap();
        let mut rows = [0, 1].map(|i| [0, 1].map(|j| motive.entry(i, j).unwrap()));
        let t_power = MatrixEntry::t(&field).pow(rng.random_range(0..2));
        let theta_power = rng.random_range(0..2);
        let g = |exponent| &t_power * MatrixEntry::theta(&field).pow(exponent);
        let i = rng.random_range(0..2);
        rows[i] = [0, 1].map(|j| &rows[i][j] + g(theta_power * field.order() as i64) * &rows[1 - i][j]);
        for row in &mut rows {
            row[1 - i] = &row[1 - i] - &row[i] * g(theta_power);
        }
        let twist = rng.random_range(1..=3);
        let place = random_place(&field, &mut rng);
        let [old, new] = [motive, Motive::from_rows(&rows).unwrap()].map(|motive| {
            motive.twist(twist).unwrap().special_value_with(&place, 24, &Options::new().threads(1)).unwrap()
        });
        assert_eq!((old.order(), old.value()), (new.order(), new.value()), "seed {seed}");
    });
}

/// The series are long enough for the transforms of both backends. A third of them have extreme digits only.
#[test]
fn determinants_of_long_series_agree() {
    let orders = [2, 3, 4, 5, 9, 23, 49, 101, 125, 251, 65521];
    let places = orders.map(|q| common::place(q, "inf"));
    seeds(300).for_each(|seed| {
        let mut rng = common::rng(seed);
        let place = &places[rng.random_range(0..places.len())];
        let q = place.field().order();
        let size = rng.random_range(2..=3);
        let precision = 2f64.powf(4.0 + 8.0 * rng.random::<f64>().powi(4)) as usize;
        let mut entries = Vec::new();
        for _ in 0..size * size {
            let extreme = rng.random_bool(1.0 / 3.0).then(|| q / 2 + rng.random_range(0..2).min(q - 2));
            let mut digits: Vec<_> =
                (0..precision).map(|_| extreme.unwrap_or_else(|| rng.random_range(0..q))).collect();
            digits[..rng.random_range(0..precision) * rng.random_range(0..2)].fill(0);
            entries.push(digits);
        }
        let determinant = |options: Options| {
            place.charpoly(size, precision, |i, j| &entries[i * size + j][..], &options.threads(1)).unwrap()
        };
        let expected = determinant(Options::new().instruction_set(some_instruction_set(seed)));
        let algorithm = [Algorithm::Hessenberg, Algorithm::Berkowitz][rng.random_range(0..2)];
        let backend = *Backend::available().last().unwrap();
        assert!(determinant(Options::new().backend(backend).algorithm(algorithm)) == expected, "seed {seed}");
    });
}

#[test]
fn a_motive_is_read_back_from_its_formula() {
    seeds(300).for_each(|seed| {
        let mut rng = common::rng(seed);
        let field = common::field(FIELDS[rng.random_range(0..FIELDS.len())]);
        let mut motive = motive_with_a_pole(&field, 2, &mut rng);
        match rng.random_range(0..8) {
            0 => motive = motive.direct_sum(&random_motive(&field, &mut rng)).unwrap(),
            1 => motive = motive.dual().unwrap(),
            2 => {
                let coefficient = polynomial(&field, rng.random_range(0..4), &mut rng).to_string_in("theta");
                motive = Motive::parse(&field, &format!("taelman(theta, {coefficient}, 1)")).unwrap();
            }
            _ => {}
        }
        assert_eq!(Motive::parse(&field, &motive.latex().to_string()).as_ref(), Ok(&motive), "seed {seed}");
    });
}
