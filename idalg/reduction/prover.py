"""The prover: it rewrites a claim rule by rule, and where something is left it looks for a counterexample."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Literal

from categories import DifferentialRings, Reduction, one_budget, require_within
from categories.errors import IdalgError, LimitError, UndecidableError, UnsupportedError, brief
from idalg.expr.abbreviation import displaying, ends
from idalg.expr.printing import Typeset, latex
from idalg.expr.terms import as_expr, written
from idalg.expr.typeset import latex_literal, latex_name, latex_of, to_latex
from idalg.operators.element import Operator
from idalg.operators.ring import OperatorRing
from idalg.reduction import checker
from idalg.reduction.checker import Move
from idalg.reduction.generic import TAYLOR_ORDER, GenericRing, sides_of
from idalg.reduction.models import Model
from idalg.reduction.table import Table, Tensor, Word
from idalg.rings.base import DifferentialRing, Function

# A proof shows this many steps, half at each end. The list of steps has them all.
_SHOWN = 40


class Step:
    """One step: its ``rule``, the ``place`` where that applies, and the ``result``, which is claimed zero."""

    def __init__(self, table: Table, rule: str, move: Move, tensor: Tensor) -> None:
        self.rule, self._table, self._move, self._tensor = rule, table, move, tensor

    @property
    def place(self) -> str:
        match self._move:
            case ("rule", _, word, i) | ("lemma", word, i, _):
                return f"factor {i + 1} of {written(self._table.printed({word: 1}))}"
        return "all terms"

    @property
    def result(self) -> str:
        return written(self._table.printed(self._tensor))

    def __repr__(self) -> str:
        return f"{self.rule}, at {self.place}: {self.result}"

    def _latex_(self) -> str:
        result = as_expr(self._table.printed(self._tensor))
        return rf"{latex_of(result)} && {latex_literal(self.rule.replace('Φ', 'Phi'))}"


@dataclass(frozen=True)
class Counterexample:
    """``values`` in ``ring`` that meet the relations, and the ``difference`` of the two sides there."""

    ring: DifferentialRing
    values: dict[str, Function]
    difference: Operator

    def __repr__(self) -> str:
        where = "".join(f"{name} = {value}, " for name, value in self.values.items())
        return f"in {self.ring}, {where and 'with '}{where}the sides differ by {self.difference}"


@dataclass(repr=False, eq=False)
class Proof(Typeset):
    """The outcome of ``prove``. ``status`` is "proved", "refuted" or "unknown", and ``residue`` is what is left."""

    operators: OperatorRing
    claim: str
    status: Literal["proved", "refuted", "unknown"]
    steps: list[Step]
    residue: Operator
    counterexample: Counterexample | None = None

    def check(self) -> bool:
        """Replay the steps or the counterexample, apart from the search. An unknown claim has nothing to confirm."""
        example = self.counterexample
        if self.status == "refuted" and example is not None:
            return checker.counterexample_holds(self.operators, self.claim, Model(example.ring, example.values))
        if self.status != "proved" or not self.steps:
            return False
        table = self.steps[0]._table  # its boxes are the letters for the functions of a concrete ring
        if table.operators is not self.operators or isinstance(table.ring, GenericRing):
            table = Table(self.operators)
        return checker.steps_hold(table, self.claim, [(step._move, step._tensor) for step in self.steps])

    def __bool__(self) -> bool:
        if self.status == "unknown":
            raise UndecidableError(f"{self.claim} is neither proved nor refuted; see .status and .residue")
        return self.status == "proved"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Proof) and self.__reduce__() == other.__reduce__()

    def __repr__(self) -> str:
        if self.status == "proved":
            with displaying():
                shown = ends(self.steps, _SHOWN)
            lines = [repr(step) if step else f"... ({len(self.steps) - _SHOWN} more in .steps)" for step in shown]
        else:
            lines = [repr(self.counterexample) if self.counterexample else f"it would follow from {self.residue} = 0"]
        return "\n  ".join([f"{self.status}: {self.claim}", *lines])

    def _latex_(self) -> str:
        lines = [rf"{' = '.join(map(to_latex, sides_of(self.claim)))} && {latex_literal(self.status)}"]
        if self.status == "proved":
            lines += [r"\vdots" if step is None else step._latex_() for step in ends(self.steps, _SHOWN)]
        elif self.counterexample is None:
            lines.append(rf"{latex(self.residue)} && {latex_literal('residue')}")
        else:
            lines += [f"{latex_name(name)} = {latex(f)}" for name, f in self.counterexample.values.items()]
            lines.append(rf"{latex(self.counterexample.difference)} && {latex_literal('difference')}")
        return r"\begin{aligned} &" + r" \\ &".join(lines) + r" \end{aligned}"

    def __reduce__(self) -> Reduction:
        return prove, (self.operators, self.claim)


class _Search:
    def __init__(self, operators: OperatorRing, claim: str) -> None:
        self.table, self.ring = Table(operators), operators.coefficient_ring()
        self.steps = [Step(self.table, "all to one side", ("claim",), self.table.read(claim))]
        self._next_move = cache(self._move_at)
        self._work = 0

    @property
    def tensor(self) -> Tensor:
        return self.steps[-1]._tensor

    def take(self, rule: str, move: Move) -> None:
        tensor = checker.after_move(self.table, self.tensor, move)
        self.steps.append(Step(self.table, rule, move, tensor))
        self._work += 60 * len(move[2] if move[0] == "rule" else ()) + 60 + len(tensor)
        require_within("steps", self._work, "this proof")

    def _move_at(self, word: Word) -> tuple[str, Move] | None:
        """Functions first, then the rules from the right: the order in which the closed formulas work."""
        if isinstance(self.ring, GenericRing):
            for i, letter in enumerate(word):
                if isinstance(letter, tuple) and (rewrite := self.ring._rewriter.step(letter)[0]):
                    return rewrite.lemma.name, ("lemma", word, i, rewrite)
        for i in reversed(range(len(word))):
            if applied := self.table.applied(word, i):
                return applied[0], ("rule", applied[0], word, i)
        return None

    def rewrite(self) -> None:
        moved = True
        while moved:
            moved = False
            for word in sorted(self.tensor, key=len, reverse=True):
                if word in self.tensor and (move := self._next_move(word)):
                    self.take(*move)
                    moved = True

    @one_budget
    def run(self) -> None:
        self.rewrite()
        if not self.tensor:
            return
        if not isinstance(self.ring, GenericRing):
            with suppress(LookupError, UndecidableError):
                self.take("linearity", ("linearity",))
            return
        stuck = len(self.steps)
        for order in range(1, TAYLOR_ORDER + 1):
            self.take("fundamental theorem of calculus", ("taylor", order))
            self.rewrite()
            if not self.tensor:
                return
            del self.steps[stuck:]


def _counterexample(operators: OperatorRing, claim: str) -> Counterexample | None:
    ring = operators.coefficient_ring()
    for model in ring._models() if isinstance(ring, GenericRing) else [Model(ring, {})]:
        with suppress(IdalgError):
            if difference := checker.difference_in(operators, model, claim):
                return Counterexample(model.ring, dict(model.values), difference)
    return None


def prove(ring: OperatorRing | DifferentialRing, claim: str) -> Proof:
    """Prove or refute an equation between operators or functions, in a ring of operators or its ring of functions.

    >>> A = OperatorRing(GenericRing("a, z, w", relations=["D(z) = -a*z", "z*w = 1"]))
    >>> proof = prove(A, "(D + a)*z*Int*w = 1")
    >>> proof.status, proof.check()
    ('proved', True)
    >>> prove(A, "w*z = 1")
    unknown: w*z = 1
      it would follow from w*z - 1 = 0
    """
    if not isinstance(ring, OperatorRing) and ring not in DifferentialRings():
        raise TypeError(f'prove needs a ring such as OperatorRing(GenericRing("f, g")), not {brief(ring)}')
    operators = ring if isinstance(ring, OperatorRing) else OperatorRing(ring)
    if isinstance(operators.coefficient_ring(), GenericRing) and operators.functionals():
        raise UnsupportedError("over a generic ring, prove knows no functional but E")
    search = _Search(operators, claim)
    with suppress(LimitError):  # past the budget, the steps so far and the residue are still of use
        search.run()
    if not search.tensor:
        return Proof(operators, claim, "proved", search.steps, operators.zero())
    example = _counterexample(operators, claim)
    residue = checker.difference_in(operators, Model(search.ring, {}), claim)
    return Proof(operators, claim, "unknown" if example is None else "refuted", search.steps, residue, example)
