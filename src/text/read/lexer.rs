//! Tokens, with the many spellings of one symbol made the same.

use super::latex_commands::{self, Command};
use crate::error::{Error, ErrorKind, Result};
use std::ops::Range;

pub(crate) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

pub(crate) const FROBENIUS_TWIST: &str = "an exponent that is set in parentheses may be a Frobenius twist or a power: \
    write theta^(q^2) for the second twist of theta, theta^2 for its square, and dual(M) for a dual";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind<'a> {
    Number(&'a str),
    Name(&'a str),
    /// An exponent in raised digits, perhaps after a raised minus.
    Superscript(&'a str),
    Symbol(char),
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Gap {
    None,
    Space,
    Line,
}

#[derive(Clone, Debug)]
pub(crate) struct Token<'a> {
    pub kind: Kind<'a>,
    pub span: Range<usize>,
    /// What stands between it and the token before.
    pub gap: Gap,
}

/// The name for a letter that is a word by itself. A PDF gives mathematical italics and bold.
fn letter(c: char) -> Option<&'static str> {
    Some(match c {
        'θ' | 'ϑ' | '𝜃' | '𝜗' | '𝛉' | '𝜽' => "θ",
        'τ' | '𝜏' => "τ",
        '𝑡' | '𝐭' | '𝒕' => "t",
        '𝑇' => "T",
        '𝑧' => "z",
        '𝑞' => "q",
        '𝑤' => "w",
        'Λ' | '∧' | '⋀' => "wedge",
        _ => return None,
    })
}

/// The bytes of what `rest` starts with, if that only changes how a formula looks: layout in LaTeX, or a terminal's colour.
fn decoration(rest: &str) -> Option<usize> {
    if let Some(code) = rest.strip_prefix("\u{1b}[") {
        let parameters = code.bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b';').count();
        return code[parameters..].starts_with('m').then_some(parameters + 3);
    }
    match latex_commands::command(rest) {
        Some((Command::Layout, len)) => Some(len),
        _ => (rest.starts_with('$') && !rest.starts_with("$.")).then_some(1),
    }
}

/// The first token from byte `position` on.
pub(crate) fn token_at(text: &str, position: usize) -> Result<Token<'_>> {
    plain_token_at(text, position).map_or_else(|| any_token_at(text, position), Ok)
}

