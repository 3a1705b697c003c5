"""How much of a result a prompt or a notebook shows."""

# A text of more bytes than this is abridged.
LONG_BYTES = 6000
# The terms that are left of each of its series.
SHOWN_TERMS = 12
# MathJax is slow on longer formulas, so a notebook shows those as plain text.
MAX_FORMULA = 20_000


def in_dollars(latex: str) -> str | None:
    """What `_repr_latex_` returns."""
    return f"${latex}$" if len(latex) <= MAX_FORMULA else None
