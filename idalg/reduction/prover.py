"""The prover: it rewrites a claim rule by rule, and where something is left it looks for a counterexample."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Literal

from categories import DifferentialRings, Reduction, one_budget, require_within
from categories.errors import IdalgError, LimitError, UndecidableError, brief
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
from idalg.reduction.table import Table, Tensor, Word, printed
from idalg.rings.base import DifferentialRing, Function

# A proof shows this many steps, half at each end. The list of steps has them all.
_SHOWN = 40


class Step:
    """One step: its ``rule``, the ``place`` where that applies, and the ``result``, which is claimed zero."""

    def __init__(self, move: Move, tensor: Tensor) -> None:
        self.rule, self._move, self._tensor = checker.name_of(move), move, tensor

    @property
    def place(self) -> str:
        match self._move:
            case ("rule", _, word, i) | ("lemma", word, i, _):
                return f"factor {i + 1} of {written(printed({word: 1}))}"
        return "all terms"

    @property
    def result(self) -> str:
        return written(printed(self._tensor))

    def __repr__(self) -> str:
        return f"{self.rule}, at {self.place}: {self.result}"

    def _latex_(self) -> str:
        result = as_expr(printed(self._tensor))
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
        """Whether all that the proof shows is confirmed, apart from the search. An unknown claim is never confirmed."""
        try:
            return self._steps_hold() and self._verdict_holds()
        except Exception:  # a damaged proof may hold anything, and what cannot be replayed is not confirmed
            return False

    def _steps_hold(self) -> bool:
        return (
            self.status in ("proved", "refuted")
            and checker.steps_hold(self.operators, self.claim, [(step._move, step._tensor) for step in self.steps])
            and all(type(step) is Step and step.rule == checker.name_of(step._move) for step in self.steps)
        )

    def _verdict_holds(self) -> bool:
        operators, example = self.operators, self.counterexample
        if example is None:
            is_closed = self.residue.parent() is operators and self.residue.is_zero()
            return self.status == "proved" and not self.steps[-1]._tensor and is_closed
        model = Model(example.ring, example.values)
        if self.status != "refuted" or type(example) is not Counterexample or not checker.is_model(operators, model):
            return False
        difference = checker.difference_in(operators, model, self.claim)
        residue = _residue(operators, self.claim)
        is_shown = checker.agrees(example.difference, difference) and checker.agrees(self.residue, residue)
        return is_shown and not difference.is_zero()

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
        self.steps = [Step(("claim",), self.table.read(claim))]
        self._next_move = cache(self._move_at)
        self._work = 0

    @property
    def tensor(self) -> Tensor:
        return self.steps[-1]._tensor

    def take(self, move: Move) -> None:
        tensor = checker.after_move(self.table, self.tensor, move)
        self.steps.append(Step(move, tensor))
        self._work += 60 * len(move[2] if move[0] == "rule" else ()) + 60 + len(tensor)
        require_within("steps", self._work, "this proof")

    def _move_at(self, word: Word) -> Move | None:
        """Functions first, then the rules from the right: the order in which the closed formulas work."""
        if isinstance(self.ring, GenericRing):
            for i, letter in enumerate(word):
                if isinstance(letter, tuple) and (rewrite := self.ring._rewriter.step(letter)[0]):
                    return "lemma", word, i, rewrite
        for i in reversed(range(len(word))):
            if applied := self.table.applied(word, i):
                return "rule", applied[0], word, i
        return None

    def rewrite(self) -> None:
        moved = True
        while moved:
            moved = False
            for word in sorted(self.tensor, key=len, reverse=True):
                if word in self.tensor and (move := self._next_move(word)):
                    self.take(move)
                    moved = True

    @one_budget
    def run(self) -> None:
        self.rewrite()
        if not self.tensor:
            return
        if not isinstance(self.ring, GenericRing):
            with suppress(LookupError, UndecidableError):
                self.take(("linearity",))
            return
        stuck = len(self.steps)
        for order in range(1, TAYLOR_ORDER + 1):
            self.take(("taylor", order))
            self.rewrite()
            if not self.tensor:
                return
            del self.steps[stuck:]


def _residue(operators: OperatorRing, claim: str) -> Operator:
    return checker.difference_in(operators, Model(operators.coefficient_ring(), {}), claim)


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
    search = _Search(operators, claim)
    with suppress(LimitError):  # past the budget, the steps so far and the residue are still of use
        search.run()
    if not search.tensor:
        return Proof(operators, claim, "proved", search.steps, operators.zero())
    example, residue = _counterexample(operators, claim), _residue(operators, claim)
    return Proof(operators, claim, "unknown" if example is None else "refuted", search.steps, residue, example)
