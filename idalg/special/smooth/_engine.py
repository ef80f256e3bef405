"""The parts of ``SmoothFunctionRing`` that need SymPy."""

from idalg.special.smooth.constants import SmoothConstants
from idalg.special.smooth.coordinates import coordinates
from idalg.special.smooth.functions import SmoothFunction, variable
from idalg.special.smooth.reading import converted, text_functions

__all__ = ["SmoothConstants", "SmoothFunction", "converted", "coordinates", "text_functions", "variable"]
