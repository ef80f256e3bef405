"""What a reduction system answers with: logs, ambiguities and reports. They hold formulas, and pickle their texts."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from categories.sharing import cached_property
from idalg.expr.abbreviation import ends
from idalg.expr.printing import Typeset
from idalg.expr.syntax import parse
from idalg.expr.tree import Expr, integer, parts
from idalg.expr.typeset import latex_literal
from idalg.expr.writing import text_of
from idalg.reduction.tensors.alphabet import Alphabet, Word, word_name
from idalg.reduction.tensors.notation import formula_of, tensor_latex
from idalg.reduction.tensors.rules import Log, Tensor

_ZERO = integer(0)
State = dict[str, Any]  # what pickle hands over


def word_latex(word: Word) -> str:
    stems = (letter.rstrip("~") for letter in word)
    texts = ({"Int": r"\mathrm{I}", "Phi": r"\Phi "}.get(stem) or latex_literal(stem) for stem in stems)
    return "".join(rf"\tilde{{{text}}}" if z.endswith("~") else text for z, text in zip(word, texts, strict=True))


def table_latex(rows: list[tuple[str, str]]) -> str:
    rows = [row or (r"\vdots", "") for row in ends(rows, 40)]
    return r"\begin{array}{ll}" + r" \\ ".join(f"{left} & {right}" for left, right in rows) + r"\end{array}"


class Step(NamedTuple):
    """A rule, the slot (from 0) at which it was applied to the largest reducible term, and the whole result."""

    rule: str
    place: int
    result: str


@dataclass(frozen=True, repr=False)
class Reduction(Typeset):
    """A tensor, and the steps that lead from it to ``result``."""

    _stages: tuple[Expr, ...]
    _moves: tuple[tuple[str, int], ...]

    @property
    def start(self) -> str:
        return text_of(self._stages[0])

    @property
    def result(self) -> str:
        return text_of(self._stages[-1])

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        sums = [parts(stage, "sum") for stage in self._stages[1:]]
        shared = {id(term): term for terms in sums for term in terms}  # most terms stand in many stages
        signed = {key: (" - " if term.kind == "subtrahend" else " + ") + text_of(term) for key, term in shared.items()}
        results = (text_of(first) + "".join([signed[id(term)] for term in others]) for first, *others in sums)
        return tuple(Step(*move, result) for move, result in zip(self._moves, results, strict=True))

    def __getstate__(self) -> State:
        return {"start": self.start, "steps": self.steps}

    def __setstate__(self, state: State) -> None:
        stages = [parse(text, tensors=True) for text in (state["start"], *(step.result for step in state["steps"]))]
        vars(self).update(_stages=tuple(stages), _moves=tuple(step[:2] for step in state["steps"]))

    def __repr__(self) -> str:
        return "\n".join([self.start, *(f"  -> {step.result}   [{step.rule}]" for step in self.steps)])

    def _latex_(self) -> str:
        arrows = ["", *(rf"\to_{{{latex_literal(rule)}}}" for rule, _ in self._moves)]
        return table_latex([(arrow, tensor_latex(stage)) for arrow, stage in zip(arrows, self._stages, strict=True)])


def logged(alphabet: Alphabet, start: Tensor, log: Log) -> Reduction:
    stages = [formula_of(alphabet, tensor) for tensor in (start, *(result for _, _, result in log))]
    return Reduction(tuple(stages), tuple((word_name(rule.word), place) for rule, place, _ in log))


@dataclass(frozen=True, repr=False)
class Ambiguity(Typeset):
    """An overlap or an inclusion: in ``word`` the first of ``rules`` applies at 0, and the second at ``place``."""

    kind: str
    word: Word
    rules: tuple[str, str]
    place: int
    _formula: Expr = field(hash=False)

    @property
    def s_polynomial(self) -> str:
        return text_of(self._formula)

    def __getstate__(self) -> State:
        return {key: getattr(self, key) for key in ("kind", "word", "rules", "place", "s_polynomial")}

    def __setstate__(self, state: State) -> None:
        vars(self).update(_formula=parse(state.pop("s_polynomial"), tensors=True), **state)

    def __repr__(self) -> str:
        return f"{self.kind} {word_name(self.word)} of {self.rules[0]} and {self.rules[1]}"

    def _latex_(self) -> str:
        return rf"\mathrm{{SP}}({word_latex(self.word)}) = {tensor_latex(self._formula)}"


@dataclass(frozen=True, repr=False)
class Confluence(Typeset):
    """The ambiguities, each with the reduction of its S-polynomial, or with one for each case of its functionals."""

    reductions: dict[Ambiguity, tuple[Reduction, ...]]
    count: int

    @property
    def unresolved(self) -> list[Ambiguity]:
        return [ambiguity for ambiguity in self.reductions if self._remainder(ambiguity) != _ZERO]

    @property
    def confluent(self) -> bool:
        """Whether every S-polynomial was reduced to zero."""
        return len(self.reductions) == self.count and not self.unresolved

    def __bool__(self) -> bool:
        return self.confluent

    def _remainder(self, ambiguity: Ambiguity) -> Expr:
        return next((case._stages[-1] for case in self.reductions[ambiguity] if case._stages[-1] != _ZERO), _ZERO)

    def _headline(self) -> str:
        if len(self.reductions) < self.count:
            return f"unfinished: {len(self.reductions)} of {self.count} tried, {len(self.unresolved)} unresolved"
        if self.unresolved:
            return f"{len(self.unresolved)} of {self.count} ambiguities are unresolved"
        overlaps = sum(ambiguity.kind == "overlap" for ambiguity in self.reductions)
        inclusions = self.count - overlaps
        return f"confluent: all {self.count} ambiguities resolve ({overlaps} overlaps, {inclusions} inclusions)"

    def __repr__(self) -> str:
        return "\n".join([self._headline(), *(f"  {a} leaves {text_of(self._remainder(a))}" for a in self.unresolved)])

    def _latex_(self) -> str:
        rows = [(word_latex(a.word), tensor_latex(self._remainder(a))) for a in self.unresolved]
        return table_latex([("", rf"\text{{{self._headline()}}}"), *rows])
