"""The numerical values of functions: ``f.n(point)``, at one point or on an array."""
