//! Motives over function fields.

use crate::common::cases::{equation, in_theta, matches_euler_product, random_place};
use crate::common::{field, motive, place, rng};
use rand::RngExt;
use tmotive::{ErrorKind, Field, Latex, Motive, Options, Polynomial, TModule};

/// The coefficient of T in the zeta function at 0 is the number of points, which is counted here for smooth curves.
#[test]
fn the_zeta_function_counts_the_points_of_the_curve() {
    for (q, f) in [(5, [1, 1, 0, 1]), (7, [3, 0, 0, 1]), (11, [0, 1, 0, 1]), (101, [5, 7, 0, 1])] {
        let k = field(q);
        let right = |x: u64| f.iter().rev().fold(0, |sum, c| k.add(&k.mul(&sum, &x), c));
        let points = (0..q * q).filter(|n| k.mul(&(n / q), &(n / q)) == right(n % q)).count() as u64;
        let cubic = Polynomial::new(&k, &f).unwrap().to_string_in("theta");
        let zeta = motive(q, &format!("over(y^2 = {cubic}, unit)")).lpolynomial(&place(q, "inf")).unwrap();
        assert_eq!(zeta.coefficients().get(1).map_or(&[0][..], Polynomial::coefficients), [points % q], "{q}");
    }
}

/// Over (y − a)·(y − b), a motive is the sum of its values at y = a and at y = b. So each construction over a field is compared with
/// that over F_q(θ).
#[test]
fn every_construction_commutes_with_a_value_of_y() {
    let forms = [
        "M",
        "dual(M)",
        "twist(M, 2)",
        "M + zeta(1)",
        "carlitz + M + D",
        "M * D",
        "M * [[y]]^-2",
        "D^2",
        "sym(M, 2)",
        "det(M)",
        "M^0",
        "carlitz + zeta(2)",
        "wedge(M + D, 2)",
        "wedge(dual(M) + [[1/y]], 3)",
        "dual(D)",
        "dual(M * D + [[y]])",
        "dual([[(t - theta)*y, 0], [1, y]])",
        "drinfeld(theta + y^2*tau + y*tau^2)",
        "[[(t - theta)^-1*y]]^5",
        "over(y^2 + y + theta, zeta(1)) * [[theta]]",
    ];
    for (seed, form) in forms.iter().cycle().take(3 * forms.len()).enumerate() {
        let mut rng = rng(seed as u64);
        let q = [2, 3, 4][seed / forms.len()];
        let a = in_theta(&field(q), 1, &mut rng);
        let b = format!("({a} + theta^2)");
        let text = form.replace('M', "[[y + t, y], [y + theta, y]]").replace('D', "drinfeld(theta, 1/y, y)");
        let at = |value: &str| {
            if text.starts_with("over") {
                text.clone()
            } else {
                text.replace('y', value).replace(&format!("s{value}m"), "sym")
            }
        };
        let over = motive(q, &format!("over((y - {a})*(y - {b}), {text})"));
        let sum = motive(q, &format!("({}) + ({})", at(&a), at(&b)));
        let at = random_place(&field(q), &mut rng);
        assert_eq!(
            over.lseries(&at, 12).unwrap().coefficients(),
            sum.lseries(&at, 12).unwrap().coefficients(),
            "{form} over F_{q}"
        );
        assert_eq!(over.discriminant(), sum.discriminant(), "{form} over F_{q}");
        for text in [over.to_string(), over.latex().to_string()] {
            assert_eq!(motive(q, &text), over, "{form} over F_{q}");
        }
    }
}

#[test]
fn another_generator_changes_nothing_and_a_restriction_takes_part_in_constructions() {
    for seed in 0..60 {
        let mut rng = rng(seed);
        let q = [2, 3, 4, 5][rng.random_range(0..4)];
        let f = equation(&field(q), false, &mut rng);
        let text =
            format!("over({f}, twist([[y^2 + {}, 1], [(t - theta)*theta, 0]], 1))", in_theta(&field(q), 2, &mut rng));
        let [a, b] = [1, 2].map(|degree| in_theta(&field(q), degree, &mut rng));
        let [first, second] = [text.clone(), text.replace('y', &format!("(y/{a} + {b})"))].map(|text| motive(q, &text));
        let at = random_place(&field(q), &mut rng);
        let series = first.lseries(&at, 10).unwrap();
        assert_eq!(series.coefficients(), second.lseries(&at, 10).unwrap().coefficients(), "seed {seed}");
        assert!(
            first.discriminant() == second.discriminant() && matches_euler_product(&first, &series, 2, &Options::new())
        );
        assert_eq!(motive(q, &first.to_string()), first, "seed {seed}");
        assert_eq!(from_its_entries(&first).discriminant(), first.discriminant(), "seed {seed}");
        let of_base = motive(q, &format!("over({f}, dual(drinfeld(theta, {a}, {a}*{b})))"));
        assert_eq!(from_its_entries(&of_base).discriminant(), of_base.discriminant(), "seed {seed}");

        let [outside, inside] =
            [format!("dual(over({f}, carlitz^2))"), format!("over({f}, zeta(2))")].map(|text| motive(q, &text));
        assert_eq!(outside.lseries(&at, 10).unwrap().coefficients(), inside.lseries(&at, 10).unwrap().coefficients());
    }
}

