//! Spellings, refusals, limits, and what is printed or stored reading back.

use crate::common::cases::{random_motive, random_place};
use crate::common::{field, motive, place, rng};
use serde::{Serialize, de::DeserializeOwned};
use tmotive::ErrorKind::{self, *};
use tmotive::scan::Record;
use tmotive::{FiniteField, LPolynomial, LSeries, LocalFactor, MaximalModel, Motive, Place, SpecialValue, read_text};

#[test]
fn every_spelling_gives_the_clean_motive() {
    let clean = motive(5, "[[t + 2*theta^2, -1], [2*theta^2 + theta, -1]]");
    for text in [
        "[[T + 2θ**2, −1], [2 θ² + θ, –1]]",
        "[t+2theta^2, -1; theta(2theta+1), 4]",
        "[    2*theta^2 + t                -1]\n[2*theta^2 + theta                -1]",
        "[Mod(1, 5)*t + Mod(2, 5)*theta^2, Mod(4, 5); Mod(2, 5)*theta^2 + Mod(1, 5)*theta, Mod(4, 5)]",
        "\n[Mod(1, 5)*t + Mod(2, 5)*theta^2 Mod(4, 5)]\n\n[Mod(2, 5)*theta^2 + Mod(1, 5)*theta Mod(4, 5)]\n",
        "Matrix([[t + 2\\theta^{2},\u{a0}-1,], # first row\r\n [(2*theta^3 + theta^2)/theta, 1/4],]);",
    ] {
        assert_eq!(motive(5, text), clean, "{text}");
    }
}

#[test]
fn matrices_are_read_as_other_systems_and_latex_write_them() {
    let clean = motive(5, "[[0, 1/theta], [t - theta, 2*theta^5]]");
    for text in [
        "matrix(2, 2, [0, 1/theta, t - theta, 2*theta^q])",
        "matrix(GF(5)['theta'].fraction_field()['t'], 2, [0, 1/theta, t - theta, 2*theta^5])",
        "Matrix(R, 2, 2, [0, 1/theta, t - theta, 2*theta^(q^2 - 4*q)]);",
        "matrix(R, [[0, 1/𝜃], [𝑡 − 𝜃, 2𝜃^5]])",
        "{{0, 1/theta}, {t - theta, 2 theta^5}}",
        "[0 1//theta; t-theta 2theta^5]",
        "[\n 0 1//theta\n t -\n theta 2theta^5\n]",
        "[0\n 1/theta]\n[t - theta\n 2*theta^5]",
        "transpose([[0, t - theta], [1/theta, 2*theta^5]])",
        "\u{1b}[0;32m[0 1/theta]\n\n[t - theta 2*theta^5]\u{1b}[0m",
        r"$\begin{pmatrix} 0 & \frac{1}{\theta} \\ t - \theta & 2 \cdot \theta^{5} \\ \end{pmatrix}$",
        "\\left(\\begin{array}{rr}\n0 & \\frac{1}{\\theta} \\\\\nt + 4 \\theta & 2 \\, \\theta^{5}\n\\end{array}\\right)",
        r"\left[\begin{matrix} 0 & \tfrac{2}{\theta} \frac{1}{2} \\ t - \theta & 2\theta^5 \end{matrix}\right]",
    ] {
        assert_eq!(motive(5, text), clean, "{text}");
    }
    for (text, clean) in [
        (r"\mathrm{carlitz}^\vee \oplus carlitz^{\otimes 2} \otimes unit^{\vee}", "carlitz^-1 + carlitz^2"),
        (r"\operatorname{twist}\left(\begin{pmatrix}z_{2}\end{pmatrix}, 2\right)", "twist([[z]], 2)"),
        (r"(\begin{pmatrix} z \end{pmatrix} \oplus unit)^2", "([[z]] + unit)^2"),
        ("diagonal_matrix([t - theta, z])", "carlitz + [[z]]"),
        ("Mat(t - theta)", "carlitz"),
    ] {
        assert_eq!(motive(9, text), motive(9, clean), "{text}");
    }
    ["GF(3, 2)", r"\mathbb{F}_9", r"$\Bold{F}_{3^{2}}$"].iter().for_each(|text| assert_eq!(text.parse(), Ok(field(9))));
    assert_eq!(FiniteField::parse("9", Some("z^2 = z + 1")), Ok(field(9)));
    for text in [
        "matrix(2, 2, [1, 0, 0])",
        "matrix(3, 3, [[1]])",
        "[[$.1]]",
        "transpose(carlitz)",
        r"\begin{vmatrix}1\end{vmatrix}",
    ] {
        assert!(Motive::parse(&field(9), text).is_err(), "{text}");
    }
}

