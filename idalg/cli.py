"""The ``idalg`` command."""

import argparse
import code
import os
import re
import sys
from collections.abc import Callable, Sequence

import idalg
from categories import Element, Parent, split_names
from idalg import QQ, ZZ, BoundaryProblem, DomainError, GenericRing, IdalgError, OperatorRing, latex, prove
from idalg.expr.tokens import tokens
from idalg.rings.base import DifferentialRing

_RINGS: dict[str, Callable[[Parent], DifferentialRing]] = {
    "polynomial": idalg.PolynomialRing,
    "laurent-log": idalg.LaurentLogRing,
    "exponential": idalg.ExponentialPolynomialRing,
    "exponential-constant-term": lambda constants: idalg.ExponentialPolynomialRing(constants, "constant_term"),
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
_DEFAULT_RINGS = ("laurent-log", "exponential")
_CONSTANTS = "QQ, ZZ, GF(q), Zmod(n), ClosedFormField(), ClosedFormField(a, b)"

_EXAMPLES = """examples:
  idalg "Int*x*D"
  idalg "Int*Int" --apply "1/x^2"
  idalg "D^3*x^3" --ring polynomial --constants "GF(3)"
  idalg solve "u'' + u = x" "u(0) = 0" "u(1) = 0"   (see idalg solve --help)
  idalg prove "Int*f*D = f - E*f - Int*D(f)"         (see idalg prove --help)
  idalg                 (a Python session with the names loaded)
"""


def _ring_name(text: str) -> str:
    """A ring's name, also if it is written as in Python or in the plural."""
    bare = re.sub(r"[-_ ]|(ring|(?<!serie)s)$", "", text.lower())
    name = {name.replace("-", ""): name for name in _RINGS}.get(bare) or _OTHER_SPELLINGS.get(bare)
    if name is None:
        raise argparse.ArgumentTypeError(f"{text!r} is none of {', '.join(_RINGS)}")
    return name


def _constants(text: str) -> Parent:
    if text.strip() in ("QQ", "ZZ"):
        return QQ if text.strip() == "QQ" else ZZ
    match = re.fullmatch(r"\s*(GF|Zmod|ClosedFormField)\((.*)\)\s*", text)
    if match is None:
        raise argparse.ArgumentTypeError(f"{text!r} is none of {_CONSTANTS}")
    try:
        if match[1] == "ClosedFormField":
            return idalg.ClosedFormField(re.sub("['\"]", "", match[2]))
        return (idalg.GF if match[1] == "GF" else idalg.Zmod)(int(ZZ(match[2])))
    except (IdalgError, ZeroDivisionError) as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _command(name: str, description: str, examples: str) -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(name, None, description, examples, formatter_class=layout, allow_abbrev=False)
    parser.add_argument("--latex", action="store_true", help="print LaTeX")
    return parser


def _show(result: object, options: argparse.Namespace) -> None:
    print(latex(result) if options.latex else result, flush=True)


def _parser() -> argparse.ArgumentParser:
    description = "Print the normal form of an integro-differential operator in x, D, Int and E."
    parser = _command("idalg", description, _EXAMPLES)
    parser.add_argument("expression", nargs="?", metavar="EXPR", help="the operator; - reads it from standard input")
    parser.add_argument(
        "--ring", type=_ring_name, help=f"one of {', '.join(_RINGS)} (default: laurent-log, or exponential if needed)"
    )
    parser.add_argument("--constants", type=_constants, default=QQ, help=f"one of {_CONSTANTS} (default: QQ)")
    parser.add_argument("--apply", metavar="F", help="print the image of the function F")
    parser.add_argument("--version", action="version", version=f"idalg {idalg.__version__}")
    return parser


def _protected(arguments: Sequence[str]) -> list[str]:
    """A space before each formula that begins with a minus, lest it be taken for an option."""
    return [word if re.fullmatch(r"[^-].*|-h?|--([a-z]{2}.*)?|", word, re.DOTALL) else f" {word}" for word in arguments]


def _standard_input() -> str:
    data = sys.stdin.buffer.read()
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8")
    except UnicodeDecodeError as error:
        raise idalg.ParseError(f"byte {error.start + 1} of the input is not UTF-8; save the text as UTF-8") from None


def _candidate_rings(options: argparse.Namespace) -> list[DifferentialRing]:
    if options.ring:
        return [_RINGS[options.ring](options.constants)]
    names = _DEFAULT_RINGS if options.constants in idalg.Rings().ContainingRationals() else ("polynomial",)
    return [_RINGS[name](options.constants) for name in names]


def _normal_form(options: argparse.Namespace) -> Element:
    text = _standard_input() if options.expression == "-" else options.expression
    refusals = []
    for ring in _candidate_rings(options):
        try:
            operator = OperatorRing(ring)(text)
            result = operator if options.apply is None else operator(ring(options.apply))
        except DomainError as refusal:
            refusals.append(str(refusal))
            continue
        if not options.ring:
            print(f"over {ring}", file=sys.stderr)
        return result
    raise DomainError("\n  and ".join(refusals) + "\n  (choose with --ring and --constants; --help lists the choices)")


def _session(options: argparse.Namespace) -> None:
    ring = _candidate_rings(options)[0]
    operators = OperatorRing(ring)
    names = {name: getattr(idalg, name) for name in idalg.__all__} | {"R": ring, "A": operators}
    operators.inject_variables(names)
    banner = f"idalg {idalg.__version__}: R = {ring}, A = OperatorRing(R), x, {', '.join(operators.variable_names())}"
    try:
        from IPython import start_ipython
    except ImportError:
        code.interact(banner, local=names, exitmsg="")
    else:
        print(banner)
        start_ipython(["--no-banner"], user_ns=names)


def _solve(arguments: Sequence[str]) -> None:
    parser = _command(
        "idalg solve",
        "Solve a linear differential or integro-differential equation with conditions.",
        """example: idalg solve "u'' + u = x" "u(0) = 0" "u(1) = 0" """,
    )
    parser.add_argument("equation", metavar="EQUATION")
    parser.add_argument("conditions", nargs="*", default=[], metavar="CONDITION")
    parser.add_argument("--green", action="store_true", help="print Green's function instead of the solution")
    parser.add_argument(
        "--exceptional-space", action="append", metavar="F", help="with --green, one function of the exceptional space"
    )
    options = parser.parse_intermixed_args(_protected(arguments))
    if options.exceptional_space and not options.green:
        parser.error("--exceptional-space needs --green")
    problem = BoundaryProblem.from_equations(options.equation, *options.conditions)
    _show(problem.green_function(options.exceptional_space) if options.green else problem.solve(), options)


def _prove(arguments: Sequence[str]) -> int:
    parser = _command(
        "idalg prove",
        "Prove an identity in every integro-differential ring. Each name in it is a symbol.\n"
        "The exit status is 0 if it is proved, 3 if it is refuted and 4 if neither.",
        """example: idalg prove "(D + a)*z*Int*w = 1" "D(z) = -a*z" "z*w = 1" """,
    )
    parser.add_argument("claim", metavar="CLAIM")
    parser.add_argument("relations", nargs="*", default=[], metavar="RELATION")
    parser.add_argument("--constants", default="", metavar="NAMES", help="the names that are constants")
    parser.add_argument("--commutative", action="store_true", help="assume that the symbols commute")
    parser.add_argument("--multiplicative", action="store_true", help="assume that E is multiplicative")
    parser.add_argument("--ring", type=_ring_name, help="prove it in this concrete ring over QQ instead")
    options = parser.parse_intermixed_args(_protected(arguments))
    if options.ring and (options.relations or options.constants):
        parser.error("a concrete ring takes no relations and no constants")
    texts = (side for text in (options.claim, *options.relations) for side in text.split("="))
    names = {name for text in texts for kind, name, _ in tokens(text, ()) if kind in ("NAME", "CALLEE")}
    if options.ring:
        ring = _RINGS[options.ring](QQ)
    else:
        symbols = sorted(names - {"D", "Int", "E", *split_names(options.constants)})
        ring = GenericRing(symbols, options.constants, options.relations, options.commutative, options.multiplicative)
    proof = prove(ring, options.claim.strip())
    _show(proof, options)
    return {"proved": 0, "refuted": 3, "unknown": 4}[proof.status]


_SUBCOMMANDS: dict[str, Callable[[Sequence[str]], int | None]] = {"solve": _solve, "prove": _prove}


def _run(arguments: Sequence[str]) -> int | None:
    if arguments and arguments[0] in _SUBCOMMANDS:
        return _SUBCOMMANDS[arguments[0]](arguments[1:])
    parser = _parser()
    options = parser.parse_args(_protected(arguments))
    if options.expression is not None:
        _show(_normal_form(options), options)
    elif options.apply is not None or options.latex:
        parser.error("--apply and --latex need an expression")
    else:
        _session(options)
    return None


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    try:
        status = _run(sys.argv[1:] if arguments is None else arguments)
    except (IdalgError, ZeroDivisionError, TypeError) as error:
        print(f"idalg: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes once more at exit
        return 141
    return status or 0