/// The same matrix. It knows nothing of a function field, and so looks for a larger model at every prime.
fn from_its_entries(motive: &Motive) -> Motive {
    let rows: Vec<Vec<_>> = (0..motive.rank()).map(|i| (0..).map_while(|j| motive.entry(i, j)).collect()).collect();
    Motive::from_rows(&rows).unwrap()
}

#[test]
fn the_restriction_of_the_unit_is_maximal_also_where_the_curve_is_singular() {
    for seed in 0..300 {
        let mut rng = rng(seed);
        let q = [2, 2, 3, 4][rng.random_range(0..4)];
        let unit = motive(q, &format!("over({}, unit)", equation(&field(q), false, &mut rng)));
        assert!(from_its_entries(&unit).is_maximal_as_given(&Options::new()).unwrap(), "seed {seed}: {unit}");
    }
    // The only singular point is at y = ∞.
    assert_eq!(
        motive(2, "over(theta^2*y^3 + theta*y^2 + y + 1, unit)").discriminant(),
        motive(2, "over(y^3 + y^2 + theta*y + theta^2, unit)").discriminant()
    );
}

#[test]
fn as_given_is_over_the_ring_of_integers() {
    let infinity = place(3, "inf");
    let dual = motive(3, "over(y^2 = theta^5 + theta^2, dual(drinfeld(theta, theta*y^2)))");
    let taelman = motive(3, "over(y^2 = theta^3 + 1, taelman(theta, theta^3*y^2))").lseries(&infinity, 20).unwrap();
    assert_eq!(
        dual.lseries_with(&infinity, 20, &Options::new().as_given(true)).unwrap().coefficients(),
        taelman.coefficients()
    );
    assert!(dual.differs_from_taelman(&infinity, &Options::new()).unwrap());
    let with_y = motive(3, "over(y^2 = theta^3 + 1, dual(drinfeld(theta, theta^2*y)))");
    assert!(with_y.differs_from_taelman(&infinity, &Options::new()).unwrap());
}

#[test]
fn the_integral_basis_is_found_and_reduced() {
    let basis = |q, text: &str| -> Vec<Vec<String>> {
        let basis = TModule::parse(&field(q), &format!("over({text}, carlitz)")).unwrap().integral_basis().unwrap();
        basis.iter().map(|b| b.iter().map(ToString::to_string).collect()).collect()
    };
    assert_eq!(basis(3, "y^2 = theta^3"), [vec!["1"], vec!["0", "1/t"]]);
    assert_eq!(basis(3, "theta*y^2 = 1"), [vec!["1"], vec!["0", "t"]]);
    assert_eq!(basis(2, "(y + theta^50)^2 + y + theta^50 + theta"), [vec!["1"], vec!["t^50", "1"]]);
}

/// Carlitz's polynomial of m is the product of the cyclotomic ones of its divisors.
#[test]
fn cyclotomic_polynomials_multiply_to_the_action() {
    let divisors = ["1", "theta", "theta^2", "theta + 1", "theta^2 + theta", "theta^3 + theta^2"];
    for q in [2, 3] {
        let value = |m: &str| {
            let coefficients = Polynomial::parse(&field(q), m).unwrap().cyclotomic().unwrap();
            let y = Polynomial::parse(&field(q), "t^30 + 1").unwrap();
            coefficients.into_iter().rev().reduce(|sum, a| (&sum * &y + &a).unwrap()).unwrap()
        };
        let product = divisors.map(value).into_iter().reduce(|a, b| (&a * &b).unwrap()).unwrap();
        let y = Polynomial::parse(&field(q), "t^30 + 1").unwrap();
        let conductor = Polynomial::parse(&field(q), divisors[5]).unwrap();
        assert_eq!(
            TModule::parse(&field(q), "carlitz")
                .unwrap()
                .exact_action(&conductor, &[y.into()], &Options::new())
                .unwrap(),
            [product.into()]
        );
    }
    assert_eq!(motive(3, "over(cyclotomic(2*t), unit)"), motive(3, "over(y^2 + theta, unit)"));
}

