"""How objects show themselves: ``repr``, ``latex`` and ``unicode``. For an element, all come from its ``Expr``."""

from abc import ABC, abstractmethod
from typing import Protocol

from categories import Element, as_element, brief, hook, require_shallow
from categories.errors import in_message
from categories.hooks import HasLatex
from idalg.expr.abbreviation import abbreviated, displaying, is_displaying
from idalg.expr.hosts import Exportable
from idalg.expr.terms import Term, as_expr, factor, written
from idalg.expr.tree import Expr, group
from idalg.expr.typeset import latex_of
from idalg.expr.writing import in_symbols, text_of


class _Printer(Protocol):
    def text(self, text: str) -> None: ...


class Typeset(ABC):
    """An object that a notebook shows as a formula."""

    __slots__ = ()

    @abstractmethod
    def _latex_(self) -> str: ...

    def _repr_latex_(self) -> str:
        return shown_latex(self)


class Printable(Exportable, Element):
    """An element with a formula. It gives ``_printed_terms``, or else only its text, by ``_repr_``."""

    __slots__ = ()

    @hook
    def _printed_terms(self) -> list[Term] | None:
        """The terms of the formula, or ``None`` if ``_repr_`` gives its text."""
        return None

    @hook
    def _displayed_terms(self) -> list[Term] | None:
        """The terms for a display. A subclass may leave out the middle ones without making them."""
        return self._printed_terms()

    @hook
    def _expr_(self) -> Expr:
        """The whole formula. The default is the sum of the terms."""
        terms = self._displayed_terms() if is_displaying() else self._printed_terms()
        return Expr("text", (), repr(self)) if terms is None else as_expr(terms)

    @hook
    def _shortened_(self, expr: Expr) -> Expr:
        """The form of the formula ``expr`` that people are shown. The default is the formula itself."""
        return expr

    @hook
    def _latex_(self) -> str:
        """The LaTeX. The default typesets the formula."""
        return latex_of(shown_expr(self))

    def _repr_(self) -> str:
        terms = self._printed_terms()
        if terms is None:
            return super()._repr_()
        return written(terms) if in_message.get() else text_of(self._shortened_(as_expr(terms)))

    def _repr_pretty_(self, printer: _Printer, cycle: bool) -> None:
        """IPython's plain text, which a notebook stores beside the formula."""
        with displaying():
            printer.text(text_of(abbreviated(shown_expr(self))))

    def _repr_latex_(self) -> str:
        return shown_latex(self)


def expr_of(element: Element) -> Expr:
    """The formula of any element."""
    return element._expr_() if isinstance(element, Printable) else Expr("text", (), repr(element))


def shown_expr(element: Element) -> Expr:
    """The formula as people are shown it. It may take a search, so conversions and pickles use ``expr_of``."""
    return element._shortened_(element._expr_()) if isinstance(element, Printable) else expr_of(element)


def printed_terms(element: Element) -> list[Term]:
    """The terms of any element. One that only has a ``_repr_`` is a single term."""
    terms = element._printed_terms() if isinstance(element, Printable) else None
    return text_terms(repr(element)) if terms is None else terms


def text_terms(text: str) -> list[Term]:
    """The text of another author as one term, in brackets unless it is one word."""
    if text in ("1", "-1"):
        return [Term(int(text))]
    expr = Expr("text", (), text)
    return [factor(expr if text.isalnum() else group(expr))]


def shown_latex(value: HasLatex) -> str:
    """What a notebook shows for an object with ``_latex_``: the same, abbreviated if it is long."""
    with displaying():
        return f"$\\displaystyle {value._latex_()}$"


def latex(value: object) -> str:
    r"""LaTeX for an element, a number, or a list of them.

    >>> print(latex(OperatorRing(LaurentLogRing(QQ))("log(x)/x*D^2")))
    \frac{\log\left(x\right)}{x}\,\partial^{2}
    """
    if isinstance(value, Printable | HasLatex):
        return value._latex_()
    if isinstance(value, list | tuple):
        require_shallow(value)
        return rf"\left[{', '.join(map(latex, value))}\right]"
    element = as_element(value)
    if element is None:
        raise TypeError(f"there is no LaTeX for the {type(value).__name__} {brief(value)}; pass an element of a ring")
    return latex_of(expr_of(element))


def unicode(value: object) -> str:
    """An element in mathematical symbols. The text reads back.

    >>> unicode(OperatorRing(LaurentLogRing(QQ))("x^2*D^2 - Int*x"))
    'x²·∂² − ∫·x'
    """
    require_shallow(value)
    element = as_element(value)
    return in_symbols(repr(value if element is None else element))
