"""Differential operators over K(x): local data at a place, series solutions and annihilators."""