#[test]
fn drinfeld_modules_are_read_in_every_usual_form() {
    let clean = motive(9, "drinfeld(theta, z, theta^5 + 1)");
    for text in [
        "drinfeld(T, z, T^5 + 1)",
        "drinfeld([theta, z, theta^5 + 1])",
        "DrinfeldModule(GF(9)['T'], [T, z2, T^5 + 1])",
        "drinfeld(theta + z*tau + tau^2 + theta^5*tau^2)",
        r"drinfeld((\theta^{5} + 1) \tau^{2} + z \tau + \theta)",
        "Drinfeld module defined by T |--> (T^5 + 1)*τ^2 + z2*τ + T",
        "Drinfeld module defined by T |--> (T^5 + 1)*t^2 + z*t + T",
        r"\phi: T \mapsto \left(T^{5} + 1\right) τ^{2} + z_{2} τ + T",
        r"$\varphi \colon T \mapsto \left(T^{5} + 1\right) t^{2} + z_{2} t + T$",
        "T |--> (T^5 + 1)*τ^2 + z2*τ + T",
    ] {
        assert_eq!(motive(9, text), clean, "{text}");
    }
    for text in [
        "taelman([T, z, T])",
        "taelman(x + z τ + x τ²)",
        "taelman(drinfeld(T, z, T))",
        "taelman(DrinfeldModule(A, [T, z, T]))",
        "taelman(Drinfeld module defined by T |--> T*t^2 + z*t + T)",
        r"taelman(\phi: T \mapsto T τ^{2} + z_{2} τ + T)",
    ] {
        assert_eq!(motive(9, text), motive(9, "taelman(theta, z, theta)"), "{text}");
    }
    for term in [
        "tau*theta",
        "tau theta",
        "tau^2(theta)",
        "tau^2 theta",
        "(tau + 1)^2",
        "1/tau",
        "tau/theta",
        "tau^(2)(z)",
        "tau^-1",
    ] {
        assert!(Motive::parse(&field(9), &format!("drinfeld(theta + {term})")).is_err(), "{term}");
    }
    assert_eq!(motive(9, "drinfeld(T, 1) * [[T - theta]]"), motive(9, "carlitz^2"));
}

#[test]
fn precedence_is_the_usual_one() {
    for (text, clean) in [
        ("[[-theta^2]]", "[[6*theta*theta]]"),
        ("[[theta^2^3]]", "[[theta^8]]"),
        ("[[1/2*theta]]", "[[4*theta]]"),
        ("[[theta^2theta - 1 - 1]]", "[[theta^3 + 5]]"),
        ("[[theta^-1*(t^2 - 2*t*theta + theta^2)^-1]]", "twist([[1/theta]], 2)"),
        ("unit + carlitz * carlitz^2", "[[1, 0], [0, (t - theta)^3]]"),
        ("twist(unit, -2^2 + 3*2 - 1)", "carlitz^-1"),
        ("[[(t - theta)^(10^30)]]", "twist(unit, -10^30)"),
    ] {
        assert_eq!(motive(7, text), motive(7, clean), "{text}");
    }
}

#[test]
fn places_and_fields_have_many_spellings() {
    for text in ["2*t^2 + 2", "θ²+1", "T**2 − 2", "Place (t^2 + 1)", "Mod(1, 3)*t^2 + Mod(1, 3)"] {
        assert_eq!(place(3, text), place(3, "t^2 + 1"));
    }
    ["Infinity", "+Infinity", "oo", "∞", "Place (1/t)"]
        .iter()
        .for_each(|text| assert_eq!(place(3, text), place(3, "inf")));
    ["3^2", "3**2", " 9 ", "3²", "GF(9)", "F_9"].iter().for_each(|text| assert_eq!(text.parse(), Ok(field(9))));
    assert_eq!(FiniteField::parse("9", Some("2x^2 + 2")), FiniteField::with_modulus(9, &[1, 0, 1]));
    for text in ["t^2 - 1", "1", "0", "t*theta", "1/(t + 1)", "1/+t+", ""] {
        assert!(Place::parse(&field(3), text).is_err(), "{text}");
    }
}

