"""Cross-examines a claim that the prover has confirmed, or found vacuous, at sample points.

The claim is evaluated as printed, from the model. A sample may veto a proof, and never makes one.
"""

from verify.recheck.examination.objections import (
    Objection,
    StandIn,
    against_confirmation,
    against_impossibility,
    against_imprecision,
    against_vacuity,
)

__all__ = [
    "Objection",
    "StandIn",
    "against_confirmation",
    "against_impossibility",
    "against_imprecision",
    "against_vacuity",
]
