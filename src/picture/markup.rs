//! Text inside a picture.
//!
//! A label is one run of characters. CairoSVG anchors each `tspan` by itself and reads no relative font size, so raised
//! and lowered digits are those of Unicode.

/// XML has no way to write most control characters, so they become spaces.
pub(super) fn escaped(text: &str) -> String {
    let mut markup = String::new();
    for c in text.chars() {
        match c {
            '&' => markup.push_str("&amp;"),
            '<' => markup.push_str("&lt;"),
            '>' => markup.push_str("&gt;"),
            _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => markup.push(' '),
            _ => markup.push(c),
        }
    }
    markup
}

const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const LOWERED: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];

fn in_digits(n: u64, digits: [char; 10]) -> String {
    n.to_string().bytes().map(|digit| digits[usize::from(digit - b'0')]).collect()
}

pub(super) fn subscript(n: u64) -> String {
    in_digits(n, LOWERED)
}

/// With a real minus sign.
pub(super) fn number(value: impl ToString) -> String {
    value.to_string().replace('-', "−")
}

pub(super) fn power_of_ten(exponent: u32) -> String {
    format!("10{}", in_digits(exponent.into(), RAISED))
}

/// The library's text of a polynomial, with its exponents raised.
pub(super) fn polynomial(text: &str) -> String {
    let mut markup = String::new();
    let mut is_exponent = false;
    for c in text.chars() {
        match c.to_digit(10) {
            Some(digit) if is_exponent => markup.push(RAISED[digit as usize]),
            _ => {
                is_exponent = c == '^';
                markup.extend((c != '^' && c != '*').then_some(c));
            }
        }
    }
    markup
}
