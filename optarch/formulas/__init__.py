"""The formula language: parse a text, check its dimensions, evaluate it, and find its trends."""

from optarch.formulas.dimensions import spell_dimension
from optarch.formulas.errors import FormulaError
from optarch.formulas.formula import Formula, parse
from optarch.formulas.tree import PLAIN, RATE, TIME, Dimension
from optarch.formulas.trends import FALLS, MIXED, RISES, Trend

__all__ = [
    "FALLS",
    "MIXED",
    "PLAIN",
    "RATE",
    "RISES",
    "TIME",
    "Dimension",
    "Formula",
    "FormulaError",
    "Trend",
    "parse",
    "spell_dimension",
]
