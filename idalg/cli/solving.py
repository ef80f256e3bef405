"""``idalg solve``."""

import argparse
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from flint import acb, arb

from categories import DomainError, IdalgError, ParseError
from idalg import BoundaryProblem
from idalg.calculus.boundary.green_function import GreenFunction
from idalg.cli.files import read_text
from idalg.cli.options import add_names, command, names, note, protected, show
from idalg.constants.substitution import parameters_in
from idalg.expr.hosts import require_package
from idalg.rings.base import Function

_EXAMPLES = """examples:
  idalg solve "u'' + u = x" "u(0) = 0" "u(1) = 0"
  idalg solve "u'' + u = x"                          (the general solution)
  idalg solve beam.txt --set k=2 --at 0.25 0.5 --digits 30
  idalg solve - --plot u.png < beam.txt
"""
_GUARD_DIGITS = 10


def _parser() -> argparse.ArgumentParser:
    description = (
        "Solve a linear differential or integro-differential equation with conditions.\n"
        "Without conditions, print the general solution."
    )
    parser = command("idalg solve", description, _EXAMPLES)
    parser.add_argument("equation", metavar="EQUATION", help="or a file with the problem; - is standard input")
    parser.add_argument("conditions", nargs="*", default=[], metavar="CONDITION")
    parser.add_argument("--green", action="store_true", help="print Green's function instead of the solution")
    parser.add_argument(
        "--exceptional-space", action="append", metavar="F", help="with --green, one function of the exceptional space"
    )
    parser.add_argument("--general", action="store_true", help="print all solutions, if the conditions leave many")
    parser.add_argument("--unknowns", action="append", metavar="NAMES", help="the function that is sought")
    add_names(parser)
    parser.add_argument("--set", action="append", metavar="NAME=VALUE", help="values of parameters, as in k=2,L=pi")
    parser.add_argument("--at", action="append", metavar="POINTS", help="print values; with --green, at pairs x,t")
    parser.add_argument("--digits", type=int, metavar="N", help="the digits of each value (default: 15)")
    parser.add_argument("--plot", metavar="FILE", help="save a picture, such as u.png, u.pdf or u.svg")
    parser.add_argument("--interval", metavar="A,B", help="that of the picture (default: between the conditions)")
    return parser


def _with_flag_for_each_point(arguments: Sequence[str]) -> Iterator[str]:
    """``--at 0 1`` as ``--at 0 --at 1``. The points end at the first word that is a flag, an equation or a file."""
    follows_point, before = False, ""
    for word in arguments:
        is_further = follows_point and not (re.search("[=<>']|^--|^-h?$", word) or _is_file(word))
        yield from ["--at", word] if is_further else [word]
        follows_point, before = is_further or before == "--at" or word.startswith("--at="), word


def _is_file(word: str) -> bool:
    return word == "-" or os.path.exists(word) or bool(re.fullmatch(r"[^=<>'()]*\.[A-Za-z]{2}\w*", word))


def _text(word: str, encoding: str | None) -> str:
    text = read_text(word, encoding) if _is_file(word) else word
    if _is_file(word) and not text.strip():
        raise ParseError(f"{'the input' if word == '-' else word} is empty; it should hold an equation")
    return text


def _entries(words: Sequence[str]) -> list[str]:
    """The parts between the commas that stand outside brackets."""
    entries = []
    for word in words:
        depth, start = 0, 0
        for place, character in enumerate(f"{word},"):
            depth += (character in "([") - (character in ")]")
            if (character in ",;" and depth == 0) or place == len(word):
                entries.append(word[start:place].strip())
                start = place + 1
    return entries


