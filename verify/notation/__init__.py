"""Formulas: reading them as papers print them, and typesetting them again."""

from verify.notation.as_html import math_css
from verify.notation.errors import FormulaError, Span
from verify.notation.formula import Formula, read_alternatives, read_condition, read_expression
from verify.notation.from_sympy import tree_of
from verify.notation.names import Names
from verify.notation.printed_number import PrintedNumber, Readings
from verify.notation.prose import Math, Prose, Quoted, join, plain, say
from verify.notation.spelling import TIME, coordinate, symbol
from verify.notation.tree import (
    Bracket,
    Call,
    Chain,
    Constant,
    Fraction,
    Listing,
    Logic,
    Name,
    Node,
    Number,
    Power,
    Product,
    Root,
    Sum,
    children,
    map_children,
    name_node,
    replace_node,
    walk,
)

__all__ = [
    "TIME",
    "Bracket",
    "Call",
    "Chain",
    "Constant",
    "Formula",
    "FormulaError",
    "Fraction",
    "Listing",
    "Logic",
    "Math",
    "Name",
    "Names",
    "Node",
    "Number",
    "Power",
    "PrintedNumber",
    "Product",
    "Prose",
    "Quoted",
    "Readings",
    "Root",
    "Span",
    "Sum",
    "children",
    "coordinate",
    "join",
    "map_children",
    "math_css",
    "name_node",
    "plain",
    "read_alternatives",
    "read_condition",
    "read_expression",
    "replace_node",
    "say",
    "symbol",
    "tree_of",
    "walk",
]
