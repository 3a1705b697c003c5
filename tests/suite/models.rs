//! Seeded properties of maximal models, local factors and constructions.

use crate::common;
use crate::common::cases::{matches_euler_product, polynomial, prime, random_motive, random_place};
use crate::common::{field, motive, rng};
use chacha20::ChaCha8Rng;
use rand::RngExt;
use tmotive::axioms::check_field;
use tmotive::{ExtensionField, FiniteField, Motive, Options, Place, Route};

/// Matrices of expressions, which the parser multiplies out.
type Text = Vec<Vec<String>>;

fn from_fn(n: usize, mut entry: impl FnMut(usize, usize) -> String) -> Text {
    (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect()
}

fn product(a: &Text, b: &Text) -> Text {
    from_fn(a.len(), |i, j| {
        (0..a.len()).map(|k| format!("({})*({})", a[i][k], b[k][j])).collect::<Vec<_>>().join(" + ")
    })
}

fn frobenius(a: &Text, q: u64) -> Text {
    from_fn(a.len(), |i, j| a[i][j].replace("theta", &format!("(theta^{q})")))
}

fn parse(field: &FiniteField, a: &Text) -> Motive {
    motive(field.order(), &format!("{a:?}").replace('"', ""))
}

/// The matrix of τ, from the printed sum of twisted blocks.
fn entries(motive: &Motive) -> Text {
    let (text, mut rows) = (motive.to_string(), Vec::new());
    for block in text.split("[[").skip(1) {
        let (matrix, after) = block.split_once("]]").unwrap();
        let twist = after.strip_prefix(", ").map_or("0", |rest| rest.split(')').next().unwrap());
        let offset = rows.len();
        for row in matrix.split("], [") {
            let mut cells = vec!["0".to_owned(); motive.rank()];
            cells[offset..]
                .iter_mut()
                .zip(row.split(", "))
                .for_each(|(cell, x)| *cell = format!("({x})/(t - theta)^({twist})"));
            rows.push(cells);
        }
    }
    rows
}

/// A scaling by a fraction in θ, between two transvections over F_q[t, θ].
fn change_basis(field: &FiniteField, motive: &Motive, rng: &mut ChaCha8Rng) -> Motive {
    let n = motive.rank();
    (0..3).fold(motive.clone(), |motive, step| {
        let (i, other) = (rng.random_range(0..n), rng.random_range(1..n.max(2)));
        let [f, g] = [(); 2].map(|()| {
            polynomial(field, rng.random_range(0..3 - usize::from(field.order() > 3)), rng).to_string_in("theta")
        });
        let (j, there, back) = match step {
            0 | 2 if n > 1 => ((i + other) % n, format!("{f} + t"), format!("-({f} + t)")),
            _ => (i, format!("({f})/({g})"), format!("({g})/({f})")),
        };
        let elementary = |entry: &String| {
            from_fn(n, |a, b| if (a, b) == (i, j) { entry.clone() } else { u8::from(a == b).to_string() })
        };
        parse(
            field,
            &product(&product(&frobenius(&elementary(&there), field.order()), &entries(&motive)), &elementary(&back)),
        )
    })
}

fn cases(seed: u64, count: usize, mut check: impl FnMut(&FiniteField, Motive, &mut ChaCha8Rng)) {
    let mut rng = rng(seed);
    [2, 3, 4, 5]
        .map(field)
        .iter()
        .cycle()
        .take(count)
        .for_each(|field| check(field, random_motive(field, &mut rng), &mut rng));
}

#[test]
fn a_change_of_basis_changes_nothing_on_either_route() {
    cases(1, 60, |field, motive, rng| {
        let (changed, place) = (change_basis(field, &motive, rng), random_place(field, rng));
        for route in [Route::Cheaper, Route::Global, Route::Local] {
            assert_eq!(
                changed.lseries_with(&place, 12, &Options::new().route(route)),
                motive.lseries(&place, 12),
                "{changed} at {place}"
            );
        }
        assert_eq!(changed.discriminant(), motive.discriminant());
        let bad = motive.bad_places().unwrap();
        for prime in bad.iter().cloned().chain([1, 1, 2].map(|degree| prime(field, degree, rng))) {
            let factor = changed.twist(0).unwrap().local_factor(&prime).unwrap();
            assert_eq!(factor, motive.local_factor(&prime).unwrap());
            assert_eq!(changed.has_good_reduction(&prime).unwrap(), !bad.contains(factor.prime()));
        }
    });
}

#[test]
fn the_printed_model_reads_back_is_related_by_its_basis_and_is_maximal() {
    cases(2, 60, |field, original, rng| {
        let input = change_basis(field, &original, rng);
        let json = serde_json::to_value(input.maximal_model().unwrap()).unwrap();
        let (model, basis): (_, Text) = (
            motive(field.order(), json["motive"].as_str().unwrap()),
            serde_json::from_value(json["basis"].clone()).unwrap(),
        );
        let (left, right) =
            (product(&entries(&model), &basis), product(&frobenius(&basis, field.order()), &entries(&input)));
        assert_eq!(parse(field, &left), parse(field, &right));
        assert_eq!(*model.maximal_model().unwrap().motive(), model);
        let place = random_place(field, rng);
        assert_eq!(model.lseries_with(&place, 8, &Options::new().as_given(true)), original.lseries(&place, 8));
    });
}

#[test]
fn the_series_of_a_sum_is_that_of_its_one_matrix() {
    cases(3, 32, |field, first, rng| {
        let (sum, place) = (first.direct_sum(&random_motive(field, rng)).unwrap(), random_place(field, rng));
        let series = sum.lseries(&place, 15).unwrap();
        assert!(matches_euler_product(&sum, &series, 2, &Options::new()));
        // Constant transvections into the first row join the blocks.
        let mix = |sign: &str| {
            from_fn(sum.rank(), |i, j| {
                if i == j {
                    "1".into()
                } else if i == 0 {
                    format!("{sign}1")
                } else {
                    "0".into()
                }
            })
        };
        assert_eq!(
            parse(field, &product(&product(&mix(""), &entries(&sum)), &mix("-"))).lseries(&place, 15).unwrap(),
            series
        );
    });
}

#[test]
fn constructions_satisfy_their_identities() {
    cases(4, 40, |field, m, rng| {
        assert_eq!(m.dual().unwrap().dual().unwrap(), m);
        assert_eq!((m.symmetric_power(1).unwrap(), m.exterior_power(1).unwrap()), (m.clone(), m.clone()));
        assert_eq!(m.determinant().unwrap().dual(), m.dual().unwrap().determinant());
        if m.rank() > 1 && field.order() % 2 == 1 {
            let (parts, prime) = (
                m.symmetric_power(2).unwrap().direct_sum(&m.exterior_power(2).unwrap()).unwrap(),
                prime(field, 2, rng),
            );
            assert_eq!(m.tensor_power(2).unwrap().local_factor(&prime), parts.local_factor(&prime));
        }
    });
    assert_eq!(motive(3, "sym(unit + carlitz^(10^30), 2)"), motive(3, "unit + carlitz^(10^30) + carlitz^(2*10^30)"));
}

#[test]
fn local_factors_of_high_degree_have_the_known_form() {
    let mut rng = rng(5);
    for (q, degree) in [(2, 127), (3, 70), (4, 33)] {
        let prime = prime(&field(q), degree, &mut rng);
        check_field(&ExtensionField::new(&prime).unwrap(), &mut rng);
        let module = motive(q, "drinfeld(theta, theta^2 + 1, 1)");
        let (factor, top) =
            (module.local_factor(&prime).unwrap(), module.determinant().unwrap().local_factor(&prime).unwrap());
        // Hasse's bound, and the determinant of Frobenius.
        assert!(factor.coefficients()[1].numerator().degree() <= Some(degree / 2));
        assert_eq!(
            motive(q, "carlitz").local_factor(&prime).unwrap().coefficients()[1].numerator().factor().unwrap(),
            [(factor.prime().clone(), 1)]
        );
        assert_eq!(
            tmotive::Polynomial::parse(&field(q), &format!("-({})", top.coefficients()[1])).unwrap(),
            *factor.coefficients()[2].numerator()
        );
    }
}

/// In each of these, modulo u^precision, the first model's series times its local factors ends before the L-series.
#[test]
fn the_local_route_keeps_the_terms_past_the_end_of_its_dividend() {
    let cases = [
        (2, "t", 2, "twist([[(t+theta)/theta, t+theta], [(t+theta^2)/theta^2, (t+1)/theta]], -4)"),
        (3, "inf", 10, "twist([[2*theta+1, (theta+2)*t+2*theta^2+1], [2*theta^2+1, (2*theta+1)*t+2*theta+1]], 9)"),
        (
            2,
            "inf",
            4,
            "twist([[t/theta, t, theta+1], [(t+theta+1)/theta, t+theta+1, (theta+1)/theta], \
             [(theta+1)/theta, (theta+1)*t/theta, (theta^2+1)/theta]], 1)",
        ),
    ];
    for (q, place, precision, motive) in cases {
        let (motive, place) = (Motive::parse(&field(q), motive).unwrap(), Place::parse(&field(q), place).unwrap());
        let by = |route| motive.lseries_with(&place, precision, &Options::new().route(route)).unwrap();
        let local = by(Route::Local);
        assert_eq!(local, by(Route::Global), "{motive}");
        assert!(matches_euler_product(&motive, &local, local.coefficients().len(), &Options::new()));
    }
}

#[test]
fn the_dual_of_a_drinfeld_module_of_high_rank_is_as_sparse_as_the_module() {
    for leading in ["1", "theta^2 + 1"] {
        let module = motive(3, &format!("drinfeld(theta, {}{leading})", "theta^2 + theta, ".repeat(75)));
        let dual = module.dual().unwrap();
        assert_eq!(dual.determinant(), module.determinant().unwrap().dual());
        let series = dual.lseries_with(&common::place(3, "inf"), 5, &Options::new().as_given(true)).unwrap();
        assert!(matches_euler_product(&dual, &series, 1, &Options::new().as_given(true)));
    }
}