def _values(words: Sequence[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for entry in _entries(words):
        name, sign, value = map(str.strip, entry.partition("="))
        if not (name and sign and value) or name in values:
            raise ParseError(f"--set takes one value for each name, as in --set k=0.5,L=pi, unlike {entry!r}")
        values[name] = value
    return values


def _digits_of(ball: arb | acb, digits: int) -> str:
    """A value that is not told from 0 keeps its radius."""
    return ball.str(digits, radius=ball.contains(0))


def _print_values(result: Function | GreenFunction, name: str, options: argparse.Namespace) -> None:
    entries, digits = _entries(options.at), options.digits or 15
    if isinstance(result, GreenFunction) and len(entries) % 2:
        raise ParseError("Green's function takes pairs of points, as in --at 0.5,0.25")
    places = zip(entries[::2], entries[1::2], strict=True) if isinstance(result, GreenFunction) else zip(entries)
    balls = [(place, result.n(*place, digits=digits + _GUARD_DIGITS)) for place in places]  # type: ignore[misc]
    for place, ball in balls:
        print(f"{name}({', '.join(place)}) = {_digits_of(ball, digits)}", flush=True)


def _save_plot(
    subject: Function | GreenFunction | BoundaryProblem, path: str, ends: list[str], **options: object
) -> None:
    require_package("matplotlib")
    from matplotlib.figure import Figure  # unlike pyplot, it needs no display

    figure = Figure(layout="constrained")
    kind, kinds = os.path.splitext(path)[1][1:].lower() or "png", figure.canvas.get_supported_filetypes()
    if kind not in kinds:
        raise DomainError(f"no picture is saved as .{kind}; end the name with one of {', '.join(kinds)}")
    subject.plot(*ends, ax=figure.subplots(), **options)
    try:
        figure.savefig(path, format=kind)
    except (OSError, RuntimeError) as error:
        raise DomainError(f"cannot write {path}: {error}") from None


def _require_numbers(result: Function | GreenFunction) -> None:
    if missing := parameters_in(result) if isinstance(result, Function) else result._parameters():
        shown = ",".join(f"{name}=1" for name in missing)
        raise DomainError(f"the answer depends on {', '.join(missing)}; give values, as in --set {shown}")


def _solution(problem: BoundaryProblem) -> Function:
    try:
        return problem.solve()
    except DomainError as error:
        with suppress(IdalgError):
            problem.general_solution()
            error = DomainError(f"{error}\n  (--general prints all solutions)")
        raise error from None


def run(arguments: Sequence[str]) -> None:
    parser = _parser()
    options = parser.parse_intermixed_args(protected(list(_with_flag_for_each_point(arguments))))
    for flag, needed in (("exceptional_space", "green"), ("digits", "at"), ("interval", "plot")):
        if vars(options)[flag] is not None and not vars(options)[needed]:
            parser.error(f"--{flag.replace('_', '-')} needs --{needed}")
    if options.general and options.green:
        parser.error("give either --general or --green")
    if options.at and options.latex:
        parser.error("--at prints plain numbers; leave out --latex")
    if options.digits is not None and options.digits < 1:
        parser.error("--digits must be at least 1")
    values = _values(options.set or ())

    words = [options.equation, *options.conditions]
    problem = BoundaryProblem.from_equations(
        *(_text(word, options.encoding) for word in words),
        variable=options.variable,
        unknowns=names(options.unknowns),
        parameters=names(options.parameters),
        functions=names(options.functions),
    )
    if problem.parameters():
        note(f"parameters: {', '.join(problem.parameters())}")

    is_solved = bool(problem.conditions()) and not (options.green or options.general)
    result: Function | GreenFunction
    if options.green:
        result = problem.green_function(options.exceptional_space)
    else:
        result = _solution(problem) if is_solved else problem.general_solution()
    result = result.subs(**values) if values else result

    if options.at or options.plot:
        _require_numbers(result)
    if options.at:
        _print_values(result, "g" if options.green else problem.unknowns()[0], options)
    else:
        show(result, options)
    if options.plot:
        ends = _entries([options.interval]) if options.interval else []
        if is_solved:  # the problem knows its interval
            _save_plot(problem, options.plot, ends, values=values)
        else:
            _save_plot(result, options.plot, ends)
