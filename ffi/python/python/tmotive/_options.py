"""The keyword options that every computation takes."""

import difflib
import inspect
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, SupportsIndex, TypedDict, TypeVar

from ._errors import TmotiveError, TooLargeError
from ._from_sage import integer, rational_text

_Function = TypeVar("_Function", bound=Callable[..., object])

_IMPORTING_PROCESS = os.getpid()

_HELP = {
    "backend": '"native" or "flint"',
    "method": '"auto", "matrix" or "recurrence", which all give the same result',
    "algorithm": 'for the trace matrix: "hessenberg", "berkowitz", "gr_mat_charpoly" or "nmod_mat_charpoly"',
    "route": 'around a model that is not maximal: "cheaper", "global" or "local"',
    "instruction_set": '"portable", "pclmul", "avx2", "avx512" or "neon"',
    "threads": "how many, or 0 for all cores",
    "max_memory": "the most bytes to use",
    "as_given": "use the model as written, not the maximal one",
    "goss": "Goss's exponent: an integer, a fraction or a p-adic integer",
    "extension": 'the field of coefficients, by a polynomial such as "w^2 + 1" or as a SageMath field',
    "character": 'a Dirichlet character, such as [("w", 3)]',
    "progress": "a function of (stage, done, total)",
}


class CommonOptions(TypedDict, total=False):
    """The keywords of computations and of scans, for type checkers."""

    backend: str | None
    method: str | None
    algorithm: str | None
    route: str | None
    instruction_set: str | None
    threads: SupportsIndex
    max_memory: SupportsIndex | None
    as_given: bool
    progress: Callable[[str, int, int], object] | None


class Options(CommonOptions, total=False):
    """The keywords of a computation."""

    goss: object
    extension: object
    character: object


class ScanOptions(CommonOptions, total=False):
    """The keywords of a scan."""

    min_degree: SupportsIndex
    places: Iterable[object] | None
    positive_valuation: bool
    values: bool
    extension: object
    character: object


def natural(value: SupportsIndex, name: str) -> int:
    """The value as an integer that the native part can take."""
    number = integer(value, name)
    if number < 0:
        raise TmotiveError(f"{name} must not be negative")
    if number >> 64:
        raise TooLargeError(f"{name} has {number.bit_length()} bits, and is past every limit")
    return number


def small_integer(value: SupportsIndex, name: str = "the exponent") -> int:
    """The value as an integer of either sign that the native part can take."""
    number = integer(value, name)
    if abs(number) >> 62:
        raise TooLargeError(f"{name} is past every limit")
    return number


@dataclass
class Settings:
    """The options of the command line, with `max_memory` in bytes and `progress(stage, done, total)`."""

    backend: str | None = None
    algorithm: str | None = None
    route: str | None = None
    instruction_set: str | None = None
    threads: int = 0
    max_memory: int | None = None
    as_given: bool = False
    goss: Any = None
    progress: Callable[[str, int, int], object] | None = None
    method: str | None = None
    extension: str | None = None
    character: Any = None

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Settings":
        """The settings for the keywords of a call. An unknown one is a TypeError."""
        for name in options.keys() - _HELP.keys():
            close = difflib.get_close_matches(name, [*_HELP, "prec", "place"], n=1)
            advice = f"did you mean {close[0]!r}?" if close else f"the options are {', '.join(_HELP)}"
            raise TypeError(f"unexpected keyword argument {name!r}: {advice}")
        return cls(**options)

    def __post_init__(self) -> None:
        # The workers of `multiprocessing` share the cores, so by default a forked process takes one.
        self.threads = natural(self.threads, "threads") or int(os.getpid() != _IMPORTING_PROCESS)
        self.max_memory = None if self.max_memory is None else natural(self.max_memory, "max_memory")
        self.as_given = bool(self.as_given)
        self.goss = None if self.goss is None else rational_text(self.goss, "goss")
        if not isinstance(self.extension, str | None):
            raise TmotiveError('extension is text such as "w^2 + 1", or a SageMath polynomial or field')
        if not isinstance(self.character, str | None):
            pairs = list(self.character.items() if isinstance(self.character, dict) else self.character)
            if not all(isinstance(root, str | int) for root, _ in pairs):
                raise TmotiveError('the roots of a character are text or integers, as in [("w", 3), (0, 1)]')
            self.character = ",".join(f"{root}:{integer(k, 'an exponent')}" for root, k in pairs)


def takes_options(without: tuple[str, ...] = (), **more: object) -> Callable[[_Function], _Function]:
    """Makes `help()` and completion show the keywords that `**options` stands for. `more` gives further defaults."""
    defaults = {field.name: field.default for field in fields(Settings) if field.name not in without}

    def decorate(function: _Function) -> _Function:
        signature = inspect.signature(function)
        named = [parameter for parameter in signature.parameters.values() if parameter.name != "options"]
        only = inspect.Parameter.KEYWORD_ONLY
        keywords = [inspect.Parameter(name, only, default=default) for name, default in (defaults | more).items()]
        vars(function)["__signature__"] = signature.replace(parameters=named + keywords)
        lines = [f"    {name}: {text}" for name, text in _HELP.items() if name in defaults]
        function.__doc__ = "\n".join([inspect.cleandoc(function.__doc__ or ""), "", "Options:", *lines])
        return function

    return decorate
