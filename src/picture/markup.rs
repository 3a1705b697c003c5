//! Text inside a picture.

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

pub(super) fn italic(letter: &str) -> String {
    format!(r#"<tspan font-style="italic">{letter}</tspan>"#)
}

/// Firefox has no `baseline-shift`, so the text moves by `dy`, and back with a space of no width.
fn shifted(markup: &str, pixels: i32) -> String {
    format!(r#"<tspan dy="{pixels}" font-size="72%">{markup}</tspan><tspan dy="{}">&#8203;</tspan>"#, -pixels)
}

pub(super) fn subscript(markup: &str) -> String {
    shifted(markup, 4)
}

/// With a real minus sign.
pub(super) fn number(value: impl ToString) -> String {
    value.to_string().replace('-', "−")
}

pub(super) fn power_of_ten(exponent: u32) -> String {
    format!("10{}", shifted(&exponent.to_string(), -6))
}

/// The library's text of a polynomial, with its letters in italics and its exponents raised.
pub(super) fn polynomial(text: &str) -> String {
    let mut markup = String::new();
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            '^' => {
                markup += &shifted(&std::iter::from_fn(|| chars.next_if(char::is_ascii_digit)).collect::<String>(), -6)
            }
            '*' => {}
            _ if c.is_ascii_alphabetic() => markup += &italic(&c.to_string()),
            _ => markup.push(c),
        }
    }
    markup
}
