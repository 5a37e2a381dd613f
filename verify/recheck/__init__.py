"""The second check, through which every verdict leaves. It knows nothing of the prover.

`replay` certifies the witness of a refutation; with the modules that it imports, it is also the
recheck.py that authors get. `examination` tries a confirmed or vacuous claim at sample points.
"""