#[test]
fn files_in_any_encoding_give_the_same_text() {
    let text = "# θ\r\n\r\n[[t − θ]]\r";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    for text in [text.to_owned(), format!("\u{feff}{text}")] {
        for bytes in [text.clone().into_bytes(), utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes)] {
            assert_eq!(read_text(&bytes[..]).unwrap(), "# θ\n\n[[t − θ]]\n");
        }
    }
    assert_eq!(motive(3, &read_text(&b"# caf\xe9\ncarlitz"[..]).unwrap()), motive(3, "carlitz"));
    assert_eq!(read_text(std::io::repeat(b' ')).unwrap_err().kind(), TooLarge);
}

#[test]
fn mistakes_are_named_and_pointed_at() {
    let cases: [(&str, ErrorKind, &str, &str); 15] = [
        ("[[t - z]]", Syntax, "z", "rename the variables"),
        ("[[t - x]]", Syntax, "x", "unknown name"),
        ("[[1/2theta]]", Syntax, "theta", "ambiguous"),
        ("[[t - theta, 0], [0, T - theta]]", Syntax, "T", "same variable"),
        ("[[theta\ntheta]]", Syntax, "theta", "expected `]`"),
        ("[[1.5]]", Syntax, ".", "integers"),
        ("[[1/3]]", Syntax, "1/3", "division by zero"),
        ("[[Mod(1, 9)]]", Syntax, "9", "modulus"),
        ("carlitz carlitz", Syntax, "carlitz", "an operator"),
        ("unit + [[t]]", NotAMotive, "[[t]]", "determinant"),
        ("[[1, 1], [1, 1]]", NotAMotive, "[[1, 1], [1, 1]]", "zero"),
        ("[[1/t]]", NotAMotive, "1/t", "denominator"),
        ("[t -theta]", NotAMotive, "[t -theta]", "not square"),
        ("drinfeld(1, theta)", NotAMotive, "1", "must be theta"),
        ("wedge(unit, 2)", InvalidArgument, "wedge(unit, 2)", "rank 1"),
    ];
    for (text, kind, culprit, cause) in cases {
        let error = Motive::parse(&field(3), text).unwrap_err();
        assert_eq!((error.kind(), &text[error.span().unwrap()]), (kind, culprit), "{text}: {error}");
        assert!(error.to_string().contains(cause), "{text}: {error}");
    }
}

#[test]
fn what_would_blow_up_is_refused() {
    let nested = |open: &str, inner: &str, close: &str, depth: usize| {
        format!("{}{inner}{}", open.repeat(depth), close.repeat(depth))
    };
    let texts = [
        "[[theta^(10^30)]]",
        "[[(theta + t + 1)^100000]]",
        "[[theta^9999*t^9999]]",
        "[[(theta + 1)^(3*10^7)]]",
        "[[(t - theta)^(10^9) + 1]]",
        "twist(unit, 9^9^9)",
        "(unit + unit)^13",
        "[[t, 1], [theta, 1]]^12",
        "sym([[t, 1], [theta, 1]], 4000)",
        "wedge((unit + unit)^6, 32)",
        "[[theta]]^(10^18)",
    ];
    let long = [
        nested("dual(", "unit", ")", 9999),
        nested("(", "unit", ")", 9999),
        format!("[[{}]]", nested("(", "1", ")", 9999)),
        format!("unit^{}1", "1^".repeat(9999)),
        " ".repeat(17 << 20),
    ];
    for text in texts.iter().copied().chain(long.iter().map(String::as_str)) {
        assert_eq!(
            Motive::parse(&field(3), text).map(drop).unwrap_err().kind(),
            TooLarge,
            "{}",
            &text[..text.len().min(40)]
        );
    }
    for (text, at, precision) in
        [("unit", "t", usize::MAX), ("carlitz^(10^30 - 1)", "inf", 5), ("[[(theta + 1)^59048 + theta]]", "inf", 5)]
    {
        assert_eq!(motive(3, text).lseries(&place(3, at), precision).unwrap_err().kind(), TooLarge);
    }
    assert_eq!(motive(3, &nested("dual(", "carlitz", ")", 256)), motive(3, "carlitz"));
    assert_eq!(motive(3, &format!("[[{}]]", nested("1*(0+", "t - theta", ")", 255))), motive(3, "carlitz"));
    assert_eq!(motive(3, "twist(unit, 10^9999)").lseries(&place(3, "inf"), 9).unwrap().to_string(), "1 + O(u^9)");
}

