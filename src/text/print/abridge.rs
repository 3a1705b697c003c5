//! Shortens the library's own text, whose sums and lists have fixed separators.

/// The text before and after the first separator that stands outside all brackets.
pub(super) fn split_once_outside<'a>(text: &'a str, separator: &str) -> Option<(&'a str, &'a str)> {
    let mut depth = 0;
    for (i, byte) in text.bytes().enumerate() {
        match byte {
            b'(' | b'[' => depth += 1,
            b')' | b']' => depth -= 1,
            _ if depth == 0 && byte == separator.as_bytes()[0] && text[i..].starts_with(separator) => {
                return Some((&text[..i], &text[i + separator.len()..]));
            }
            _ => {}
        }
    }
    None
}

/// The parts of `text` between all such separators.
pub(super) fn split_outside<'a>(text: &'a str, separator: &'a str) -> impl Iterator<Item = &'a str> + Clone {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest?;
        let halves = split_once_outside(text, separator);
        rest = halves.map(|(_, after)| after);
        Some(halves.map_or(text, |(before, _)| before))
    })
}

/// The text with at most `count` items in each list and terms in each sum, and dots for the rest.
///
/// The last term of a sum stays too, since it shows a degree or a precision. A level further inside the brackets keeps
/// half as many, so that the result is short however they are nested.
pub(crate) fn abridged(text: &str, count: usize) -> String {
    for separator in [", ", " + "] {
        if split_once_outside(text, separator).is_some() {
            let mut parts = split_outside(text, separator);
            let mut kept: Vec<_> = parts.by_ref().take(count).map(|part| abridged(part, count)).collect();
            if let Some((hidden, last)) = parts.enumerate().last() {
                kept.extend((hidden > 0).then(|| "...".into()));
                kept.push(abridged(last, count));
            }
            return kept.join(separator);
        }
    }
    let mut short = String::new();
    let mut depth = 0;
    let mut start = 0;
    for (i, c) in text.char_indices() {
        match c {
            ')' | ']' if depth == 1 => short += &abridged(&text[start..i], count.div_ceil(2)),
            '(' | '[' if depth == 0 => start = i + 1,
            _ => {}
        }
        depth -= i32::from(c == ')' || c == ']');
        short.extend((depth == 0).then_some(c));
        depth += i32::from(c == '(' || c == '[');
    }
    short
}

#[cfg(test)]
mod tests {
    use super::abridged;

    #[test]
    fn sums_and_lists_keep_their_first_terms_and_their_last() {
        assert_eq!(abridged("1 + (a + b + c + d)*T + T^2", 2), "1 + (a + ... + d)*T + T^2");
        assert_eq!(abridged("[[1, 2, 3], [4, 5, 6], [7, 8, 9]]", 1), "[[1, ..., 3], ..., [7, ..., 9]]");
        assert_eq!(abridged("twist([[t + 1]], 2)/(a + b)", 1), "twist([[t + 1]], 2)/(a + b)");
    }
}
