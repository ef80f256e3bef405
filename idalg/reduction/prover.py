"""The prover: it rewrites a claim rule by rule, and where something is left it looks for a counterexample."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from categories import (
    DifferentialRings,
    IdalgError,
    LimitError,
    OperatorRings,
    UndecidableError,
    UnsupportedError,
    brief,
    one_budget,
    require_within,
)
from idalg.expr.abbreviation import ends
from idalg.expr.printing import shown_latex
from idalg.expr.terms import written
from idalg.expr.typeset import latex_literal, to_latex
from idalg.operators.ring import OperatorRing
from idalg.reduction import checker
from idalg.reduction.generic import TAYLOR_ORDER, GenericRing, sides_of
from idalg.reduction.table import Table, Tensor

# A proof shows this many steps at each end. The list of steps has them all.
_SHOWN = 20


class Step:
    """One step: its ``rule``, the ``place`` where that applies, and the ``result``, which is claimed zero."""

    def __init__(self, table: Table, rule: str, move: tuple[Any, ...], tensor: Tensor) -> None:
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
        return rf"{to_latex(self.result)} && {latex_literal(self.rule.replace('Φ', 'Phi'))}"


@dataclass(frozen=True)
class Counterexample:
    """``values`` in ``ring`` that meet the relations, and the ``difference`` of the two sides there."""

    ring: Any
    values: dict[str, Any]
    difference: Any

    def __repr__(self) -> str:
        where = "".join(f"{name} = {value}, " for name, value in self.values.items())
        return f"in {self.ring}, {where and 'with '}{where}the sides differ by {self.difference}"


@dataclass(repr=False, eq=False)
class Proof:
    """The outcome of ``prove``. ``status`` is "proved", "refuted" or "unknown", and ``residue`` is what is left."""

    operators: Any
    claim: str
    status: str
    steps: list[Step] = field(default_factory=list)
    residue: Any = None
    counterexample: Counterexample | None = None

    def check(self) -> bool:
        """Replay the steps or the counterexample, apart from the search. An unknown claim has nothing to confirm."""
        example = self.counterexample
        if self.status == "refuted" and example is not None:
            return checker.counterexample_holds(self.operators, self.claim, example.ring, example.values)
        return self.status == "proved" and checker.steps_hold(self.operators, self.claim, self.steps)

    def __bool__(self) -> bool:
        if self.status == "unknown":
            raise UndecidableError(f"{self.claim} is neither proved nor refuted; see .status and .residue")
        return self.status == "proved"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Proof) and self.__reduce__() == other.__reduce__()

    def _shown_steps(self, show: Any, gap: str) -> list[str]:
        if len(self.steps) <= 2 * _SHOWN:
            return list(map(show, self.steps))
        return [*map(show, self.steps[:_SHOWN]), gap, *map(show, self.steps[-_SHOWN:])]

    def __repr__(self) -> str:
        if self.status == "proved":
            lines = self._shown_steps(repr, f"... ({len(self.steps) - 2 * _SHOWN} more in .steps)")
        else:
            lines = [repr(self.counterexample) if self.counterexample else f"it would follow from {self.residue} = 0"]
        return "\n  ".join([f"{self.status}: {self.claim}", *lines])

    def _latex_(self) -> str:
        lines = [rf"{' = '.join(map(to_latex, sides_of(self.claim)))} && {latex_literal(self.status)}"]
        if self.status == "proved":
            lines += [r"\vdots" if step is None else step._latex_() for step in ends(self.steps, 2 * _SHOWN)]
        elif self.counterexample is None:
            lines.append(rf"{to_latex(repr(self.residue))} && {latex_literal('residue')}")
        else:
            lines += [f"{to_latex(name)} = {to_latex(repr(f))}" for name, f in self.counterexample.values.items()]
            lines.append(rf"{to_latex(repr(self.counterexample.difference))} && {latex_literal('difference')}")
        return r"\begin{aligned} &" + r" \\ &".join(lines) + r" \end{aligned}"

    def _repr_latex_(self) -> str:
        return shown_latex(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return prove, (self.operators, self.claim)


class _Search:
    def __init__(self, operators: Any, claim: str) -> None:
        self.table, self.ring = Table(operators), operators.coefficient_ring()
        self.steps = [Step(self.table, "all to one side", ("claim",), self.table.read(claim))]
        self._next_moves: dict[Any, Any] = {}
        self._work = 0

    @property
    def tensor(self) -> Tensor:
        return self.steps[-1]._tensor

    def take(self, rule: str, move: tuple[Any, ...]) -> None:
        tensor = checker.after_move(self.table, self.tensor, move)
        assert tensor is not None
        self.steps.append(Step(self.table, rule, move, tensor))
        self._work += 60 * len(move[2] if move[0] == "rule" else ()) + 60 + len(tensor)
        require_within("steps", self._work, "this proof")

    def _next_move(self, word: Any) -> Any:
        """Functions first, then the rules from the right: the order in which the closed formulas work."""
        for i, letter in enumerate(word) if isinstance(self.ring, GenericRing) else ():
            if not isinstance(letter, str) and (rewrite := self.ring._rewriter.step(letter)[0]):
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
                if word not in self._next_moves:
                    self._next_moves[word] = self._next_move(word)
                if word in self.tensor and self._next_moves[word]:
                    self.take(*self._next_moves[word])
                    moved = True

    @one_budget
    def run(self) -> None:
        self.rewrite()
        if not self.tensor:
            return
        if not isinstance(self.ring, GenericRing):
            try:
                if checker.collected(self.table, self.tensor).is_zero():
                    self.take("linearity", ("linearity",))
            except UndecidableError:
                pass
            return
        stuck = len(self.steps)
        for order in range(1, TAYLOR_ORDER + 1):
            self.take("fundamental theorem of calculus", ("taylor", order))
            self.rewrite()
            if not self.tensor:
                return
            del self.steps[stuck:]


def _counterexample(operators: Any, claim: str) -> Counterexample | None:
    ring = operators.coefficient_ring()
    for concrete, values in ring._models() if isinstance(ring, GenericRing) else [(ring, {})]:
        try:
            if difference := checker.difference_in(checker.concrete_operators(operators, concrete), values, claim):
                return Counterexample(concrete, dict(values), difference)
        except IdalgError:
            continue
    return None


def prove(ring: Any, claim: str) -> Proof:
    """Prove or refute an equation between operators or functions, in a ring of operators or its ring of functions.

    >>> A = OperatorRing(GenericRing("a, z, w", relations=["D(z) = -a*z", "z*w = 1"]))
    >>> proof = prove(A, "(D + a)*z*Int*w = 1")
    >>> proof.status, proof.check()
    ('proved', True)
    >>> prove(A, "w*z = 1")
    unknown: w*z = 1
      it would follow from w*z - 1 = 0
    """
    if ring not in OperatorRings() and ring not in DifferentialRings():
        raise TypeError(f'prove needs a ring such as OperatorRing(GenericRing("f, g")), not {brief(ring)}')
    operators = ring if ring in OperatorRings() else OperatorRing(ring)
    if isinstance(operators.coefficient_ring(), GenericRing) and operators.functionals():
        raise UnsupportedError("over a generic ring, prove knows no functional but E")
    search = _Search(operators, claim)
    with suppress(LimitError):  # past the budget, the steps so far and the residue are still of use
        search.run()
    if not search.tensor:
        return Proof(operators, claim, "proved", search.steps, operators.zero())
    example, residue = _counterexample(operators, claim), checker.difference_in(operators, {}, claim)
    return Proof(operators, claim, "unknown" if example is None else "refuted", search.steps, residue, example)
