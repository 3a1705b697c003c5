//! The commands of LaTeX that a pasted formula may have.

/// What a command stands for.
pub(crate) enum Command<'a> {
    /// It only sets the size or the space.
    Layout,
    Name(&'a str),
    Symbol(char),
}

/// The symbols for `\begin` and `\end` of a matrix.
pub(crate) const BEGIN: char = '⟦';
pub(crate) const END: char = '⟧';

const MATRICES: [&str; 7] = ["matrix", "pmatrix", "bmatrix", "Bmatrix", "smallmatrix", "psmallmatrix", "array"];

/// The text in the braces that `rest` starts with, and the bytes up to their end.
fn argument(rest: &str) -> Option<(&str, usize)> {
    let inside = rest.trim_start().strip_prefix('{')?;
    let end = inside.bytes().take(256).position(|byte| byte == b'}')?;
    Some((inside[..end].trim(), rest.len() - inside.len() + end + 1))
}

/// The command that `rest` starts with, from its backslash on, and its bytes.
pub(crate) fn command(rest: &str) -> Option<(Command<'_>, usize)> {
    let after = rest.strip_prefix('\\')?;
    let letters = after.bytes().take_while(u8::is_ascii_alphabetic).count();
    let name = after.get(..letters.max(1))?;
    let len = 1 + name.len();
    let command = match name {
        "left" | "right" | "big" | "bigl" | "bigr" | "Big" | "Bigl" | "Bigr" | "displaystyle" | "quad" | "qquad" => {
            Command::Layout
        }
        "," | ";" | ":" | "!" | " " | "(" | ")" | "[" | "]" => Command::Layout,
        "\\" | "cr" => Command::Symbol(';'),
        "cdot" | "times" | "otimes" => Command::Symbol('*'),
        "oplus" => Command::Symbol('+'),
        "vee" => Command::Symbol('∨'),
        "frac" | "dfrac" | "tfrac" => Command::Symbol('½'),
        "mapsto" | "longmapsto" => Command::Symbol('↦'),
        "colon" => Command::Symbol(':'),
        "phi" | "varphi" | "psi" | "rho" => Command::Name("φ"),
        "wedge" | "bigwedge" | "Lambda" => Command::Name("wedge"),
        "zeta" => Command::Name("ζ"),
        "tau" => Command::Name("τ"),
        "det" => Command::Name("det"),
        // Text without spaces has had `\thetat` for θ·t.
        _ if name.starts_with("theta") => return Some((Command::Name("θ"), "\\theta".len())),
        "vartheta" => Command::Name("θ"),
        "mathrm" | "mathit" | "text" | "operatorname" => {
            return argument(&rest[len..]).map(|(word, more)| (Command::Name(word), len + more));
        }
        "begin" | "end" => {
            let (environment, mut more) =
                argument(&rest[len..]).filter(|(environment, _)| MATRICES.contains(environment))?;
            if name == "begin" && environment == "array" {
                more += argument(&rest[len + more..])?.1;
            }
            return Some((Command::Symbol(if name == "begin" { BEGIN } else { END }), len + more));
        }
        _ => return None,
    };
    Some((command, len))
}
