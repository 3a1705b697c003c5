"""What all results share. Each holds the library's own value, and is stored as its JSON."""

from typing import Any, TypeVar

from . import _display, _json, _native

_Result = TypeVar("_Result", bound="Result")

# The keys that say how a result came about, and not what it is.
_PROVENANCE = ("tail", "points", "as_given", "goss", "character", "is_strong", "strong_precision")


class Result:
    """What all results share."""

    def __init__(self, data: "str | _native.Value") -> None:
        self._native = self._read(data) if isinstance(data, str) else data

    @classmethod
    def _read(cls, data: str) -> _native.Value:
        ours = next(base for base in cls.__mro__ if base.__module__.startswith("tmotive."))
        return _native.Value(ours.__name__, data)

    @classmethod
    def from_dict(cls: type[_Result], data: dict[str, Any]) -> _Result:
        """The result that `to_dict` or the command line's `--json` gave. Raises ValueError if it is not one."""
        return cls(_json.dumps(data))

    def to_dict(self) -> dict[str, Any]:
        """The JSON object of the command line."""
        return dict(_json.loads(self._native.json()))

    def to_text(self, v_adic: bool = False) -> str:
        """The text of the command line. With `v_adic`, numbers are sums of c_i(t)*v^i, as in SageMath."""
        return self._native.text(v_adic, False, None)

    def to_latex(self, v_adic: bool = False) -> str:
        """The whole result as a formula, without dollars."""
        return self._native.text(v_adic, True, None)

    def _shown(self, latex: bool) -> str:
        terms = _display.SHOWN_TERMS if self._native.is_longer(_display.LONG_BYTES) else None
        return self._native.text(False, latex, terms)

    def _notebook_formula(self) -> str:
        return self._shown(latex=True)

    def __getstate__(self) -> dict[str, Any]:
        others = {name: value for name, value in vars(self).items() if name != "_native"}
        return others | {"_data": self._native.json()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({name: value for name, value in state.items() if name != "_data"})
        self._native = self._read(state["_data"])

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        text = self._shown(latex=False)
        return f"{text}\n(the dots hide digits: print() and str() give all)" if "..." in text else text

    def _latex_(self) -> str:
        return self.to_latex()

    def _repr_latex_(self) -> str | None:
        formula = self._notebook_formula()
        note = r" \quad \text{(the dots hide digits: print() and str() give all)}" if r"\cdots" in formula else ""
        return _display.in_dollars(formula + note)

    def _key(self) -> str:
        return _json.dumps({key: value for key, value in self.to_dict().items() if key not in _PROVENANCE})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())


class AtPlace(Result):
    """A result whose numbers lie in the completion at a place."""

    @property
    def precision(self) -> int:
        """Every digit below u^precision is right."""
        return int(self._native.get("precision"))

    def legend(self, v_adic: bool = False) -> str:
        """What u, a and z stand for."""
        return self._native.legend(v_adic, False)

    def _notebook_formula(self) -> str:
        return rf"{super()._notebook_formula()} \quad \text{{where }} {self._native.legend(False, True)}"

    def _place(self) -> dict[str, Any]:
        return dict(_json.loads(self._native.place_json()))
