"""Tensor reduction systems with specialization, and the Diamond Lemma for them (``thm:DiamondLemma``)."""

import copy
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

from categories import DomainError, LimitError, Public, UnsupportedError, brief, natural, one_budget, require_within
from idalg.expr.printing import Typeset
from idalg.expr.tree import Expr
from idalg.expr.writing import text_of
from idalg.reduction.free import term
from idalg.reduction.tensors.alphabet import Alphabet, Names, Word, names, word_name
from idalg.reduction.tensors.ambiguities import Clash, clashes, reductions
from idalg.reduction.tensors.completion import complete
from idalg.reduction.tensors.notation import formula_of, read_rule, read_tensor, tensor_latex
from idalg.reduction.tensors.reports import Ambiguity, Confluence, Reduction, logged, table_latex, word_latex
from idalg.reduction.tensors.rules import Log, Reducer, Rule


@contextmanager
def _request(partial: Callable[[], object] | None = None) -> Iterator[None]:
    """A computation with coefficients. Its error carries the ``partial`` result, if there is one."""
    try:
        yield
    except (LimitError, UnsupportedError, RecursionError) as caught:
        too_deep = LimitError("the coefficients are nested too deeply to simplify; use smaller ones")
        error = too_deep if isinstance(caught, RecursionError) else caught
        if partial:
            error.args = (f"{error}. What was found so far is in this error's .partial",)
            vars(error)["partial"] = partial()
        raise error from None


