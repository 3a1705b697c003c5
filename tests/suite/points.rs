//! The action, the exponential and the logarithms of t-modules on points, and the units of the closed form.

use crate::common::cases::{in_other_coordinates, polynomial, prime, random_place, t_module};
use crate::common::{field, motive, place, rng};
use rand::{Rng, RngExt};
use tmotive::charpoly::Matrix;
use tmotive::{ClassFormula, ErrorKind, Latex, Motive, Options, Place, Polynomial, RationalFunction, Series, TModule};

/// Half of them have an A_0 that is not triangular.
fn random_module(q: u64, rng: &mut impl Rng) -> TModule {
    let matrices = t_module(&field(q), rng);
    let matrices = if rng.random_bool(0.5) { in_other_coordinates(&matrices, rng) } else { matrices };
    Motive::taelman(&matrices).unwrap().t_module().unwrap()
}

fn random_point(module: &TModule, place: &Place, valuation: i64, precision: i64, rng: &mut impl Rng) -> Vec<Series> {
    let number = |_| {
        let codes: Vec<_> =
            (valuation..precision).map(|_| rng.random_range(0..place.residue_field().order())).collect();
        Series::new(place, valuation, &codes, precision).unwrap()
    };
    (0..module.dimension()).map(number).collect()
}

/// Σ matrices[i]·x^(i).
fn linear_sum<T: Clone + Into<RationalFunction>>(matrices: &[Vec<Vec<T>>], x: &[Series]) -> Vec<Series> {
    let precision = x.iter().map(Series::precision).max().unwrap();
    let mut sum = vec![Series::new(x[0].place(), 0, &[], precision).unwrap(); x.len()];
    let mut power = x.to_vec();
    for matrix in matrices {
        for (total, row) in sum.iter_mut().zip(matrix) {
            for (entry, y) in row.iter().zip(&power) {
                let entry = Series::expand(y.place(), entry.clone(), precision - y.valuation().min(0)).unwrap();
                *total = (&entry * y + total).unwrap();
            }
        }
        power = power.iter().map(|y| y.frobenius().unwrap().truncated(8 * precision.max(50))).collect();
    }
    sum
}

/// Whether the points agree, and are both known to this precision.
fn agree(a: &[Series], b: &[Series], precision: i64) -> bool {
    a.iter().zip(b).all(|(a, b)| a.agrees_with(b) && a.precision().min(b.precision()) >= precision)
}

#[test]
fn the_exponential_turns_a0_into_phi_and_undoes_the_logarithm() {
    for seed in 0..200 {
        let mut rng = rng(seed);
        let q = [2, 3, 4, 5][rng.random_range(0..4)];
        let module = random_module(q, &mut rng);
        let matrices = module.matrices().unwrap();
        let place = random_place(&field(q), &mut rng);
        let x = random_point(&module, &place, if place.prime().is_some() { 7 } else { 14 }, 90, &mut rng);
        let t = Polynomial::parse(&field(q), "t").unwrap();
        let exponential = module.exponential(&x, &Options::new()).unwrap();
        assert!(
            agree(&module.action(&t, &exponential, &Options::new()).unwrap(), &linear_sum(&matrices, &exponential), 60),
            "seed {seed}"
        );
        let left = module.exponential(&linear_sum(&matrices[..1], &x), &Options::new()).unwrap();
        assert!(agree(&left, &linear_sum(&matrices, &exponential), 60), "seed {seed}");
        assert!(agree(&module.logarithm(&exponential, &Options::new()).unwrap(), &x, 60), "seed {seed}");
    }
}

