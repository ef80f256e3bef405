"""SymPy in both directions. Expression trees are walked; no text is ever evaluated or sympified."""

from idalg.interop.sympy.equations import given_formula, read_equations
from idalg.interop.sympy.exporting import exported
from idalg.interop.sympy.holonomic import holonomic_function
from idalg.interop.sympy.importing import imported, operand

__all__ = ["read_equations", "exported", "given_formula", "holonomic_function", "imported", "operand"]
