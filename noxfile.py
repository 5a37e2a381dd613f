"""The main job and every gate. `nox -l` lists them."""

import hashlib
import os
import re
import sys
import tempfile
import zipfile
from pathlib import Path

import nox

nox.needs_version = ">=2025.2.9"
nox.options.sessions = ["tests", "lint", "types"]
# The sessions share one environment: the scientific stack takes a minute to install.
nox.options.default_venv_backend = "none"

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".nox" / "shared"
TOOLS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")


def run(session: nox.Session, tool: str, *arguments: str) -> None:
    session.run(str(TOOLS / tool), *arguments)


def install(session: nox.Session, *groups: str) -> None:
    """Install the project and these dependency groups, unless that is done already."""
    project = ROOT / "pyproject.toml"
    requirements = nox.project.dependency_groups(nox.project.load_toml(project), *groups)
    wanted = hashlib.sha256(project.read_bytes() + f"{ROOT}{groups}".encode()).hexdigest()
    stamp = ENVIRONMENT / f"installed-{wanted[:16]}"
    if stamp.exists():
        return
    session.run(sys.executable, "-m", "venv", str(ENVIRONMENT))
    pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    run(session, "python", *pip, "--editable", str(ROOT), *requirements)
    stamp.touch()


@nox.session
def verify(session: nox.Session) -> None:
    """Audit the papers in claims/, or your own: nox -s verify -- FILE."""
    install(session)
    if session.posargs:
        session.chdir(session.invoked_from)
    arguments = session.posargs or ["claims", "--readme"]
    run(session, "verify-paper", "check", "--exit-zero", *arguments)


@nox.session
def tests(session: nox.Session) -> None:
    """Run the tests."""
    install(session, "tests")
    run(session, "pytest", *(session.posargs or ["--quiet", "--numprocesses=auto"]))


@nox.session
def lint(session: nox.Session) -> None:
    """Check style, formatting and the order of the layers."""
    install(session, "lint")
    run(session, "ruff", "check")
    run(session, "ruff", "format", "--check")
    run(session, "lint-imports")


@nox.session
def types(session: nox.Session) -> None:
    """Check the type annotations."""
    install(session, "types")
    run(session, "mypy")


@nox.session
def browser(session: nox.Session) -> None:
    """Drive the HTML report in the Chromium that is on the PATH."""
    install(session, "browser")
    run(session, "pytest", "--quiet", "tests/browser", *session.posargs)


@nox.session
def wheel(session: nox.Session) -> None:
    """Build the wheel, install it in a clean environment and run it outside the checkout."""
    with tempfile.TemporaryDirectory() as name, session.chdir(name):
        tools = Path(name, "clean", TOOLS.name)
        session.run(sys.executable, "-m", "venv", "clean")
        pip = [str(tools / "python"), "-m", "pip", "--quiet", "--disable-pip-version-check"]
        session.run(*pip, "wheel", "--no-deps", str(ROOT))
        (built,) = Path(name).glob("*.whl")
        session.run(*pip, "install", "--no-compile", str(built))
        packed = set(zipfile.ZipFile(built).namelist())
        for path in (ROOT / "verify").rglob("*.*"):
            is_source = "__pycache__" not in path.parts and not path.name.startswith(".")
            if is_source and path.relative_to(ROOT).as_posix() not in packed:
                session.error(f"The wheel lacks {path}.")
        session.run(str(tools / "verify-paper"), "demo")
        if not Path("reports/demo/report.pdf").exists():
            session.error("The installed command wrote no PDF.")
        session.run(str(tools / "python"), "reports/demo/recheck.py")


def at_lower_bound(requirement: str) -> str:
    """'numpy>=2,<3' as 'numpy==2'. Each lower bound must therefore be a release."""
    bounded = re.fullmatch(r"([^<>=]+)>=([^,]+)(,<.+)?", requirement)
    if not bounded:
        raise ValueError(f"Give {requirement!r} a lower bound in pyproject.toml.")
    return f"{bounded[1]}=={bounded[2]}"


@nox.session(venv_backend="venv", reuse_venv=True)
def lowest(session: nox.Session) -> None:
    """Run the tests with the lowest allowed version of every direct dependency."""
    project = nox.project.load_toml(ROOT / "pyproject.toml")
    direct = [*project["project"]["dependencies"], *nox.project.dependency_groups(project, "tests")]
    session.install("--editable", str(ROOT), *map(at_lower_bound, direct))
    session.run("pytest", *(session.posargs or ["--quiet", "--numprocesses=auto"]))


@nox.session
def docs(session: nox.Session) -> None:
    """Write docs/kinds.md again from the records."""
    install(session)
    run(session, "python", "docs/make_kinds.py")


@nox.session
def bench(session: nox.Session) -> None:
    """Measure speed, growth, accuracy, properties and causes, or some: nox -s bench -- speed."""
    install(session)
    for name in session.posargs or ["speed", "growth", "accuracy", "properties", "causes"]:
        run(session, "python", "-m", f"benchmarks.{name}")
