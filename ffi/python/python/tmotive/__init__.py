"""Classical and v-adic L-series of Anderson t-motives. Every digit is right, or the job is refused.

>>> import tmotive
>>> tmotive.Motive(5, "twist(unit, 3)").lseries(prec=20)
1 + (4*u^15 + 2*u^19 + O(u^20))*T
"""

from . import _fork, _native
from ._charpoly import charpoly
from ._classes import ClassFormula, ClassModule
from ._constants import cyclotomic, expand, multizeta, multizetas, period, polynomial
from ._errors import ParseError, TmotiveError, TooLargeError
from ._exact import RationalFunction
from ._families import drinfeld_modules, primes, random_motives, twists
from ._motive import Model, Motive
from ._native import backends
from ._pellarin import PellarinSeries
from ._relation import Relation, Relations, relation, relations
from ._results import LocalFactor, LPolynomial, LSeries, NewtonPolygon, Polynomial, Series, SpecialValue
from ._rows import scan_rows
from ._scan import scan, scan_cluster, scan_file
from ._t_module import TModule
from ._zeros import Side, Zeros

_fork.make_first_lookups()

__version__: str = _native.VERSION

__all__ = [
    "ClassFormula",
    "ClassModule",
    "LPolynomial",
    "LSeries",
    "LocalFactor",
    "Model",
    "Motive",
    "NewtonPolygon",
    "ParseError",
    "PellarinSeries",
    "Polynomial",
    "RationalFunction",
    "Relation",
    "Relations",
    "Series",
    "Side",
    "SpecialValue",
    "TModule",
    "TmotiveError",
    "TooLargeError",
    "Zeros",
    "backends",
    "charpoly",
    "cyclotomic",
    "drinfeld_modules",
    "expand",
    "multizeta",
    "multizetas",
    "period",
    "polynomial",
    "primes",
    "random_motives",
    "relation",
    "relations",
    "scan",
    "scan_cluster",
    "scan_file",
    "scan_rows",
    "twists",
]
