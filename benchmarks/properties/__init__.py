"""Properties that every verdict must have, tried on generated models.

`families` makes a model whose behaviour is known from theory, `assertions` makes claims about it,
`trials` writes each in several equivalent ways, and `violations` compares the verdicts.
"""
