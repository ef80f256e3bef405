"""What a reduction system answers with: logs, ambiguities and reports, all of them plain text inside."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from idalg.expr.printing import Typeset
from idalg.expr.typeset import latex_literal
from idalg.reduction.tensors.alphabet import Alphabet, Word, word_name
from idalg.reduction.tensors.coefficients import Sum
from idalg.reduction.tensors.notation import table_latex, tensor_text, text_latex, word_latex
from idalg.reduction.tensors.rules import Log


class Step(NamedTuple):
    """A rule, the slot (from 0) at which it was applied to the largest reducible term, and the whole result."""

    rule: str
    place: int
    result: str


@dataclass(frozen=True, repr=False)
class Reduction(Typeset):
    """A tensor, and the steps that lead from it to ``result``."""

    start: str
    steps: tuple[Step, ...]

    @property
    def result(self) -> str:
        return self.steps[-1].result if self.steps else self.start

    def __repr__(self) -> str:
        return "\n".join([self.start, *(f"  -> {step.result}   [{step.rule}]" for step in self.steps)])

    def _latex_(self) -> str:
        rows = [(rf"\to_{{{latex_literal(step.rule)}}}", text_latex(step.result)) for step in self.steps]
        return table_latex([("", text_latex(self.start)), *rows])


def logged(alphabet: Alphabet, start: Sum, log: Log) -> Reduction:
    seen: dict[Any, Any] = {}
    steps = tuple(Step(rule.name, place, tensor_text(alphabet, result, seen)) for rule, place, result in log)
    return Reduction(tensor_text(alphabet, start), steps)


@dataclass(frozen=True, repr=False)
class Ambiguity(Typeset):
    """An overlap or an inclusion: in ``word`` the first of ``rules`` applies at 0, and the second at ``place``."""

    kind: str
    word: Word
    rules: tuple[str, str]
    place: int
    s_polynomial: str

    def __repr__(self) -> str:
        return f"{self.kind} {word_name(self.word)} of {self.rules[0]} and {self.rules[1]}"

    def _latex_(self) -> str:
        return rf"\mathrm{{SP}}({word_latex(self.word)}) = {text_latex(self.s_polynomial)}"


@dataclass(frozen=True, repr=False)
class Confluence(Typeset):
    """The ambiguities, each with the reduction of its S-polynomial, or with one for each case of its functionals."""

    reductions: dict[Ambiguity, tuple[Reduction, ...]]
    count: int

    @property
    def unresolved(self) -> list[Ambiguity]:
        return [ambiguity for ambiguity in self.reductions if self._remainder(ambiguity)]

    @property
    def confluent(self) -> bool:
        """Whether every S-polynomial was reduced to zero."""
        return len(self.reductions) == self.count and not self.unresolved

    def __bool__(self) -> bool:
        return self.confluent

    def _remainder(self, ambiguity: Ambiguity) -> str:
        return next((case.result for case in self.reductions[ambiguity] if case.result != "0"), "")

    def _headline(self) -> str:
        if len(self.reductions) < self.count:
            return f"unfinished: {len(self.reductions)} of {self.count} tried, {len(self.unresolved)} unresolved"
        if self.unresolved:
            return f"{len(self.unresolved)} of {self.count} ambiguities are unresolved"
        overlaps = sum(ambiguity.kind == "overlap" for ambiguity in self.reductions)
        return (
            f"confluent: all {self.count} ambiguities resolve ({overlaps} overlaps, {self.count - overlaps} inclusions)"
        )

    def __repr__(self) -> str:
        return "\n".join([self._headline(), *(f"  {a} leaves {self._remainder(a)}" for a in self.unresolved)])

    def _latex_(self) -> str:
        rows = [(word_latex(a.word), text_latex(self._remainder(a))) for a in self.unresolved]
        return table_latex([("", rf"\text{{{self._headline()}}}"), *rows])
