"""The doors to other systems. Nothing of theirs is imported until a door is used."""

from importlib import import_module
from typing import Any

_INSTALLS = {
    "sympy": "pip install sympy",
    "matplotlib": 'pip install "idalg[plot]"',
    "sage": "pip install passagemath-{combinat,modules,repl,flint,pari}",
}


def require_package(package: str) -> None:
    """Import a package that is loaded on first use, or say how to get it."""
    try:
        import_module(package)
    except ImportError as error:
        raise ImportError(f"this needs {package}, which is not installed; run: {_INSTALLS[package]}") from error


def plugin(name: str) -> Any:
    """The module ``idalg.interop.NAME``."""
    require_package("matplotlib" if name == "plot" else name)
    import_module("idalg._deferred")  # a plugin may make objects of any kind
    return import_module(f"idalg.interop.{name}")


def host_of(value: object) -> str | None:
    """``"sympy"`` or ``"sage"`` for an object of that system."""
    packages = (str(kind.__module__).partition(".")[0] for kind in type(value).__mro__)
    return next((package for package in packages if package in ("sympy", "sage")), None)


class Exportable:
    """An object that other systems may have a form for."""

    __slots__ = ()
    _op_priority = 1000.0  # SymPy's numbers leave the arithmetic to us

    def to_sympy(self, *symbols: object) -> Any:
        """The same object in SymPy. The ``symbols``, and undefined functions among them, stand for their names."""
        return plugin("sympy").exported(self, symbols)

    def _sympy_(self) -> Any:
        return self.to_sympy()

    # There is no _sage_, since Sage would then turn 2*f into an object of its own.
    def to_sage(self) -> Any:
        """The same object in Sage."""
        return plugin("sage").exported(self)

    def plot(self, *args: Any, **options: Any) -> Any:
        """A picture, as matplotlib's axes."""
        return plugin("plot").plotted(self, *args, **options)
