"""What the commands share: their parsers, and the names of rings."""

import argparse
import re
import sys
from collections.abc import Callable, Sequence
from functools import partial

import idalg
from categories import Parent
from idalg import QQ, ZZ, IdalgError, latex
from idalg.rings.base import DifferentialRing

RINGS: dict[str, Callable[..., DifferentialRing]] = {
    "polynomial": idalg.PolynomialRing,
    "laurent-log": idalg.LaurentLogRing,
    "exponential": idalg.ExponentialPolynomialRing,
    "exponential-constant-term": partial(idalg.ExponentialPolynomialRing, evaluation="constant_term"),
    "series": idalg.LaurentLogSeriesRing,
    "power-series": idalg.PowerSeriesRing,
    "hurwitz-polynomial": idalg.HurwitzPolynomialRing,
    "hurwitz-series": idalg.HurwitzSeriesRing,
}
_OTHER_SPELLINGS = {
    "exponentialpolynomial": "exponential",
    "exp": "exponential",
    "laurent": "laurent-log",
    "laurentlogseries": "series",
}
CONSTANTS = "QQ, ZZ, GF(q), Zmod(n), ClosedFormField(), ClosedFormField(a, b)"


def ring_name(text: str) -> str:
    """A ring's name, also if it is written as in Python or in the plural."""
    bare = re.sub(r"[-_ ]|(ring|(?<!serie)s)$", "", text.lower())
    name = {name.replace("-", ""): name for name in RINGS}.get(bare) or _OTHER_SPELLINGS.get(bare)
    if name is None:
        raise argparse.ArgumentTypeError(f"{text!r} is none of {', '.join(RINGS)}")
    return name


def constants_named(text: str) -> Parent:
    if text.strip() in ("QQ", "ZZ"):
        return QQ if text.strip() == "QQ" else ZZ
    match = re.fullmatch(r"\s*(GF|Zmod|ClosedFormField)\((.*)\)\s*", text)
    if match is None:
        raise argparse.ArgumentTypeError(f"{text!r} is none of {CONSTANTS}")
    try:
        if match[1] == "ClosedFormField":
            return idalg.ClosedFormField(re.sub("['\"]", "", match[2]))
        return (idalg.GF if match[1] == "GF" else idalg.Zmod)(int(ZZ(match[2])))
    except (IdalgError, ZeroDivisionError) as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def command(name: str, description: str, examples: str) -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(name, None, description, examples, formatter_class=layout, allow_abbrev=False)
    parser.add_argument("--latex", action="store_true", help="print LaTeX")
    return parser


def show(result: object, options: argparse.Namespace) -> None:
    print(latex(result) if options.latex else result, flush=True)


def protected(arguments: Sequence[str]) -> list[str]:
    """A space before each formula that begins with a minus, lest it be taken for an option."""
    return [word if re.fullmatch(r"[^-].*|-h?|--([a-z]{2}.*)?|", word, re.DOTALL) else f" {word}" for word in arguments]


def add_names(parser: argparse.ArgumentParser) -> None:
    """The flags that settle what a name stands for, and the one that settles how a file is read."""
    parser.add_argument("--variable", metavar="NAME", help="the independent variable")
    parser.add_argument("--parameters", action="append", metavar="NAMES", help="real constants, as in k,L")
    parser.add_argument("--functions", action="append", metavar="NAMES", help="given functions without a formula")
    parser.add_argument("--encoding", help="that of the input (default: UTF-8, UTF-16 or UTF-32 if it fits, or cp1252)")


def names(given: list[str] | None) -> str | None:
    """The names from all uses of a flag."""
    return None if given is None else ",".join(given)


def note(text: str) -> None:
    print(text, file=sys.stderr)