/// Near the edge of a disc, and at infinity outside it, digits are lost. Those that are given must be right.
#[test]
fn fewer_digits_of_a_point_give_fewer_digits_and_the_same() {
    let mut counts = [0; 3];
    for seed in 0..400 {
        let mut rng = rng(seed);
        let q = [2, 3][rng.random_range(0..2)];
        let module = random_module(q, &mut rng);
        let place = random_place(&field(q), &mut rng);
        let x = random_point(&module, &place, rng.random_range(0..4), 70, &mut rng);
        let rough: Vec<_> = x.iter().map(|x| x.clone().truncated(rng.random_range(2..25))).collect();
        for (count, map) in
            counts.iter_mut().zip([TModule::exponential, TModule::logarithm, TModule::extended_logarithm])
        {
            if let (Ok(fine), Ok(coarse)) = (map(&module, &x, &Options::new()), map(&module, &rough, &Options::new())) {
                assert!(agree(&fine, &coarse, i64::MIN), "seed {seed}");
                *count += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn the_values_are_the_sums_of_the_exact_coefficients() {
    for seed in 0..40 {
        let mut rng = rng(seed);
        let module = random_module(2, &mut rng);
        let x = random_point(&module, &random_place(&field(2), &mut rng), 16, 100, &mut rng);
        let exponential = linear_sum(&module.exponential_coefficients(6, &Options::new()).unwrap(), &x);
        assert!(agree(&module.exponential(&x, &Options::new()).unwrap(), &exponential, 80), "seed {seed}");
        let logarithm = linear_sum(&module.logarithm_coefficients(6, &Options::new()).unwrap(), &x);
        assert!(agree(&module.logarithm(&x, &Options::new()).unwrap(), &logarithm, 80), "seed {seed}");
    }
}

#[test]
fn the_extended_logarithm_turns_phi_into_a0_and_the_two_actions_agree() {
    let mut not_zero = 0;
    for seed in 0..100 {
        let mut rng = rng(seed);
        let q = [2, 3, 4, 5][rng.random_range(0..4)];
        let module = random_module(q, &mut rng);
        let place = Place::finite(&prime(&field(q), rng.random_range(1..=2), &mut rng)).unwrap();
        let exact: Vec<RationalFunction> =
            (0..module.dimension()).map(|_| polynomial(&field(q), 2, &mut rng).into()).collect();
        let expand = |x: &[RationalFunction]| -> Vec<_> {
            x.iter().map(|x| Series::expand(&place, x.clone(), 60).unwrap()).collect()
        };
        let a = polynomial(&field(q), 2, &mut rng);
        let image = expand(&module.exact_action(&a, &exact, &Options::new()).unwrap());
        assert!(agree(&module.action(&a, &expand(&exact), &Options::new()).unwrap(), &image, 60), "seed {seed}");

        let logarithm = module.extended_logarithm(&expand(&exact), &Options::new()).unwrap();
        let matrices = module.matrices().unwrap();
        let of_image = module.extended_logarithm(&linear_sum(&matrices, &expand(&exact)), &Options::new()).unwrap();
        assert!(agree(&of_image, &linear_sum(&matrices[..1], &logarithm), 25), "seed {seed}");
        not_zero += usize::from(!logarithm[0].is_zero());
        let small = random_point(&module, &place, 1, 60, &mut rng);
        assert!(
            agree(
                &module.extended_logarithm(&small, &Options::new()).unwrap(),
                &module.logarithm(&small, &Options::new()).unwrap(),
                25
            ),
            "seed {seed}"
        );
    }
    assert!(not_zero > 80);
}

/// Σ A_0^k·log P_k, from the public methods alone.
fn unit(module: &TModule, points: &[Vec<RationalFunction>], place: &Place) -> Vec<Series> {
    let a0 = &module.matrices().unwrap()[..1];
    let logarithms = points.iter().rev().map(|point| {
        let x: Vec<_> = point.iter().map(|x| Series::expand(place, x.clone(), 120).unwrap()).collect();
        if place.prime().is_some() {
            module.extended_logarithm(&x, &Options::new())
        } else {
            module.logarithm(&x, &Options::new())
        }
        .unwrap()
    });
    logarithms
        .reduce(|sum, lower| linear_sum(a0, &sum).iter().zip(&lower).map(|(a, b)| (a + b).unwrap()).collect())
        .unwrap()
}

/// With N = 0 the regulator is the plain determinant of the units.
#[test]
fn the_points_of_the_closed_form_give_the_regulator() {
    for (q, text) in [
        (2, "drinfeld(theta, theta^4 + theta^2 + theta, theta^4 + theta)"),
        (3, "over(y^2 = theta^7 + theta^5 + 1, carlitz)"),
        (5, "over(y^3 + theta*y + 1, drinfeld(theta, y*theta^4))"),
        (3, "taelman(theta, [[theta^5, 1], [theta, theta^7]])"),
    ] {
        let module = TModule::parse(&field(q), text).unwrap();
        for at in ["inf", "t + 1"].map(|name| place(q, name)) {
            let formula = module.closed_form(&at, 30, &Options::new()).unwrap();
            let rows = formula.units().unwrap().iter().map(|points| unit(&module, points, &at)).collect();
            let constant = Matrix::from_rows(rows).unwrap().charpoly(&Options::new()).unwrap()[0].clone();
            let determinant = if module.dimension().is_multiple_of(2) { constant } else { -&constant };
            assert_eq!(&determinant.truncated(30), formula.regulator(), "{text} at {at}");
            assert_eq!(
                serde_json::from_str::<ClassFormula>(&serde_json::to_string(&formula).unwrap()).unwrap(),
                formula
            );
        }
    }
}

#[test]
fn the_exponential_of_a_unit_is_integral() {
    let mut checked = 0;
    for seed in 0..60 {
        let module = random_module(3, &mut rng(seed));
        let infinity = place(3, "inf");
        for points in module.closed_form(&infinity, 5, &Options::new()).unwrap().units().unwrap() {
            // The point of a long unit has too high a degree.
            if points.len() <= 2 {
                let point = module.exponential(&unit(&module, points, &infinity), &Options::new()).unwrap();
                assert!(point.iter().all(|x| (1..60).all(|n| x.digit(n).unwrap().degree().is_none())), "seed {seed}");
                checked += 1;
            }
        }
    }
    assert!(checked > 50, "{checked}");
}

/// The closed form is an error unless both sides agree.
#[test]
fn a_large_field_rank_or_place_and_a_field_over_a_field_have_a_closed_form_too() {
    for (q, text, name) in [
        ((1 << 61) - 1, "carlitz^2", "t + 1"),
        ((1 << 61) - 1, "over(y^2 + 1, drinfeld(theta, y, theta^2))", "t^2 + 1"),
        (3, "drinfeld(theta + theta^2*tau + tau^20)", "t"),
        (2, "taelman([[theta, theta], [0, theta]], [[theta^3, 1], [1, theta^2 + 1]])", "t^127 + t + 1"),
        // The integers of these two fields make an order that is not maximal.
        (3, "over(cyclotomic(t), over(cyclotomic(t^2), carlitz))", "t + 1"),
        (3, "carlitz^3", "t^41 + 2*t + 1"),
    ] {
        for at in ["inf", name].map(|name| place(q, name)) {
            let formula = TModule::parse(&field(q), text).unwrap().closed_form(&at, 6, &Options::new()).unwrap();
            assert!(q == 2 || text.contains("cyclotomic") || !formula.regulator().is_zero(), "{text} at {at}");
        }
    }
}

/// For n ≤ q, Anderson and Thakur's point is the last basis vector, and ζ(n) is the last coordinate of its logarithm.
#[test]
fn the_units_of_a_power_of_carlitz_give_zeta() {
    for (q, n) in [(3, 1), (3, 2), (3, 3), (5, 4)] {
        let module = TModule::parse(&field(q), &format!("carlitz^{n}")).unwrap();
        let infinity = place(q, "inf");
        let formula = module.closed_form(&infinity, 60, &Options::new()).unwrap();
        assert_eq!(formula.value(), motive(q, &format!("zeta({n})")).special_value(&infinity, 60).unwrap().value());
        let last = unit(&module, &formula.units().unwrap()[n - 1], &infinity).pop().unwrap();
        assert_eq!(&last.truncated(60), formula.value(), "{module}");
    }
}

#[test]
fn a_module_reads_back_from_its_text_and_its_matrices() {
    for text in [
        "carlitz",
        "carlitz^3",
        "drinfeld(theta, 0, theta^2)",
        "taelman(theta, 0)",
        "over(y^2 + theta, drinfeld(theta, y))",
    ] {
        let module = TModule::parse(&field(3), text).unwrap();
        assert_eq!(serde_json::from_str::<TModule>(&serde_json::to_string(&module).unwrap()).unwrap(), module);
        assert!(
            text == "carlitz^3" || TModule::parse(&field(3), &module.latex().to_string()).unwrap() == module,
            "{text}"
        );
        let at = place(3, "t");
        let of_matrices = Motive::taelman(&module.matrices().unwrap()).unwrap().lseries(&at, 20).unwrap();
        assert_eq!(
            module.taelman_series().unwrap().lseries(&at, 20).unwrap().coefficients(),
            of_matrices.coefficients()
        );
        assert_eq!(
            module.closed_form(&at, 20, &Options::new()).unwrap().value(),
            &of_matrices.evaluate(&Series::parse(&at, "1", 20).unwrap()).unwrap()
        );
    }
}

#[test]
fn what_is_no_module_or_no_point_of_it_is_refused() {
    for (text, cause) in [
        ("drinfeld(theta, 1/theta)", "integral"),
        ("over(y^2 - theta, drinfeld(theta, 1/y))", "integral"),
        ("over(y^2 - theta, drinfeld(theta, 1/theta))", "integral"),
        ("over(y^2 - theta, [[y]])", "no Drinfeld module or t-module"),
        ("over(y^2 - theta, carlitz)^2", "no Drinfeld module or t-module"),
        ("carlitz^0", "no Drinfeld module or t-module"),
        ("carlitz^5000", "limit"),
    ] {
        assert!(TModule::parse(&field(3), text).unwrap_err().to_string().contains(cause), "{text}");
    }
    let module = TModule::parse(&field(3), "carlitz^2").unwrap();
    let point = |name, texts: &[&str]| -> Vec<_> {
        texts.iter().map(|text| Series::parse(&place(3, name), text, 20).unwrap()).collect()
    };
    for (result, cause) in [
        (module.exponential(&[], &Options::new()), "0 coordinates"),
        (module.logarithm(&[point("t", &["t"]), point("inf", &["1"])].concat(), &Options::new()), "different places"),
        (module.logarithm(&point("inf", &["t^2", "0"]), &Options::new()), "disc of valuation -1 or more"),
        (module.exponential(&point("t", &["1", "t"]), &Options::new()), "disc"),
        (module.extended_logarithm(&point("inf", &["1", "1"]), &Options::new()), "finite place"),
        (module.extended_logarithm(&point("t", &["1/t", "1"]), &Options::new()), "without a pole"),
    ] {
        assert!(result.as_ref().unwrap_err().to_string().contains(cause), "{result:?}");
    }
    let options = Options::new();
    let large = |text| TModule::parse(&field(3), text).unwrap();
    let one = RationalFunction::parse(&field(3), "t").unwrap();
    for error in [
        large("taelman(theta, [[theta^30000, 0], [0, theta^30000]])")
            .class_formula(&place(3, "t"), 5, &options)
            .unwrap_err(),
        large("drinfeld(theta, theta^30000)").closed_form(&place(3, "inf"), 5, &options).unwrap_err(),
        large("drinfeld(theta + theta^5*tau + tau^20)").closed_form(&place(3, "inf"), 5, &options).unwrap_err(),
        module.exponential_coefficients(15, &Options::new()).unwrap_err(),
        module
            .exact_action(&Polynomial::parse(&field(3), "t^100").unwrap(), &[one.clone(), one], &Options::new())
            .unwrap_err(),
    ] {
        assert_eq!(error.kind(), ErrorKind::TooLarge, "{error}");
    }
    assert!(
        motive(3, "carlitz^2").class_formula_with_unit(5, &options).unwrap_err().to_string().contains("closed form")
    );
}
