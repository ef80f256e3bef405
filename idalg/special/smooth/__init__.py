"""Smooth functions. Only ``ring`` is free of SymPy, which loads with the first ring that is made."""
