//! What the test programs share. Each uses a part of it.
#![allow(dead_code)]

pub mod cases;
pub mod tally;

use chacha20::ChaCha8Rng;
use rand::SeedableRng;
use rayon::prelude::*;
use tmotive::charpoly::Algorithm;
use tmotive::{Backend, FiniteField, InstructionSet, Method, Motive, Options, Place};

pub fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// So many seeds from 0 on, unless `TMOTIVE_CASES` and `TMOTIVE_SEED` name others.
pub fn seeds(count: u64) -> impl ParallelIterator<Item = u64> {
    let setting = |name, default: u64| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let first = setting("TMOTIVE_SEED", 0);
    (first..first + setting("TMOTIVE_CASES", count)).into_par_iter()
}

pub fn field(q: u64) -> FiniteField {
    FiniteField::new(q).unwrap()
}

/// The extension by the first irreducible polynomial of this degree.
pub fn extension(q: u64, degree: u32) -> FiniteField {
    let modulus = |index: u64| (0..degree).map(|i| index / q.pow(i) % q).chain([1]).collect::<Vec<_>>();
    (0..).find_map(|index| field(q).extension(&modulus(index)).ok()).unwrap()
}

/// One field for each representation of codes, each width of slot, and each shape of embedding.
pub fn fields() -> Vec<FiniteField> {
    let mut fields = [2, 3, 4, 5, 7, 8, 9, 16, 25, 27, 49, 81, 101, 243, 256, 257, 729, 32771, 63001, 65521, 65536]
        .map(field)
        .to_vec();
    fields.push(FiniteField::with_modulus(9, &[1, 0, 1]).unwrap());
    let towers = [(9, 2), (4, 3), (2, 20), (2, 62), (3, 13), (3, 39), (25, 4), (65521, 3), (1009, 6), (65536, 3)];
    fields.extend(towers.map(|(q, degree)| extension(q, degree)));
    fields
}

/// The native backend on every instruction set, or on that of `TMOTIVE_INSTRUCTION_SET` alone.
pub fn native_engines() -> Vec<Options> {
    let sets = match std::env::var("TMOTIVE_INSTRUCTION_SET") {
        Ok(name) => vec![name.parse().unwrap()],
        Err(_) => InstructionSet::available().to_vec(),
    };
    sets.into_iter().map(|set| Options::new().instruction_set(set)).collect()
}

/// Those, and the other backends.
pub fn engines() -> Vec<Options> {
    let others = Backend::available()[1..].iter().map(|&backend| Options::new().backend(backend));
    native_engines().into_iter().chain(others).collect()
}

/// Each engine with each method, and the default.
pub fn engines_and_methods() -> Vec<Options> {
    let mut all = vec![Options::new()];
    for options in engines() {
        all.push(options.clone().algorithm(Algorithm::Hessenberg));
        all.push(options.method(Method::Recurrence));
    }
    all
}

pub fn motive(q: u64, text: &str) -> Motive {
    Motive::parse(&field(q), text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

pub fn place(q: u64, text: &str) -> Place {
    Place::parse(&field(q), text).unwrap()
}

pub const PAPER_EXAMPLE: &str = "[[theta+1, t+1], [t*theta+theta, t^2+theta]]";
