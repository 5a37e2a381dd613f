"""What a user gets on installing. `nox -s wheel` tries the installation itself."""

import ast
import json
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from typer.testing import CliRunner

import verify
from verify.cli import app

ROOT = Path(__file__).parents[1]


def imports_in(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


def test_the_declared_dependencies_are_those_imported():
    modules = {name.split(".")[0] for p in ROOT.glob("verify/**/*.py") for name in imports_in(p)}
    owners = packages_distributions()
    foreign = modules - sys.stdlib_module_names - {"verify"}
    used = {owners[module][0].lower().replace("_", "-") for module in foreign}
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert used == {re.match(r"[\w-]+", line)[0] for line in declared}


def test_load_raises_the_public_error(tmp_path):
    with pytest.raises(verify.InputError, match="no such file"):
        verify.load(tmp_path / "absent.toml")


def test_the_demo_finds_its_planted_errors_and_no_others(tmp_path):
    assert CliRunner().invoke(app, ["demo", "--out", str(tmp_path)]).exit_code == 0
    claims = json.loads((tmp_path / "demo/report.json").read_bytes())["claims"]
    found = {
        claim["id"]: (claim["verdict"], claim["severity"], claim["follows_from"])
        for claim in claims
        if claim["verdict"] != "confirmed"
    }
    assert found == {
        "E1-jacobian": ("refuted", "minor", []),
        "E1-roots": ("refuted", "minor", ["E1-jacobian"]),
        "E2-stable": ("refuted", "major", []),  # the Hopf point is K = h(b + m)/(b - m)
        "fig1-R0": ("imprecise", "remark", []),  # 25/18
        "fig2": ("unchecked", None, []),
    }
