//! The cases in `tests/vectors`, through the library, on every backend and instruction set.

use crate::common;
use serde_json::Value;
use sha2::{Digest, Sha256};
use tmotive::charpoly::Algorithm;
use tmotive::{FiniteField, Motive, Options, Place, Polynomial, Route};

/// `Value` would round an integer past 64 bits, so those of an array become strings.
fn quoted_long_numbers(text: &str) -> String {
    let mut quoted = String::new();
    let mut copied = 0;
    let mut start = 0;
    for (end, byte) in text.bytes().enumerate() {
        if matches!(byte, b'[' | b',' | b']') {
            if end - start > 18 && text[start..end].bytes().all(|byte| byte.is_ascii_digit()) {
                quoted += &format!("{}\"{}\"", &text[copied..start], &text[start..end]);
                copied = end;
            }
            start = end + 1;
        }
    }
    quoted + &text[copied..]
}

fn run(case: &Value, options: &Options) -> Value {
    let flags: Vec<_> = case["options"].as_array().unwrap().iter().map(|flag| flag.as_str().unwrap()).collect();
    let after = |name| flags.iter().position(|flag| *flag == name).map(|i| flags[i + 1]);
    let q = case["q"].to_string().replace('"', "");
    let variables = after("--variables").unwrap_or("").parse().unwrap();
    let field = FiniteField::parse_with(&q, after("--modulus"), &variables).unwrap();
    let coefficients =
        after("--extension").map_or(field.clone(), |text| field.parse_extension(text, &variables).unwrap());
    let place = Place::parse_with(&coefficients, after("--place").unwrap_or("inf"), &variables).unwrap();
    let precision = after("--prec").map_or(20, |n| n.parse().unwrap());
    let character = after("--character").map(|text| tmotive::Character::parse(&coefficients, text).unwrap());
    let options =
        &character.into_iter().fold(options.clone().as_given(flags.contains(&"--as-given")), Options::character);
    fn to_value(result: impl serde::Serialize) -> serde_json::Result<Value> {
        serde_json::from_str(&quoted_long_numbers(&serde_json::to_string(&result)?))
    }
    let text = case["motive"].as_str().unwrap();
    if case["command"] == "multizeta" {
        let index: Vec<_> = text.split(',').map(|s| s.parse().unwrap()).collect();
        return to_value(tmotive::Series::multizeta(&place, &index, precision, options).unwrap()).unwrap();
    }
    let motive = Motive::parse_with(&field, text, &variables).unwrap();
    match case["command"].as_str().unwrap() {
        "lseries" if flags.contains(&"--exact") => to_value(motive.lpolynomial_with(&place, options).unwrap()),
        "lseries" => to_value(motive.lseries_with(&place, precision, options).unwrap()),
        "newton" => to_value(motive.lseries_with(&place, precision, options).unwrap().newton_polygon()),
        "zeros" => {
            to_value(motive.zeros(&place, precision, after("--count").unwrap().parse().unwrap(), options).unwrap())
        }
        "class-formula" if flags.contains(&"--unit") => {
            to_value(motive.class_formula_with_unit(precision, options).unwrap())
        }
        "pellarin" => {
            to_value(motive.pellarin(&place, precision, after("--count").unwrap().parse().unwrap(), options).unwrap())
        }
        "class-formula" => {
            let module = motive.t_module().unwrap();
            let formula = module.class_formula(&place, precision, options).unwrap();
            let closed = module.closed_form(&place, precision, options).unwrap();
            assert!(closed.value() == formula.value() && closed.regulator() == formula.regulator());
            to_value(formula)
        }
        "value" => to_value(motive.special_value_with(&place, precision, options).unwrap()),
        "model" => to_value(motive.maximal_model().unwrap()),
        _ => to_value(
            motive
                .local_factor(&Polynomial::parse_with(&field, after("--prime").unwrap(), &variables).unwrap())
                .unwrap(),
        ),
    }
    .unwrap()
}

fn check(file: &str, engines: &[Options]) {
    check_some(file, engines, |_| true);
}

fn check_some(file: &str, engines: &[Options], is_wanted: fn(&Value) -> bool) {
    let text = std::fs::read_to_string(format!("{}/tests/vectors/{file}.jsonl", env!("CARGO_MANIFEST_DIR"))).unwrap();
    assert!(text.lines().count() >= 3);
    for (options, (line, case)) in
        engines.iter().flat_map(|options| (1..).zip(text.lines()).map(move |case| (options, case)))
    {
        let case: Value = serde_json::from_str(&quoted_long_numbers(case)).unwrap();
        if !is_wanted(&case) {
            continue;
        }
        let result = run(&case, options);
        let coefficients = || result["coefficients"].as_array().unwrap().iter();
        for (key, expected) in case["expect"].as_object().unwrap() {
            let observed = match key.as_str() {
                "valuations" => coefficients().map(|a| a["valuation"].clone()).collect(),
                "value_valuation" => result["value"]["valuation"].clone(),
                "sha256" => {
                    let pairs: Vec<_> = coefficients().map(|a| [&a["valuation"], &a["digits"]]).collect();
                    let digest = Sha256::digest(serde_json::to_vec(&pairs).unwrap());
                    digest.iter().map(|byte| format!("{byte:02x}")).collect::<String>().into()
                }
                _ => result[key].clone(),
            };
            assert!(observed == *expected, "{file}.jsonl:{line}: `{key}` differs with {options:?}");
        }
    }
}

macro_rules! files {
    ($($name:ident),+) => {$(
        #[test]
        fn $name() {
            check(&stringify!($name).replace('_', "-"), &common::engines_and_methods());
        }
    )+};
}

files!(
    as_given,
    bad,
    characters,
    classes,
    constructions,
    edges,
    effective,
    fields,
    good,
    multizeta,
    orders,
    pellarin,
    published,
    regulators,
    taelman,
    units,
    zeros
);

/// The matrix is slow or past its limits where q or the twist is huge, so those cases run with the default method alone.
#[test]
fn outside() {
    check_some("outside", &common::engines_and_methods(), |case| !is_huge(case));
    check_some("outside", &[Options::new()], is_huge);
}

fn is_huge(case: &Value) -> bool {
    let numbers = case["motive"].as_str().unwrap().split(|c: char| !c.is_ascii_digit());
    case["q"].as_u64().is_none_or(|q| q > 1 << 16) || numbers.into_iter().any(|number| number.len() == 4)
}

/// The recurrence is slow on the wide ones, so it runs on one engine.
#[test]
fn workloads() {
    let engines =
        common::engines().into_iter().flat_map(|options| [options.clone().algorithm(Algorithm::Hessenberg), options]);
    check("workloads", &engines.chain([Options::new().method(tmotive::Method::Recurrence)]).collect::<Vec<_>>());
}

#[test]
fn good_with_berkowitz() {
    check(
        "good",
        &common::engines().into_iter().map(|options| options.algorithm(Algorithm::Berkowitz)).collect::<Vec<_>>(),
    );
}

#[test]
fn bad_on_each_route() {
    check("bad", &[Options::new().route(Route::Local), Options::new().route(Route::Global)]);
}

#[test]
fn large() {
    check("large", &[common::native_engines(), vec![Options::new()]].concat());
    check("outside-large", &[Options::new()]);
}
