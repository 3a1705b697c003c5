//! LaTeX from the library's own text, which has a fixed spacing and none of a user's characters.

use super::abridge::split_outside;

/// Each part in LaTeX, with `joint` between them.
fn joined(text: &str, separator: &str, joint: &str, part: impl Fn(&str) -> String) -> String {
    split_outside(text, separator).into_iter().map(part).collect::<Vec<_>>().join(joint)
}

/// A sum, or a list of sums and equations.
pub(crate) fn formula(text: &str) -> String {
    joined(text, ", ", r",\ ", |item| joined(item, " = ", " = ", sum))
}

/// A direct sum of motives.
pub(crate) fn direct_sum(text: &str) -> String {
    joined(text, " + ", r" \oplus ", factor)
}

fn sum(text: &str) -> String {
    joined(text, " + ", " + ", |term| joined(term, " - ", " - ", quotient))
}

fn quotient(text: &str) -> String {
    match split_outside(text, "/")[..] {
        [numerator, denominator] => format!(r"\frac{{{}}}{{{}}}", sum(bare(numerator)), sum(bare(denominator))),
        _ => joined(text, "*", " ", factor),
    }
}

/// Without the parentheses around the whole.
fn bare(text: &str) -> &str {
    let is_one_factor = split_outside(text, "*").len() == 1;
    text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).filter(|_| is_one_factor).unwrap_or(text)
}

fn factor(text: &str) -> String {
    if let [base, exponent] = split_outside(text, "^")[..] {
        return format!("{}^{{{exponent}}}", factor(base));
    }
    if let Some(rows) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        let row =
            |row: &str| if row == "..." { r"\vdots".into() } else { joined(&row[1..row.len() - 1], ", ", " & ", sum) };
        return format!(r"\begin{{pmatrix}}{}\end{{pmatrix}}", joined(rows, ", ", r" \\ ", row));
    }
    match text.strip_suffix(')').and_then(|rest| rest.split_once('(')) {
        // A fraction needs no parentheses.
        Some(("", inside)) if split_outside(inside, " + ").len() == 1 && split_outside(inside, "/").len() == 2 => {
            quotient(inside)
        }
        Some((name @ ("" | "O"), inside)) => format!(r"{name}\left({}\right)", sum(inside)),
        Some((name, inside)) => format!(r"\operatorname{{{name}}}\left({}\right)", joined(inside, ", ", ", ", sum)),
        None if text == "theta" => r"\theta".into(),
        None if text == "..." => r"\cdots".into(),
        None if let Some(index) = text.strip_prefix('x').filter(|index| !index.is_empty()) => format!("x_{{{index}}}"),
        None => text.into(),
    }
}