/// That token, if it is a number, a name or a symbol as this program prints them, after at most one space.
#[inline(always)]
pub(super) fn plain_token_at(text: &str, position: usize) -> Option<Token<'_>> {
    let bytes = text.as_bytes();
    let has_space = *bytes.get(position)? == b' ';
    let start = position + usize::from(has_space);
    let first = *bytes.get(start)?;
    let mut end = start + 1;
    let kind = match first {
        b'+' | b'-' | b'^' | b'(' | b')' | b'[' | b']' | b',' => Kind::Symbol(first.into()),
        b'*' if bytes.get(end) != Some(&b'*') => Kind::Symbol('*'),
        b'0'..=b'9' => {
            end += bytes[end..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            Kind::Number(&text[start..end])
        }
        b'a'..=b'z' => {
            end += bytes[end..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
            if bytes.get(end).is_some_and(|&next| next == b'_' || !next.is_ascii()) {
                return None;
            }
            Kind::Name(&text[start..end])
        }
        _ => return None,
    };
    Some(Token { kind, span: start..end, gap: if has_space { Gap::Space } else { Gap::None } })
}

pub(super) fn any_token_at(text: &str, position: usize) -> Result<Token<'_>> {
    let mut rest = &text[position..];
    let mut gap = Gap::None;
    while let Some(c) = rest.chars().next() {
        match c {
            '#' => rest = rest.trim_start_matches(|c| c != '\n' && c != '\r'),
            '\n' | '\r' => (rest, gap) = (&rest[1..], Gap::Line),
            '\u{feff}' | '\u{200b}' | '\u{2060}' => rest = &rest[c.len_utf8()..],
            '\\' | '$' | '\u{1b}' if let Some(len) = decoration(rest) => rest = &rest[len..],
            _ if c.is_whitespace() => {
                (rest, gap) = (&rest[c.len_utf8()..], if gap == Gap::Line { gap } else { Gap::Space })
            }
            _ => break,
        }
    }
    let start = text.len() - rest.len();
    let Some(first) = rest.chars().next() else { return Ok(Token { kind: Kind::End, span: position..position, gap }) };
    let run = |continues: fn(char) -> bool| {
        &rest[..rest.len() - rest[first.len_utf8()..].trim_start_matches(continues).len()]
    };
    let symbol = |c| (Kind::Symbol(c), first.len_utf8());
    let (kind, len) = match first {
        '0'..='9' => {
            let digits = run(|c| c.is_ascii_digit());
            (Kind::Number(digits), digits.len())
        }
        _ if let Some(name) = letter(first) => (Kind::Name(name), first.len_utf8()),
        '\\' if let Some((Command::Name(name), len)) = latex_commands::command(rest) => (Kind::Name(name), len),
        '\\' if let Some((Command::Symbol(symbol), len)) = latex_commands::command(rest) => (Kind::Symbol(symbol), len),
        _ if first == '⁻' || SUPERSCRIPTS.contains(&first) => {
            let raised = run(|c| SUPERSCRIPTS.contains(&c));
            (Kind::Superscript(raised), raised.len())
        }
        _ if first.is_alphabetic() => {
            let name = run(|c| c.is_ascii_digit() || c == '_' || (c.is_alphabetic() && letter(c).is_none()));
            // SageMath's LaTeX for the generator z2 is z_{2}.
            let index = rest[name.len()..].strip_prefix('{').filter(|_| name.ends_with('_'));
            let digits = index.map(|index| index.bytes().take_while(u8::is_ascii_digit).count());
            let len = name.len() + digits.filter(|&n| rest[name.len() + 1 + n..].starts_with('}')).map_or(0, |n| n + 2);
            (Kind::Name(&rest[..len]), len)
        }
        '*' if rest.starts_with("**") => (Kind::Symbol('^'), 2),
        '/' if rest.starts_with("//") => (Kind::Symbol('/'), 2),
        '|' if rest.starts_with("|-->") => (Kind::Symbol('↦'), 4),
        '+' | '-' | '*' | '/' | '^' | '(' | ')' | '[' | ']' | ',' | ';' | ':' | '&' | '=' | '_' | '∨' | '↦' => {
            symbol(first)
        }
        '−' | '–' | '‐' | '‑' => symbol('-'),
        '·' | '⋅' | '×' | '∗' | '⊗' => symbol('*'),
        '⊕' => symbol('+'),
        '{' => symbol('('),
        '}' => symbol(')'),
        _ => {
            let message = match first {
                '\u{fffd}' | '\0' => "this is not UTF-8 or UTF-16 text: save the file in one of them".into(),
                '.' => "unexpected `.`: numbers are integers, and the generator of F_q is written z".into(),
                '$' => "Magma prints `$.1` for a variable without a name, which may be t, theta or z: write its name"
                    .into(),
                '\\' => "this LaTeX is not read. A matrix is pmatrix, bmatrix or array, and a fraction is \\frac{a}{b}"
                    .into(),
                '⁽' => FROBENIUS_TWIST.into(),
                '"' | '\'' => {
                    "unexpected quotation mark. If this is a list from another program, write each motive on a line \
                               of its own. For a transposed matrix, write transpose(...)"
                        .into()
                }
                _ => format!("unexpected character {first:?} (U+{:04X})", u32::from(first)),
            };
            return Err(Error::new(ErrorKind::Syntax, message).at(start..start + first.len_utf8()));
        }
    };
    Ok(Token { kind, span: start..start + len, gap })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spellings_of_a_symbol_are_one_token() {
        let kind = |text| token_at(text, 0).unwrap().kind;
        assert_eq!(["\\theta", "𝜃"].map(kind), [kind("θ"); 2]);
        assert_eq!(kind("−"), kind("-"));
    }

    #[test]
    fn a_plain_token_is_the_one_that_the_whole_lexer_reads() {
        let pieces =
            ["", " ", "\n", "t", "z2", "Z", "17", "*", "-", "^", "(", "]", ",", "_", "{3}", "θ", "é", "²", "#"];
        let mut plain = 0;
        for text in pieces.iter().flat_map(|a| pieces.iter().flat_map(move |b| pieces.map(|c| [*a, *b, c].concat()))) {
            let Some(found) = plain_token_at(&text, 0) else { continue };
            let expected = any_token_at(&text, 0).unwrap();
            assert_eq!((found.kind, found.span, found.gap), (expected.kind, expected.span, expected.gap), "{text}");
            plain += 1;
        }
        assert!(plain > 3000);
    }

    #[test]
    fn a_token_knows_its_place_and_the_gap_before_it() {
        let token = token_at("1 \n 23+", 1).unwrap();
        assert_eq!((token.kind, token.span, token.gap), (Kind::Number("23"), 4..6, Gap::Line));
    }
}
