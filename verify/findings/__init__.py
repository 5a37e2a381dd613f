"""What an audit finds, as plain data: checks write it and reports read it."""

from verify.findings.certificate import Certificate
from verify.findings.effect import Effect, Severity
from verify.findings.finding import Basis, Expected, Finding, Repair, Verdict
from verify.findings.outcome import Analysis, Audit, Figure, Influence, Result, SteadyState
from verify.findings.pictures import (
    Branch,
    BranchPlot,
    PhasePlot,
    Picture,
    RootsPlot,
    Series,
    TimeMark,
    TimePlot,
)

__all__ = [
    "Analysis",
    "Audit",
    "Basis",
    "Branch",
    "BranchPlot",
    "Certificate",
    "Effect",
    "Expected",
    "Figure",
    "Finding",
    "Influence",
    "PhasePlot",
    "Picture",
    "Repair",
    "Result",
    "RootsPlot",
    "Series",
    "Severity",
    "SteadyState",
    "TimeMark",
    "TimePlot",
    "Verdict",
]
