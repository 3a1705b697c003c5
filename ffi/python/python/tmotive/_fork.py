"""Makes a fork safe at any time after the import.

PyO3 looks some names up when they are first needed, and lets other threads run meanwhile. A child that one of those
forks would wait for ever for the lookup to end. So all the lookups are made while the module is imported.
"""

from contextlib import suppress
from pathlib import Path
from typing import Any

from . import _native
from ._options import Settings
from ._scan import _Selection


def make_first_lookups() -> None:
    """Converts an argument of each kind, and fails to, since the errors have names of their own."""
    arguments: list[Any] = [Settings(), _Selection(1, 1, None, False, False), Path(), [("", "")]]
    _native.convert(*arguments)
    for position in range(len(arguments)):
        for wrong in (None, [None]):
            with suppress(TypeError, AttributeError):
                _native.convert(*arguments[:position], wrong, *arguments[position + 1 :])
