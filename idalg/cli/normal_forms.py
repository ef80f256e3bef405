"""``idalg EXPR``: the normal form of an operator, over the first ring that holds its functions."""

import argparse
import code
from collections.abc import Iterator, Sequence

import idalg
from categories import DomainError, Element, Parent, ParseError, UnsupportedError, split_names
from idalg import QQ, OperatorRing
from idalg.cli.files import read_text
from idalg.cli.options import (
    CONSTANTS,
    RINGS,
    add_names,
    command,
    constants_named,
    names,
    note,
    protected,
    ring_name,
    show,
)
from idalg.equations.notation.words import is_letter
from idalg.expr.syntax import parse
from idalg.rings.base import DifferentialRing

_EXAMPLES = """examples:
  idalg "Int*x*D"
  idalg "D*sin(k*x)"
  idalg "Int*Int" --apply "1/x^2"
  idalg "D^3*x^3" --ring polynomial --constants "GF(3)"
  idalg solve "u'' + u = x" "u(0) = 0" "u(1) = 0"   (see idalg solve --help)
  idalg prove "Int*f*D = f - E*f - Int*D(f)"         (see idalg prove --help)
  idalg                 (a Python session with the names loaded)
"""
_MEANINGFUL = ("D", "Int", "E", "I", "e", "pi")


def _parser() -> argparse.ArgumentParser:
    description = "Print the normal form of an integro-differential operator in x, D, Int and E."
    parser = command("idalg", description, _EXAMPLES)
    parser.add_argument("expression", nargs="?", metavar="EXPR", help="the operator; - reads it from standard input")
    parser.add_argument("--ring", type=ring_name, help=f"one of {', '.join(RINGS)} (default: one that holds EXPR)")
    parser.add_argument("--constants", type=constants_named, help=f"one of {CONSTANTS} (default: QQ, if that will do)")
    parser.add_argument("--apply", metavar="F", help="print the image of the function F")
    add_names(parser)
    parser.add_argument("--version", action="version", version=f"idalg {idalg.__version__}")
    return parser


def _parameters(texts: Sequence[str], options: argparse.Namespace) -> list[str]:
    """Those that are declared, and each other letter. A longer word may be a slip, so it stays unknown."""
    variable, declared = options.variable or "x", split_names(names(options.parameters) or ())
    trees = [parse(text, {variable, *declared, "e"}) for text in texts]
    used = {node.spelling for tree in trees for node in tree.walk() if node.kind == "name"}
    taken = {variable, *declared, *_MEANINGFUL, *split_names(names(options.functions) or ())}
    is_hurwitz = (options.ring or "").startswith("hurwitz")
    found = {name for name in used - taken if is_letter(name) and not (is_hurwitz and name.startswith(f"{variable}_"))}
    if options.constants is not None:
        return []
    if "t" in found and variable not in used and not options.variable:
        raise ParseError("t could be the variable or a parameter; give --variable t or --parameters t")
    if "i" in found:
        raise ParseError("i could be the imaginary unit or a parameter; write I, or give --parameters i")
    return sorted({*declared, *found})


def _candidate_rings(options: argparse.Namespace, parameters: Sequence[str] = ()) -> Iterator[DifferentialRing]:
    """From small to large. As long as there is one that will do, E is the constant term or the value at 0."""
    variable, functions = options.variable or "x", names(options.functions) or ()
    fields: list[Parent] = [options.constants]
    if options.constants is None:
        fields = [*([] if parameters else [QQ]), idalg.ClosedFormField(*parameters)]
    if options.ring or fields[0] not in idalg.Rings().ContainingRationals():
        yield from (RINGS[options.ring or "polynomial"](field, names=variable) for field in fields)
        return
    if not functions:
        for kinds in (
            (idalg.LaurentLogRing, idalg.ExponentialPolynomialRing),
            (idalg.RationalFunctionField, idalg.HyperlogarithmRing),
        ):
            yield from (kind(field, names=variable) for field in fields for kind in kinds)
    if options.constants is None:
        yield idalg.SmoothFunctionRing(0, parameters, functions, variable)
    if not functions:
        yield from (idalg.DFiniteRing(field, names=variable) for field in fields)
    if options.constants is None:
        yield idalg.SmoothFunctionRing(1, parameters, functions, variable)


def _normal_form(options: argparse.Namespace) -> Element:
    text = read_text("-", options.encoding) if options.expression == "-" else options.expression
    parameters = _parameters([text] if options.apply is None else [text, options.apply], options)
    refusals: list[Exception] = []
    for ring in _candidate_rings(options, parameters):
        try:
            operator = OperatorRing(ring)(text)
            result = operator if options.apply is None else operator(ring(options.apply))
        except (DomainError, UnsupportedError, ParseError) as refusal:
            refusals.append(refusal)
            continue
        if not options.ring or ring.base_ring() not in (QQ, options.constants):
            note(f"over {ring}")
        if parameters:
            note(f"parameters: {', '.join(parameters)}")
        return result
    advice = "choose with --ring and --constants, or declare names with --parameters and --functions; see --help"
    shown = refusals[-1:] if isinstance(refusals[0], ParseError) else (refusals[0], refusals[-1])
    reasons = dict.fromkeys(map(str, shown))
    raise DomainError("\n  and ".join(reasons) + f"\n  ({advice})")


def _session(options: argparse.Namespace) -> None:
    ring = next(_candidate_rings(options, split_names(names(options.parameters) or ())))
    operators = OperatorRing(ring)
    space = {name: getattr(idalg, name) for name in idalg.__all__} | {"R": ring, "A": operators}
    operators.inject_variables(space)
    generators = ", ".join([*ring.variable_names(), *operators.variable_names()])
    banner = f"idalg {idalg.__version__}: R = {ring}, A = OperatorRing(R), {generators}"
    try:
        from IPython import start_ipython
    except ImportError:
        code.interact(banner, local=space, exitmsg="")
    else:
        print(banner)
        start_ipython(["--no-banner"], user_ns=space)


def run(arguments: Sequence[str]) -> None:
    parser = _parser()
    options = parser.parse_args(protected(arguments))
    if options.constants is not None and (options.parameters or options.functions):
        parser.error("--constants names the parameters itself, and has no functions")
    if options.ring and options.functions:
        parser.error("only smooth functions may be unspecified; leave out --ring")
    if options.expression is not None:
        show(_normal_form(options), options)
    elif options.apply is not None or options.latex:
        parser.error("--apply and --latex need an expression")
    else:
        _session(options)
