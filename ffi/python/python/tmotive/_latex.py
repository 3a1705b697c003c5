"""LaTeX from the library's own text, which never holds a user's characters."""

import re

# MathJax is slow on long formulas, so a notebook shows those as plain text.
MAX_LENGTH = 20_000


def formula(text: str) -> str:
    """The text as a formula, without dollars."""
    text = re.sub(r"\^(-?\d+)", r"^{\1}", text).replace("theta", r"\theta").replace("*", " ")
    text = text.replace("[[", r"\begin{pmatrix}").replace("]]", r"\end{pmatrix}").replace("], [", r" \\ ")
    text = re.sub(r"\\begin.*?\\end", lambda matrix: matrix[0].replace(",", " &"), text)
    text = re.sub(r"(pmatrix\}|\)) \+ (?=twist|\\begin)", r"\1 \\oplus ", text)
    return text.replace("twist", r"\operatorname{twist}").replace("(", r"\left(").replace(")", r"\right)")


def display(latex: str) -> str | None:
    """What `_repr_latex_` returns."""
    return f"${latex}$" if len(latex) <= MAX_LENGTH else None
