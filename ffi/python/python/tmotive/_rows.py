"""The records of a scan as a table."""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any

from . import _json
from ._exact import Polynomial
from ._numbers import Series

_OF_FIELD = ("format", "q", "modulus", "extension")
_OF_RECORD = ("line", "motive", "agree", "disagreement_proved", "weak_agree", "warning", "error")


@lru_cache(maxsize=4096)
def _prime_text(data: str) -> str:
    return str(Polynomial(data))


def _place_row(record: Mapping[str, Any], at: Mapping[str, Any]) -> dict[str, Any]:
    field = {key: record[key] for key in _OF_FIELD if key in record}
    place = at["place"]
    text = "inf" if place == "inf" else _prime_text(_json.dumps(field | {"coefficients": place}))
    row = {**at, "place": text, "degree": 1 if place == "inf" else len(place) - 1}
    if "value" in at:
        precision = at.get("precision") or record["precision"]
        row["value"] = Series.from_dict(field | {"place": place, "precision": precision, "value": at["value"]})
    return row


def scan_rows(records: Iterable[Mapping[str, Any]]) -> Iterator[dict[str, Any]]:
    """A flat row for each motive and place, so that `pandas.DataFrame(scan_rows(records))` can be grouped by place.

    `place` is text, with its `degree` beside it, and `value` is a `Series`. A search has the column `undecided`.
    A line that was refused has one row, with `error` and no place.
    """
    for record in records:
        shared = {key: record[key] for key in _OF_RECORD if key in record}
        if "error" in record:
            yield shared
        for key in ("places", "undecided"):
            marks = {"undecided": key == "undecided"} if record.get("positive_valuation") else {}
            for at in record.get(key, ()):
                yield shared | _place_row(record, at) | marks
