"""Categories: what a ring claims to be, and the laws that follow from the claim.

A subcategory is a Python subclass, refined by axioms. A law is a method marked with ``@law``. It takes the ring and
some elements, and yields the two sides of each of its equations. Parameters named ``c`` or ``d`` receive constants,
and in a ring of operators those named ``u`` or ``v`` receive the functions that it acts on. A law of the morphisms
takes one of those in place of the ring, and elements of its domain.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import ClassVar, Self

from categories.public import Public

Equations = Iterator[tuple[object, object]]


@dataclass(frozen=True)
class Law:
    """A named family of equations, claimed by a category or by one of its axioms."""

    name: str
    equations: Callable[..., Equations]
    axiom: str | None = None
    is_of_morphisms: bool = False
    hooks: tuple[str, ...] = ()  # the optional hooks that it speaks of

    @property
    def variables(self) -> tuple[str, ...]:
        code = self.equations.__code__
        return code.co_varnames[2 : code.co_argcount]


def law(name: str, axiom: str | None = None) -> Callable[[Callable[..., Equations]], Law]:
    """Mark a method of a category as a law, which holds everywhere or only under ``axiom``."""
    return lambda equations: Law(name, equations, axiom)


def morphism_law(name: str) -> Callable[[Callable[..., Equations]], Law]:
    """Mark a method of a category as a law of its morphisms."""
    return lambda equations: Law(name, equations, is_of_morphisms=True)


@dataclass(frozen=True, repr=False)
class Category(metaclass=Public):
    """A class of parents, with the axioms that refine it."""

    axioms: frozenset[str] = frozenset()
    noun: ClassVar[str] = "objects"

    def _refined(self, *axioms: str) -> Self:
        return type(self)(self.axioms.union(axioms))

    def is_subcategory(self, other: "Category") -> bool:
        return isinstance(self, type(other)) and self.axioms >= other.axioms

    def __contains__(self, parent: object) -> bool:
        category = getattr(parent, "_category", None)
        return isinstance(category, type(self)) and category.axioms >= self.axioms

    def __and__(self, other: "Category") -> "Category":
        """The category of the parents that are in both."""
        for narrow, wide in ((self, other), (other, self)):
            if isinstance(narrow, type(wide)):
                return narrow._refined(*wide.axioms)
        raise TypeError(f"no category here holds both {self.noun} and {other.noun}")

    def shared_with(self, other: "Category") -> "Category":
        """The narrowest category without axioms that holds the parents of both."""
        return next(cls() for cls in type(self).__mro__ if issubclass(cls, Category) and isinstance(other, cls))

    def _laws(self) -> list[Law]:
        members = (member for cls in reversed(type(self).__mro__) for member in vars(cls).values())
        return [m for m in members if isinstance(m, Law) and (m.axiom is None or m.axiom in self.axioms)]

    def laws(self) -> list[Law]:
        """Every law that the parents of this category obey, those of the widest category first."""
        return [law for law in self._laws() if not law.is_of_morphisms]

    def morphism_laws(self) -> list[Law]:
        """Every law that the morphisms of this category obey."""
        return [law for law in self._laws() if law.is_of_morphisms]

    def __repr__(self) -> str:
        return f"Category of {self.noun}" + (f" ({', '.join(sorted(self.axioms))})" if self.axioms else "")

    def __reduce__(self) -> tuple[type[Self], tuple[frozenset[str]]]:
        return type(self), (self.axioms,)
