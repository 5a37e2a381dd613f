"""Printed numbers. A claim is confirmed if it holds for some reading of them.

`in_claim` finds the numbers that may be rounded, and `formulas` compares a formula that has some
with the true one. `equations` reads the likes of R₀ = 1.25 among conditions. `conditions` tries the
readings of thresholds, `points` those of a printed equilibrium, and `inputs` those of the given
values; `judging` sends every discrepancy through them.
"""