class ReductionSystem(Typeset, metaclass=Public):
    """Rules for tensors of operators, over any integro-differential ring that contains the rational numbers it uses.

    ``rules`` is a list, or a text with a rule on each line. ``order`` declares the letters, the largest first; words
    compare by their ``weights``, then by length, then letter by letter. ``functionals`` maps each functional or family
    to its members, and ``multiplicative`` names some of them. ``substitutions`` maps each automorphism S to the number
    q with D(S(f)) = q*S(D(f)), and ``keep_evaluation`` names those with E(S(f)) = E(f). With ``wreath``, words of
    one weight compare by the stretches between their weighted letters, from the right.

    >>> system = ReductionSystem(["1 -> eps", "f@g -> f*g", "D@f -> f@D + D(f)"], order="D > R")
    >>> system.reduce("D@D@f").result
    'f@D@D + 2*D(f)@D + D(D(f))'
    >>> system.check_confluence()
    confluent: all 5 ambiguities resolve (2 overlaps, 3 inclusions)
    """

    def __init__(
        self,
        rules: Names,
        order: Names = "Int > D > E > R",
        weights: Mapping[str, int] | None = None,
        functionals: Mapping[str, Names] | None = None,
        multiplicative: Names = "",
        substitutions: Mapping[str, object] | None = None,
        keep_evaluation: Names = "",
        wreath: bool = False,
    ) -> None:
        for name, value in (("weights", weights), ("functionals", functionals), ("substitutions", substitutions)):
            if value is not None and not (isinstance(value, Mapping) and all(isinstance(key, str) for key in value)):
                raise TypeError(f"{name} must be a dictionary whose keys are names, not {brief(value)}")
        if weights is None:
            weights = {"Int": 1} if "Int" in (order := names(order, ">")) else {}
        self._alphabet = Alphabet(
            order, weights, functionals or {}, multiplicative, substitutions or {}, keep_evaluation, bool(wreath)
        )
        self._rules = self._read(rules)

    def _with(self, rules: list[Rule]) -> "ReductionSystem":
        system = object.__new__(type(self))
        system._alphabet, system._rules = self._alphabet, rules
        return system

    @one_budget
    @_request()
    def _read(self, rules: Names) -> list[Rule]:
        return [read_rule(self._alphabet, text) for text in names(rules, "[\n;]")]

    def _shown(self, rule: Rule, show: Callable[[Expr], str], arrow: str) -> str:
        return arrow.join(show(formula_of(self._alphabet, side)) for side in (term(*rule.left), rule.right))

    def _names(self) -> list[str]:
        plain = [word_name(rule.word) for rule in self._rules]
        return [name + "'" * plain[:i].count(name) for i, name in enumerate(plain)]

    def rules(self) -> dict[str, str]:
        """The text of each rule, under the name of its word. A second rule for one word gets a prime."""
        return {name: self._shown(rule, text_of, " -> ") for name, rule in zip(self._names(), self._rules, strict=True)}

    def without(self, rule: str) -> "ReductionSystem":
        """The system without the rule of this name."""
        known, name = self._names(), rule.replace("Φ", "Phi") if isinstance(rule, str) else None
        if name not in known:
            raise DomainError(f"there is no rule {brief(rule)}; the rules are {', '.join(known) or 'none'}")
        return self._with([kept for other, kept in zip(known, self._rules, strict=True) if other != name])

    def with_rules(self, rules: Names) -> "ReductionSystem":
        """The system with more rules, over the same letters."""
        return self._with(self._rules + self._read(rules))

    @one_budget
    @_request()
    def reduce(self, tensor: str) -> Reduction:
        """Reduce a tensor with generic coefficients. The answer has ``.result`` and the log ``.steps``."""
        if not isinstance(tensor, str):
            raise TypeError(f"a tensor is given as a text such as 'D@f', not {brief(tensor)}")
        start = read_tensor(self._alphabet, tensor)
        log: Log = []
        with _request(lambda: logged(self._alphabet, start, log)):
            Reducer(self._alphabet, self._rules).reduce(start, log)
        return logged(self._alphabet, start, log)

    @_request()
    def _described(self) -> list[tuple[Clash, Ambiguity]]:
        named = dict(zip(map(id, self._rules), self._names(), strict=True))
        found = []
        for clash in clashes(self._alphabet, self._rules):
            formula = formula_of(self._alphabet, clash.s_polynomial)
            rules = named[id(clash.first)], named[id(clash.second)]
            found.append((clash, Ambiguity(clash.kind, clash.word, rules, clash.place, formula)))
        return found

    @one_budget
    def ambiguities(self) -> list[Ambiguity]:
        """The overlaps and inclusions with their S-polynomials, counted without expanding specializations."""
        return [ambiguity for _, ambiguity in self._described()]

    @one_budget
    def check_confluence(self) -> Confluence:
        """Reduce every S-polynomial. The report has ``.confluent``, ``.unresolved`` and the logs ``.reductions``."""
        found = self._described()
        report, reducer = Confluence({}, len(found)), Reducer(self._alphabet, self._rules)
        with _request(lambda: report):
            for clash, ambiguity in found:
                cases = reductions(reducer, clash)
                report.reductions[ambiguity] = tuple(logged(self._alphabet, case.start, case.log) for case in cases)
        return report

    @one_budget
    def complete(self, max_rules: int = 50) -> "ReductionSystem":
        """A confluent system for the same ideal. Past ``max_rules`` new rules, a ``LimitError`` has ``.partial``."""
        max_rules, rules = natural(max_rules, "max_rules"), list(self._rules)
        with _request(lambda: self._with(rules)):
            complete(self._alphabet, rules, max_rules)
        return self._with(rules)

    def irreducible_words(self, max_length: int) -> list[Word]:
        """The words over the alphabet X to which no rule applies, as tuples of letters, the empty word first."""
        max_length, letters = natural(max_length, "max_length"), self._alphabet.basic_letters()
        reducer = Reducer(self._alphabet, self._rules)
        reach = max((len(rule.word) for rule in self._rules), default=1)
        words: list[Word] = [()]
        layer, size = list(words), 0
        with _request(lambda: words):
            while layer and len(layer[0]) < max_length:
                size += len(layer) * len(letters) * (len(layer[0]) + 1)
                require_within("steps", size, "listing these words")
                longer = ((*word, letter) for word in layer for letter in letters)
                layer = [word for word in longer if not reducer.match(word[-reach:])]
                words += layer
        return words

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (list(self.rules().values()), *copy.deepcopy(self._alphabet.arguments))

    def __eq__(self, other: object) -> bool:
        """The same declarations and the same rules, in any order."""
        return self._identity() == other._identity() if isinstance(other, ReductionSystem) else NotImplemented

    def _identity(self) -> tuple[frozenset[object], object]:
        return frozenset((rule.left, frozenset(rule.right.items())) for rule in self._rules), self._alphabet.arguments

    def __hash__(self) -> int:
        return hash(self._identity()[0])

    def __repr__(self) -> str:
        rules = self.rules()
        width = max(map(len, rules), default=0)
        head = f"Reduction system on {' > '.join(self._alphabet.order)}" + (":" if rules else " with no rules")
        return "\n".join([head, *(f"  {name:{width}}  {text}" for name, text in rules.items())])

    def _latex_(self) -> str:
        return table_latex([(word_latex(r.word), self._shown(r, tensor_latex, r" \mapsto ")) for r in self._rules])
