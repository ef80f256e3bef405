"""``TestSuite``: the laws of a ring or a morphism, checked on sample elements."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import ClassVar

from categories.category import Law
from categories.element import Element
from categories.errors import IdalgError, UndecidableError, brief
from categories.hook_laws import coercion_laws, hook_laws
from categories.limits import natural
from categories.morphism import Morphism
from categories.parent import Parent
from categories.public import Public
from categories.samples import Samples
from categories.sources import coercions_into

Subject = Parent | Morphism
Construction = Callable[[Parent], Parent | None]


@dataclass(repr=False)
class Report:
    """How many equations were proved, and how many could not be settled, in all and by law."""

    passed: int = 0
    undecided_by_law: Counter[str] = field(default_factory=Counter)

    @property
    def undecided(self) -> int:
        return self.undecided_by_law.total()

    def __repr__(self) -> str:
        details = "".join(f"\n  {count} in: {name}" for name, count in self.undecided_by_law.items())
        return f"{self.passed} checks passed, {self.undecided} undecided{details}"

    def _latex_(self) -> str:
        lines = (re.sub(r"[^A-Za-z0-9 ,:.()]", _escaped, line.strip()) for line in repr(self).splitlines())
        return r"\begin{array}{l}" + r" \\ ".join(rf"\text{{{line}}}" for line in lines) + r"\end{array}"

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"


def _escaped(match: re.Match[str]) -> str:
    """A special character, set between two stretches of text, since MathJax reads no commands inside them."""
    signs = {"\\": r"\backslash", "^": r"\wedge", "~": r"\sim", "∂": r"\partial", "∫": r"\int"}
    sign = f"\\{match[0]}" if match[0] in "_#$%&{}" else signs.get(match[0])
    return match[0] if sign is None else rf"}}{sign}\text{{"


class TestSuite(metaclass=Public):
    """Checks every law of a ring's category, of each coercion into the ring, and of the operators over it.

    Given a morphism, it checks the laws of that. Each law is tried on about ``samples`` tuples, the same on every run:
    from ``some_elements()``, the generators, their derivatives and their products, or else from ``elements``.
    Each optional hook that the ring writes is checked too, wherever it gives a value and equality is decided.

    >>> TestSuite(LaurentLogRing(QQ)).run().undecided
    0
    """

    __test__ = False  # the name would make pytest collect it
    _constructions: ClassVar[list[Construction]] = []

    def __init__(self, parent: Subject, elements: Iterable[object] | None = None, samples: int = 40) -> None:
        if not isinstance(parent, Parent | Morphism):
            raise TypeError(f"TestSuite checks a ring or a morphism, not {brief(parent)}")
        self._subject = parent
        self._ring = _ring_of(parent)
        self._elements = None if elements is None else [self._ring(f) for f in elements]
        self._samples = natural(samples, "samples", least=1)

    @classmethod
    def register(cls, construction: Construction) -> Construction:
        """From now on also check the ring that ``construction`` builds over each ring under test, if it gives one."""
        cls._constructions.append(construction)
        return construction

    def run(self) -> Report:
        """Return the counts, or raise ``AssertionError`` with the first broken law and the elements that break it."""
        report = Report()
        subject, samples, fewer = self._subject, self._samples, max(self._samples // 4, 1)
        own = Samples(self._ring, self._elements, is_widened=self._elements is None)
        _check_category(subject, own, samples, report)
        if isinstance(subject, Morphism):
            return report
        for law in hook_laws(subject):
            _check(subject, law, own.cases(law, fewer if len(law.variables) > 1 else samples), report)
        for coercion in coercions_into(subject):
            theirs = Samples(coercion.domain(), is_widened=True)
            for law in coercion.category().morphism_laws() + coercion_laws(coercion):
                _check(coercion, law, theirs.cases(law, fewer), report)
        for construction in self._constructions:
            if (built := construction(subject)) is not None:
                _check_category(built, Samples(built), fewer, report)
        return report


def _check_category(subject: Subject, samples: Samples, most: int, report: Report) -> None:
    category = subject.category()
    decided = False
    for law in category.morphism_laws() if isinstance(subject, Morphism) else category.laws():
        before = report.passed
        _check(subject, law, samples.cases(law, most), report)
        decided = decided or (report.passed > before and bool(law.variables))
    if not decided:
        raise AssertionError(f"no law could be decided on the elements of {_ring_of(subject)}")


def _check(subject: Subject, law: Law, cases: Iterable[tuple[Element, ...]], report: Report) -> None:
    for values in cases:
        _check_case(subject, law, values, report)


def _ring_of(subject: Subject) -> Parent:
    """The ring from which the samples come."""
    return subject.domain() if isinstance(subject, Morphism) else subject


def _check_case(subject: Subject, law: Law, values: tuple[Element, ...], report: Report) -> None:
    def failure(outcome: str) -> AssertionError:
        place = f"the map from {subject.domain()} to {subject.codomain()}" if isinstance(subject, Morphism) else subject
        where = ", ".join(f"{name} = {brief(value, 200)}" for name, value in zip(law.variables, values, strict=True))
        return AssertionError(f'the law "{law.name}" fails in {place}{where and " for "}{where}: {outcome}')

    broken, undecided = None, 0
    try:
        for left, right in law.equations(subject.category(), subject, *values):
            try:
                if left != right:
                    broken = f"{brief(left, 200)} differs from {brief(right, 200)}"
                    break
                report.passed += 1
            except UndecidableError:
                undecided += 1
    except UndecidableError:
        undecided += 1
    except Exception as error:
        if not (law.hooks and isinstance(error, IdalgError)):  # an optional hook may refuse
            raise failure(f"{type(error).__name__}: {error}") from error
    if broken:
        raise failure(broken)
    if undecided and not law.hooks:
        report.undecided_by_law[law.name] += undecided
