"""Claim files, read into frozen and validated records."""

from verify.records.claim import Claim, Equilibrium, Point
from verify.records.claim_file import FORMAT, ClaimFile, Model, Paper, Scenario, Variant
from verify.records.curve_data import CurveData
from verify.records.decoding import decode, read_bytes
from verify.records.errors import Fault, InputError
from verify.records.keys import Key, keys_of
from verify.records.kinds import KINDS
from verify.records.kinds.equilibria import EquilibriumClaim, EquilibriumCountClaim, ExistenceClaim
from verify.records.kinds.global_results import (
    DerivativeClaim,
    GlobalStabilityClaim,
    InvariantRegionClaim,
    LiapunovClaim,
)
from verify.records.kinds.linearisation import (
    LINEARISATION_KINDS,
    BifurcationClaim,
    CharacteristicPolynomialClaim,
    EigenvaluesClaim,
    JacobianClaim,
    ReproductionNumberClaim,
    StabilityClaim,
)
from verify.records.kinds.solutions import (
    BehaviourClaim,
    CurveClaim,
    DominanceClaim,
    SolutionClaim,
    TrajectoryClaim,
)
from verify.records.kinds.statements import RelationClaim, SensitivityClaim, UncheckedClaim
from verify.records.reading.file import load, loads
from verify.records.reference import KindDescription, describe_kind, starter_text
from verify.records.schema import json_schema

__all__ = [
    "FORMAT",
    "KINDS",
    "LINEARISATION_KINDS",
    "BehaviourClaim",
    "BifurcationClaim",
    "CharacteristicPolynomialClaim",
    "Claim",
    "ClaimFile",
    "CurveClaim",
    "CurveData",
    "DerivativeClaim",
    "DominanceClaim",
    "EigenvaluesClaim",
    "Equilibrium",
    "EquilibriumClaim",
    "EquilibriumCountClaim",
    "ExistenceClaim",
    "Fault",
    "GlobalStabilityClaim",
    "InputError",
    "InvariantRegionClaim",
    "JacobianClaim",
    "Key",
    "KindDescription",
    "LiapunovClaim",
    "Model",
    "Paper",
    "Point",
    "RelationClaim",
    "ReproductionNumberClaim",
    "Scenario",
    "SensitivityClaim",
    "SolutionClaim",
    "StabilityClaim",
    "TrajectoryClaim",
    "UncheckedClaim",
    "Variant",
    "decode",
    "describe_kind",
    "json_schema",
    "keys_of",
    "load",
    "loads",
    "read_bytes",
    "starter_text",
]