fn reread<T: Serialize + DeserializeOwned>(value: &T) -> T {
    serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
}

#[test]
fn printing_and_then_parsing_gives_the_same() {
    let mut rng = rng(1);
    for field in [2, 3, 4, 9, 101].map(field).iter().cycle().take(60) {
        let (m, n, place) =
            (random_motive(field, &mut rng), random_motive(field, &mut rng), random_place(field, &mut rng));
        let sum = m.direct_sum(&n).unwrap();
        for motive in [m.dual().unwrap(), n.tensor(&sum).unwrap(), sum] {
            assert_eq!((Motive::parse(field, &motive.to_string()).unwrap(), reread(&motive)), (motive.clone(), motive));
        }
        assert_eq!((Place::parse(field, &place.to_string()).unwrap(), reread(&place)), (place.clone(), place.clone()));
        let series = m.lseries(&place, 10).unwrap();
        assert_eq!(
            (reread(&series).newton_polygon(), reread(&series.special_value())),
            (series.newton_polygon(), series.special_value())
        );
        assert_eq!(reread(&series.newton_polygon()), series.newton_polygon());
        assert_eq!(reread(&series.coefficients().to_vec()), series.coefficients());
        assert_eq!(reread(&m.discriminant().unwrap()), m.discriminant().unwrap());
        let (model, effective) = (m.maximal_model().unwrap(), m.twist(-6).unwrap().lpolynomial(&place).unwrap());
        assert_eq!((reread(&model).to_string(), reread(&effective)), (model.to_string(), effective));
        let factor = place.prime().map(|prime| m.local_factor(prime).unwrap());
        assert_eq!(reread(&factor), factor);
    }
}

/// `tests/stored/` was written by the releases, and is never changed.
#[test]
fn stored_results_open_whole() {
    fn check<T: Serialize + DeserializeOwned>(line: &str) {
        let stored: serde_json::Value = serde_json::from_str(line).unwrap();
        let again = serde_json::to_value(serde_json::from_str::<T>(line).unwrap()).unwrap();
        stored.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(again[key], *value, "{key}"));
    }
    fn check_lines(file: &str, checks: &[fn(&str)]) {
        assert_eq!(file.lines().count(), checks.len());
        checks.iter().zip(file.lines()).for_each(|(check, line)| check(line));
    }
    let checks = [
        check::<LSeries>,
        check::<LPolynomial>,
        check::<SpecialValue>,
        check::<tmotive::Series>,
        check::<LocalFactor>,
        check::<MaximalModel>,
        check::<Record>,
        check::<Record>,
    ];
    check_lines(include_str!("../stored/format-1.jsonl"), &checks);
    check::<tmotive::NewtonPolygon>(include_str!("../stored/newton-1.json"));
    let inputs: Vec<_> = include_str!("../stored/inputs-1.jsonl").lines().collect();
    check::<Place>(inputs[0]);
    check::<tmotive::Polynomial>(inputs[1]);
    check::<Motive>(inputs[2]);
    let checks = [
        check::<LSeries>,
        check::<LPolynomial>,
        check::<SpecialValue>,
        check::<tmotive::ExactValue>,
        check::<tmotive::Series>,
        check::<tmotive::Zeros>,
        check::<tmotive::ClassFormula>,
        check::<tmotive::PellarinSeries>,
        check::<tmotive::NewtonPolygon>,
        check::<LocalFactor>,
        check::<MaximalModel>,
        check::<tmotive::Relation>,
        check::<tmotive::Relation>,
        check::<tmotive::Relation>,
    ];
    check_lines(include_str!("../stored/results-3.jsonl"), &checks);
    let checks = [
        check::<tmotive::Relations>,
        check::<tmotive::Relation>,
        check::<tmotive::Relation>,
        check::<tmotive::PellarinSeries>,
        check::<tmotive::ClassFormula>,
        check::<tmotive::ClassFormula>,
    ];
    check_lines(include_str!("../stored/results-4.jsonl"), &checks);
}

#[test]
fn the_public_types_are_send_and_sync() {
    fn check<T: Send + Sync>() {}
    check::<(
        Motive,
        Place,
        LSeries,
        LPolynomial,
        MaximalModel,
        tmotive::Options,
        tmotive::Error,
        tmotive::NativeRing,
        tmotive::scan::Scan,
    )>();
}