#[test]
fn the_generator_can_be_renamed_and_is_printed_as_y() {
    let parse = |text, names: &str| Motive::parse_with(&field(3), text, &names.parse().unwrap());
    let renamed = parse("over(x^2 - y, [[x/y]])", "theta=y,y=x").unwrap();
    assert_eq!(renamed.to_string(), "over(y^2 + 2*theta, [[(1/theta)*y]])");
    assert_eq!(
        renamed.latex().to_string(),
        r"\operatorname{over}\left(y^{2} + 2 \theta, \begin{pmatrix}\frac{1}{\theta} y\end{pmatrix}\right)"
    );
    assert!(parse("over(y^2 - 1, unit)", "theta=y").unwrap_err().to_string().contains("a name of its own"));
    assert_eq!(motive(3, "drinfeld(y, y + 1)"), motive(3, "drinfeld(theta, theta + 1)"));
}

#[test]
fn what_is_no_function_field_or_is_too_large_is_refused_with_its_cause() {
    for (text, kind, cause) in [
        ("over(y^3 - theta, unit)", ErrorKind::InvalidField, "inseparable: it is one in y^3"),
        ("over((y - theta)^2, unit)", ErrorKind::InvalidField, "inseparable: it has a factor in common"),
        ("over(y*(y^3 - theta), carlitz)", ErrorKind::InvalidField, "inseparable"),
        ("over(theta, unit)", ErrorKind::InvalidField, "has no y"),
        ("over(0, unit)", ErrorKind::InvalidField, "has no y"),
        ("over(y^2 - t, unit)", ErrorKind::Syntax, "unknown name `t`"),
        ("over(1/(y - theta), unit)", ErrorKind::Syntax, "denominator"),
        ("[[y]]", ErrorKind::Syntax, "unknown name `y`"),
        ("over(y^2 - theta, unit) * [[y]]", ErrorKind::Syntax, "unknown name `y`"),
        ("[[cyclotomic(theta)]]", ErrorKind::Syntax, "the f of over"),
        ("over(cyclotomic(y), unit)", ErrorKind::Syntax, "unknown name `y`"),
        ("over(cyclotomic(t*theta), unit)", ErrorKind::Syntax, "one variable"),
        ("over(cyclotomic(0), unit)", ErrorKind::InvalidArgument, "conductor"),
        ("over(y^2 - theta, [[t - y]])", ErrorKind::NotAMotive, "determinant"),
        ("over(y^2 - theta, [[t - y]]^0)", ErrorKind::NotAMotive, "determinant"),
        ("over(y^2 - 1, [[y - 1]])", ErrorKind::NotAMotive, "determinant is zero"),
        ("over(y^2 - theta, dual([[0, 0], [y, 1]]))", ErrorKind::NotAMotive, "determinant is zero"),
        ("over(y^2 - theta, dual(diagonal_matrix([0, y, 1, 1, 1])))", ErrorKind::NotAMotive, "determinant is zero"),
        ("over(y^2 - 1, [[1/(y - 1)]])", ErrorKind::NotAMotive, "denominator"),
        ("over(y^2 - theta, [[y, 1]])", ErrorKind::NotAMotive, "not square"),
        ("over(y^2 - theta, taelman(theta, y/theta))", ErrorKind::NotAMotive, "integral"),
        ("over(theta*y^2 - 1, taelman(theta, 1, y))", ErrorKind::NotAMotive, "one of tau^2 is not"),
        ("over(y^2 - theta, taelman(theta + y, 1))", ErrorKind::NotAMotive, "nilpotent"),
        ("over(y^2 - theta, taelman(theta, t*y))", ErrorKind::NotAMotive, "without t"),
        ("over(y^2 - theta, dual(taelman(theta, y)))", ErrorKind::NotAMotive, "no motive"),
        ("dual(over(y^2 - theta, taelman(theta, y)))", ErrorKind::NotAMotive, "no motive"),
        ("taelman(over(y^2 - theta, carlitz))", ErrorKind::Syntax, "comes first"),
        ("over(y^5000 - theta, unit)", ErrorKind::TooLarge, "limit"),
        ("over(y^4000 - theta^4000, unit)", ErrorKind::TooLarge, "limit"),
        ("over(y^2 - theta^2000000, unit)", ErrorKind::TooLarge, "limit"),
        ("over(y^2 - theta, [[y^(10^100)]])", ErrorKind::TooLarge, "limit"),
        ("over(y^2 - theta, sym([[y, 1], [1, 0]], 3000))", ErrorKind::TooLarge, "limit"),
        ("over(cyclotomic(theta^9), unit)", ErrorKind::TooLarge, "limit"),
        ("over(cyclotomic(theta^100000 + 1), unit)", ErrorKind::TooLarge, "limit"),
    ] {
        let error = Motive::parse(&field(3), text).expect_err(text);
        assert!(
            error.kind() == kind && error.to_string().contains(cause) && error.span().is_some(),
            "{text}: {error:?}"
        );
    }
}
