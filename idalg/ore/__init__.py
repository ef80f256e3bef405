"""Differential operators over K(x): Euclid, closure, local data at a place, solutions and factors."""
