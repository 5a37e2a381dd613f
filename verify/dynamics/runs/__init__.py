"""Numerical solutions: RK4 beside an adaptive reference, their events and their long-term fate."""

from verify.dynamics.runs.cycles import Cycles
from verify.dynamics.runs.fate import Escapes, Fate, fate_of, natural_end, run_to_fate
from verify.dynamics.runs.path import Ending
from verify.dynamics.runs.problem import Problem
from verify.dynamics.runs.rest import Settles
from verify.dynamics.runs.run import Run, Stiffness, fixed_step_error, fixed_step_values, solve
from verify.dynamics.runs.tracks import Crossing, Move, Track, track

__all__ = [
    "Crossing",
    "Cycles",
    "Ending",
    "Escapes",
    "Fate",
    "Move",
    "Problem",
    "Run",
    "Settles",
    "Stiffness",
    "Track",
    "fate_of",
    "fixed_step_error",
    "fixed_step_values",
    "natural_end",
    "run_to_fate",
    "solve",
    "track",
]
