//! Spellings that different sources read in different ways.

use crate::common::{field, motive};
use tmotive::{ErrorKind, Motive, Place, RationalFunction, Series};

const M: &str = "[[t, 1], [theta, 1]]";
const IN_LATEX: &str = r"\begin{pmatrix} t & 1 \\ \theta & 1 \end{pmatrix}";

#[test]
fn a_spelling_with_one_meaning_is_read_without_a_warning() {
    for (text, clean) in [
        (r"carlitz^{\oplus 2}", "carlitz + carlitz"),
        ("carlitz^⊕2", "carlitz + carlitz"),
        ("carlitz^(⊕ 1 + 2)", "carlitz + carlitz + carlitz"),
        ("carlitz^⊗2 ⊕ unit", "carlitz^2 + unit"),
        (&format!(r"{IN_LATEX} \otimes {IN_LATEX}"), &format!("{M}^2")),
        (&format!(r"{IN_LATEX}^{{\otimes 2}} \oplus {IN_LATEX}^\vee"), &format!("{M}^2 + dual({M})")),
        (&format!(r"[[theta]] \cdot {IN_LATEX}"), &format!("[[theta]] * {M}")),
        (r"[[\theta^{(q+1)/2}]]", "[[theta^3]]"),
        (r"[[\theta^{\frac{q-1}{2}} \cdot theta^(2)]]", "[[theta^4]]"),
        ("[[(theta + 1)^((q+1)//2)]]", "[[(theta + 1)^3]]"),
        ("carlitz^((q^2-1)/(q-1))", "carlitz^6"),
        ("[[theta^4/2]]", "[[3*theta^4]]"),
        ("[[1//theta]]", "[[1/theta]]"),
        ("[[theta//(theta^2 + 1)]]", "[[theta/(theta^2 + 1)]]"),
        ("[[(theta^2 + theta)//theta]]", "[[theta + 1]]"),
        ("[[theta/1//(theta + 1)]]", "[[theta*(theta + 1)]]"),
        ("[[1//2*theta]]", "[[3*theta]]"),
        (r"zeta(2) * \zeta(-3)", "carlitz"),
        (&format!("Sym^2({M})"), &format!("sym({M}, 2)")),
        (&format!(r"\mathrm{{Sym}}^{{2}} {IN_LATEX}"), &format!("sym({M}, 2)")),
        (&format!(r"\bigwedge^2({M}) \oplus Λ²({M})"), "carlitz + carlitz"),
        (r"\phi_T = T + \tau^2", "drinfeld(theta, 0, 1)"),
        (r"\phi_{t} = \theta + \theta\tau", "drinfeld(theta, theta)"),
        ("phi(T) = T + tau", "carlitz"),
        ("CarlitzModule(A)^2", "carlitz^2"),
        ("dual(CarlitzModule(GF(5)['T'], 'z'))", "zeta(1)"),
        ("taelman(CarlitzModule(PolynomialRing(GF(5), 'T')))", "taelman(theta, 1)"),
        (r"taelman(\rho_\theta = \theta + \tau)", "taelman(theta, 1)"),
        (r"t \mapsto \theta + \tau", "carlitz"),
    ] {
        assert_eq!((motive(5, text).warning(), &motive(5, text)), (None, &motive(5, clean)), "{text}");
    }
}

#[test]
fn a_spelling_with_two_meanings_is_refused_with_what_to_write() {
    for (text, advice) in [
        (r"[[\theta^{(2)}]]", "theta^(q^2)"),
        ("[[θ⁽²⁾]]", "theta^(q^2)"),
        (&format!("{M}^{{(-1)}}"), "dual(M)"),
        ("[[(theta^2 + 1)//theta]]", "write `/`"),
        ("[[(theta^2 + 1)*1//theta]]", "write `/`"),
        ("[[7//2]]", "write `/`"),
        ("[[1//2theta]]", "(a/b)*c"),
        ("[[theta^(3//2)]]", "not exact"),
        ("carlitz^(q/2)", "not exact"),
        ("carlitz^(1/0)", "division by zero"),
        (r"[[theta^{\oplus 2}]]", "direct sum"),
        (&format!(r"{M} \cdot {M}"), r"\otimes"),
        (&format!("{M} × {M}"), r"\otimes"),
        (&format!("{IN_LATEX} * {IN_LATEX}"), r"\otimes"),
        (&format!("{IN_LATEX} + {IN_LATEX}"), r"\oplus"),
        (&format!("{IN_LATEX}^{{-1}}"), r"M^\vee"),
        (&format!("{M}^T"), "transpose(M)"),
        (r"carlitz^{\times 2}", "M^⊕n"),
        ("carlitz^*", "dual(M)"),
        (&format!("Sym^2 {M}^2"), "parentheses"),
        (r"\phi_{T^2} = T^2 + \tau", "phi_t"),
        ("matrix(GF(7), [[4]])", "another field"),
        ("DrinfeldModule(GF(5^2)['T'], [T, 1])", "another field"),
    ] {
        let error = Motive::parse(&field(5), text).unwrap_err();
        assert!(error.kind() == ErrorKind::Syntax && error.to_string().contains(advice), "{text}: {error}");
    }
}

#[test]
fn an_operator_between_a_systems_matrices_keeps_its_meaning_and_warns() {
    for (text, clean, subject) in [
        (format!("matrix({M}) * matrix({M})"), format!("{M} * {M}"), "tensor product"),
        (format!("[t, 1; theta, 1] * {M}"), format!("{M} * {M}"), "tensor product"),
        (format!("dual((matrix({M}))^2)"), format!("dual({M}^2)"), "tensor power"),
        (format!("matrix({M})^-1"), format!("dual({M})"), "tensor power"),
        (format!("matrix({M}) + matrix({M})"), format!("{M} + {M}"), "direct sum"),
        ("carlitz × carlitz".into(), "carlitz^2".into(), "tensor product"),
    ] {
        assert_eq!(motive(3, &text), motive(3, &clean));
        assert!(motive(3, &text).warning().is_some_and(|warning| warning.contains(subject)), "{text}");
        assert_eq!(motive(3, &clean).warning(), None);
    }
}

#[test]
fn a_number_may_have_either_name_of_t_and_not_both() {
    let place = Place::parse(&field(3), "t").unwrap();
    assert_eq!(Series::parse(&place, "T^2 + 1", 9), Series::parse(&place, "t^2 + 1", 9));
    assert_eq!(RationalFunction::parse(&field(3), "1/T").unwrap().to_string(), "1/t");
    assert_eq!(Series::parse(&place, "t*T", 9).unwrap_err().kind(), ErrorKind::Syntax);
}

#[test]
fn a_carlitz_module_over_another_field_or_base_is_refused() {
    for text in [
        "CarlitzModule(GF(7)['T'])",
        "CarlitzModule(A, F)",
        "CarlitzModule(A, z^2)",
        "CarlitzModule()",
        "CarlitzModule(A, 'z'",
    ] {
        assert_eq!(Motive::parse(&field(5), text).unwrap_err().kind(), ErrorKind::Syntax, "{text}");
    }
}
