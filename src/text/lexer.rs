//! Tokens, with the many spellings of one symbol made the same.

use crate::error::{Error, ErrorKind, Result};
use std::ops::Range;

pub(super) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind<'a> {
    Number(&'a str),
    Name(&'a str),
    /// An exponent in raised digits, perhaps after a raised minus.
    Superscript(&'a str),
    Symbol(char),
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Gap {
    None,
    Space,
    Line,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind<'a>,
    pub span: Range<usize>,
    /// What stands between it and the token before.
    pub gap: Gap,
}

fn is_theta(c: char) -> bool {
    matches!(c, 'θ' | 'ϑ' | '𝜃')
}

/// The first token from byte `position` on.
pub(super) fn token_at(text: &str, position: usize) -> Result<Token<'_>> {
    let mut rest = &text[position..];
    let mut gap = Gap::None;
    while let Some(c) = rest.chars().next() {
        match c {
            '#' => rest = rest.trim_start_matches(|c| c != '\n' && c != '\r'),
            '\n' | '\r' => (rest, gap) = (&rest[1..], Gap::Line),
            '\u{feff}' | '\u{200b}' | '\u{2060}' => rest = &rest[c.len_utf8()..],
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
        _ if is_theta(first) => (Kind::Name("θ"), first.len_utf8()),
        '\\' if rest.starts_with("\\theta") => (Kind::Name("θ"), 6),
        _ if first == '⁻' || SUPERSCRIPTS.contains(&first) => {
            let raised = run(|c| SUPERSCRIPTS.contains(&c));
            (Kind::Superscript(raised), raised.len())
        }
        _ if first.is_alphabetic() => {
            let name = run(|c| c.is_ascii_digit() || c == '_' || (c.is_alphabetic() && !is_theta(c)));
            (Kind::Name(name), name.len())
        }
        '*' if rest.starts_with("**") => (Kind::Symbol('^'), 2),
        '+' | '-' | '*' | '/' | '^' | '(' | ')' | '[' | ']' | ',' | ';' => symbol(first),
        '−' | '–' | '‐' | '‑' => symbol('-'),
        '·' | '⋅' | '×' | '∗' | '⊗' => symbol('*'),
        '⊕' => symbol('+'),
        '{' => symbol('('),
        '}' => symbol(')'),
        _ => {
            let message = match first {
                '\u{fffd}' | '\0' => "this is not UTF-8 or UTF-16 text: save the file in one of them".into(),
                '.' => "unexpected `.`: numbers are integers, and the generator of F_q is written z".into(),
                _ => format!("unexpected character {first:?} (U+{:04X})", u32::from(first)),
            };
            return Err(Error::new(ErrorKind::Syntax, message).at(start..start + first.len_utf8()));
        }
    };
    Ok(Token { kind, span: start..start + len, gap })
}
