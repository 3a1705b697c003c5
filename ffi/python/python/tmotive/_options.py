"""The keyword options that every computation takes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, SupportsIndex

from ._errors import TmotiveError, TooLargeError
from ._from_sage import integer, rational_text


def natural(value: SupportsIndex, name: str) -> int:
    """The value as an integer that the native part can take."""
    number = integer(value, name)
    if number < 0:
        raise TmotiveError(f"{name} must not be negative")
    if number >> 64:
        raise TooLargeError(f"{name} has {number.bit_length()} bits, and is past every limit")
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

    def __post_init__(self) -> None:
        self.threads = natural(self.threads, "threads")
        self.max_memory = None if self.max_memory is None else natural(self.max_memory, "max_memory")
        self.as_given = bool(self.as_given)
        self.goss = None if self.goss is None else rational_text(self.goss, "goss")
        if not isinstance(self.extension, str | None):
            raise TmotiveError('extension is text, such as "w^2 + 1"')
        if not isinstance(self.character, str | None):
            pairs = list(self.character.items() if isinstance(self.character, dict) else self.character)
            if not all(isinstance(root, str | int) for root, _ in pairs):
                raise TmotiveError('the roots of a character are text or integers, as in [("w", 3), (0, 1)]')
            self.character = ",".join(f"{root}:{integer(k, 'an exponent')}" for root, k in pairs)
