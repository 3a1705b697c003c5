"""JSON whose integers may be longer than Python's limit on conversions to and from text."""

import json
from decimal import Decimal
from typing import Any

# Python allows at least this many digits, whatever its setting.
_SAFE_DIGITS = 640


def loads(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return json.loads(text, parse_int=lambda word: int(word if len(word) <= _SAFE_DIGITS else Decimal(word)))


def dumps(value: Any) -> str:
    """With sorted keys."""
    try:
        return json.dumps(value, sort_keys=True)
    except ValueError:
        if isinstance(value, dict):
            return "{" + ", ".join(f"{dumps(key)}: {dumps(value[key])}" for key in sorted(value)) + "}"
        if isinstance(value, list | tuple):
            return "[" + ", ".join(map(dumps, value)) + "]"
        return str(Decimal(value))
