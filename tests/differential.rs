//! Every backend, algorithm and route against each other and against the Euler product, on random cases.
//!
//! `TMOTIVE_CASES` and `TMOTIVE_SEED` make it a long run: see `docs/testing.md`.

mod common;

use common::cases::{matches_euler_product, random_motive, random_place};
use rand::RngExt;
use rayon::prelude::*;
use tmotive::charpoly::Algorithm;
use tmotive::{Backend, InstructionSet, Options, Route};

const FIELDS: [u64; 16] = [2, 2, 3, 3, 3, 4, 4, 5, 5, 7, 8, 9, 13, 16, 25, 27];

#[test]
fn backends_algorithms_and_the_euler_product_agree() {
    let setting = |name, default: u64| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let first = setting("TMOTIVE_SEED", 0);
    (first..first + setting("TMOTIVE_CASES", 300)).into_par_iter().for_each(|seed| {
        let mut rng = common::rng(seed);
        let field = common::field(FIELDS[rng.random_range(0..FIELDS.len())]);
        let motive = random_motive(&field, &mut rng);
        // The least of three, since a place of higher degree costs far more.
        let place = (0..3).map(|_| random_place(&field, &mut rng)).min_by_key(tmotive::Place::degree).unwrap();
        let huge = place.prime().is_some() && rng.random_bool(0.1);
        let motive = motive.twist(if huge { rng.random::<i128>() } else { 0 }).unwrap();
        let precision = 2f64.powf(rng.random_range(0.0..7.0)) as usize;
        let sets = InstructionSet::available();
        let options = Options::new().threads(1);
        let expected = motive.lseries_with(&place, precision, &options).unwrap();
        let other_set =
            options.clone().instruction_set(sets[seed as usize % sets.len()]).algorithm(Algorithm::Berkowitz);
        let flint = [Algorithm::Hessenberg, Algorithm::Berkowitz]
            .map(|algorithm| options.clone().backend(Backend::Flint).algorithm(algorithm));
        let [global, local] = [Route::Global, Route::Local].map(|route| options.clone().route(route));
        for options in [other_set, global, local]
            .iter()
            .chain(flint.iter().filter(|_| Backend::available().contains(&Backend::Flint)))
        {
            assert!(motive.lseries_with(&place, precision, options).unwrap() == expected, "seed {seed}: {options:?}");
        }
        let degree = 16u64.ilog(field.order()).max(1) as usize;
        assert!(huge || matches_euler_product(&motive, &expected, degree, &options), "seed {seed}: the Euler product");
    });
}
