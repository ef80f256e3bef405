"""The parent, element and category framework of idalg. Users import what they need of it from ``idalg``."""

from categories.category import Category, law
from categories.coercion import Map, coercion_map, coercions, common_parent, composed, no_common_parent
from categories.differential_rings import DifferentialRings
from categories.element import AnElement, Element, Reduction, as_element, refuse_inexact
from categories.errors import (
    DomainError,
    IdalgError,
    LimitError,
    NotPicklableError,
    ParseError,
    UndecidableError,
    UnsupportedError,
    brief,
    parts_of,
    random_source,
)
from categories.hooks import gives, hook, hooks_of
from categories.integro_differential_rings import IntegroDifferentialRings
from categories.limits import Allowance, Exhausted, limits, natural, one_budget, require_shallow, require_within, spend
from categories.morphism import Morphism
from categories.operator_rings import OperatorRings
from categories.parent import Factorization, Parent, TextFunction, split_names
from categories.public import Public
from categories.rings import Rings
from categories.suite import TestSuite
from categories.unique import require_picklable

# By this, idalg tells its own framework from the unrelated package of the same name.
PART_OF_IDALG = True
