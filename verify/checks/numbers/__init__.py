"""Printed numbers. A claim is confirmed if it holds for some reading of them.

`in_claim` finds the numbers that may be rounded, and `formulas` compares a formula that has some
with the true one. `conditions` tries the readings of thresholds, and `inputs` those of the values
that a claim is given; `judging` sends every discrepancy through these two.
"""
