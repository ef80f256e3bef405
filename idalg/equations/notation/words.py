"""The words that have a meaning in equations, with their spellings in books and in other systems."""

import re

from idalg.constants.conversions import FUNCTIONS
from idalg.special.smooth.ring import SPECIAL_FUNCTIONS

NUMBERS = ("pi", "e", "I")
GREEK = re.compile(
    "alpha|beta|gamma|delta|eps(ilon)?|(z|th)?eta|iota|kappa|lambda|mu|nu|xi|rho|sigma|tau|upsilon|phi|chi|psi|omega"
)
DIFFERENTIALS = ("d", "∂", "ⅆ")
SEPARATORS = frozenset({"and", "with", "where", "for", "if", "on", "given"})
PLACES = frozenset({"at", "when"})
# Beside a factor, with no sign between them, these would be taken for parameters.
PROSE = re.compile(
    "solve|find|consider|let|suppose|assume|the|or|but|also|then|so|that|is|are|holds|satisf(y|ies|ying)|to|from|of"
    "|initial|boundary|conditions?|problem|equation|ode|ivp|bvp|ics|bcs|else|otherwise|when|while|mod"
    "|and|with|where|for|if|given|on|in|at",
    re.IGNORECASE,
)
FOREIGN_FUNCTIONS = {"tg": "tan", "ctg": "cot", "sh": "sinh", "ch": "cosh", "th": "tanh", "sen": "sin", "lg": "log10"}
SOLVERS = frozenset({"DSolve", "DSolveValue", "NDSolve", "dsolve", "desolve", "ode2"})
DERIVATIVES = frozenset({"diff", "Diff", "Derivative"})
INTEGRATIONS = frozenset({"integral", "Int", "int", "integrate", "Integral", "Integrate"})
EVALUATIONS = frozenset({"Subs", "subs", "eval", "at"})

_KNOWN = {*FUNCTIONS, *SPECIAL_FUNCTIONS}
_BY_LETTERS = {name.lower(): name for name in _KNOWN} | {
    "expintegralei": "Ei",
    "sinintegral": "Si",
    "cosintegral": "Ci",
    "sinhintegral": "Shi",
    "cosec": "csc",
    "arsinh": "asinh",
    "arcosh": "acosh",
    "artanh": "atanh",
    "arctg": "atan",
}
# These may go without brackets. The others are also the names of parameters, or take two arguments.
PREFIX_FUNCTIONS = frozenset(
    name for name in _KNOWN if name.islower() and not re.match("bessel|poly|gamma|zeta", name)
) | {"cosec", "arsinh", "arcosh", "artanh", "arctg"}
INVERSES = {name: f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}


def known_function(spelling: str) -> str | None:
    """Our name for a function that is applied to a bracket, as for ``Sin``, ``BesselJ`` or ``airy_ai``."""
    if spelling in _KNOWN:
        return spelling
    return _BY_LETTERS.get(spelling.lower().replace("_", "")) if len(spelling) > 2 else None


def is_greek(word: str) -> bool:
    return GREEK.fullmatch(word.lower()) is not None


def is_letter(word: str) -> bool:
    """Whether a book would print this as one letter, perhaps with an index."""
    letter = re.fullmatch(r"([^\W\d_]+)(\d*|_\w+)", word)
    return letter is not None and (len(letter[1]) == 1 or is_greek(letter[1]))
