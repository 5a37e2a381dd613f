import builtins
import errno
import io
import json
import re
import subprocess
import sys
from pathlib import Path

import pypdf
import pytest
import sympy as sp

from tests.report.sample import K, a, amended, b, m, r, sample, x
from verify.findings import Certificate
from verify.report import FORMATS, render_report, write_index, write_readme, write_report
from verify.report.markdown import markdown
from verify.report.pdf import pdf_of

HOSTILE = '<b>x</b> {{ 1 }} [a](b) </style> /* fonts */ "q" \x1b[31m'
ESCAPED = "&lt;b&gt;x&lt;/b&gt; {{ 1 }} [a](b) &lt;/style&gt; /* fonts */"


@pytest.fixture(scope="module")
def files():
    return render_report(sample(HOSTILE, illustrated=True), FORMATS).files


@pytest.fixture(scope="module")
def pdf(files):
    return pypdf.PdfReader(io.BytesIO(files["report.pdf"]))


def words(page):
    return " ".join(page.extract_text().split())


def test_json_keeps_the_contract(files):
    report = json.loads(files["report.json"])
    claims = {claim["id"]: claim for claim in report["claims"]}
    assert report["format"] == 1
    assert list(claims)[:4] == ["prey", "sign", "roots", "unstable"]
    assert claims["roots"]["witness"] == {"K": "1/2", "b": "1", "m": "3"}
    assert claims["roots"]["repair"] == "The sign of m should be minus."
    assert claims["unstable"]["follows_from"] == ["roots"]
    assert claims["unstable"]["severity"] == "major"
    assert claims["unstable"]["group"] == claims["roots"]["group"] == 1
    expected = dict.fromkeys(["witness", "computed", "repair", "severity"])
    expected |= {
        "kind": "equilibrium",
        "verdict": "confirmed",
        "basis": "proof",
        "follows_from": [],
    }
    assert claims["prey"].items() >= expected.items()


def test_a_hostile_title_stays_text(files, pdf):
    html = files["report.html"].decode()
    assert ESCAPED in html
    assert "<b>x</b>" not in html
    assert json.loads(files["report.json"])["paper"]["title"] == HOSTILE
    assert r"\<b\>x\</b\> {{ 1 }} \[a\](b)" in files["report.md"].decode()
    assert "<b>x</b> {{ 1 }}" in words(pdf.pages[0])
    assert not any(b"\x1b" in files[name] for name in files if name != "report.pdf")


@pytest.mark.parametrize(
    ("text", "escaped"),
    [
        ("1. a\n\n# b", r"1\. a \# b"),
        ("- a_1 _b_", r"\- a_1 \_b\_"),
        ("4.2 & &lt;", r"4.2 & \&lt;"),
    ],
)
def test_text_starts_no_markdown(text, escaped):
    assert markdown(text) == escaped


def test_html_needs_no_other_file_and_every_link_has_one_target(files):
    html = files["report.html"].decode()
    targets = re.findall(r' id="([^"]+)"', html)
    references = re.findall(r'(?:href="|src="|url\()([^")]+)', html)
    assert len(targets) == len(set(targets))
    assert sum(target.startswith("claim-") for target in targets) == 8
    assert {ref[1:] for ref in references if not ref.startswith("data:")} <= set(targets)


def test_the_repair_is_marked_in_the_shorthand_of_its_own_claim_only(files):
    marks = re.findall(r"<mark.*?</mark>", files["report.html"].decode())
    assert [re.sub("<.*?>", "", mark) for mark in marks] == ["m"]


def test_the_first_page_tells_the_outcome(pdf):
    first = words(pdf.pages[0])
    assert "Some results stand, and some do not stand as printed. Theorem 1 fails" in first
    assert (
        first.index("Fails")
        < first.index("Stands")
        < first.index("eq. (2)")
        < first.index("eq. (5)")
    )
    assert first.index("eq. (5)") < first.index("The audit covers 8 statements")
    assert "Not decided: Theorem 2" in first
    assert "Not checked: Figure 2" in first


def test_pdf_has_bookmarks_metadata_and_its_own_fonts(pdf):
    assert pdf.metadata.title.startswith("Verification report: <b>x</b>")
    assert "Findings" in [entry.title for entry in pdf.outline[1] if not isinstance(entry, list)]
    fonts = pdf.pages[0]["/Resources"]["/Font"].values()
    assert all(re.search("STIX|Variables", font.get_object()["/BaseFont"]) for font in fonts)


def test_pdf_reads_nothing_from_the_disk(tmp_path):
    sheet = tmp_path / "sheet.css"
    sheet.write_text("p::after { content: 'fetched' }")
    content = pdf_of(f'<link rel="stylesheet" href="{sheet.as_uri()}"><p>alone</p>')
    assert words(pypdf.PdfReader(io.BytesIO(content)).pages[0]) == "alone"


def test_a_reconstructed_claim_is_a_question_and_no_comment(files):
    comments, questions = files["report.md"].decode().split("## To compare with the original")
    assert re.findall(r"^(\d)\. \*\*[\w ]+, (eq\. \(\d\))", comments, re.M) == [
        ("1", "eq. (3)"),
        ("2", "eq. (2)"),
    ]
    assert "eq. (5)" not in comments
    assert "Please compare with the original" in questions
    assert "Printed" not in questions


def test_the_witness_is_told_in_full_with_equal_values_together():
    ones = dict.fromkeys([r, K, a, b, m], sp.Integer(1))
    audit = amended(sample(), "sign", certificate=Certificate(ones | {x: sp.Integer(2)}, ()))
    audit = amended(audit, "roots", certificate=Certificate(ones | {m: sp.Integer(3)}, ()))
    comments = render_report(audit, ["md"]).files["report.md"].decode().replace("`", "")
    assert "Witness: x = 2; every parameter is 1." in comments
    assert "Witness: r = K = a = b = 1; m = 3." in comments


def test_a_draft_says_so():
    files = render_report(sample(draft=True), ["html", "md"]).files
    for name in ("report.html", "report.md"):
        assert b"automatic and unreviewed" in files[name]
        assert b"Printed" not in files[name]


def test_another_process_writes_the_same_bytes(files, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONHASHSEED", "7")
    program = (
        "import sys, verify; from tests.report.sample import sample;"
        "verify.render(sample(sys.argv[1], illustrated=True), sys.argv[2], ['html', 'json', 'md'])"
    )
    root = Path(__file__).parents[2]
    subprocess.run([sys.executable, "-c", program, HOSTILE, tmp_path], cwd=root, check=True)
    for name in ("report.html", "report.json", "report.md", "recheck.py"):
        assert (tmp_path / name).read_bytes() == files[name]


def test_recheck_holds_every_refutation(files):
    script = files["recheck.py"].decode().split("CERTIFICATES = {")[-1]
    assert re.findall(r"^    '(\w+)':", script, re.M) == [
        "sign",
        "roots",
        "unstable",
        "polynomial",
        "smudged",
    ]


def test_a_full_disk_leaves_the_earlier_report_whole(tmp_path, monkeypatch):
    write_report(sample("First"), tmp_path, ["json", "md"])
    earlier = {path: path.read_bytes() for path in tmp_path.iterdir()}
    write_bytes = Path.write_bytes

    def fill_up(path, content):
        if "report.md" not in path.name:
            return write_bytes(path, content)
        write_bytes(path, content[:10])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    with pytest.raises(OSError, match="No space"):
        write_report(sample("Second"), tmp_path, ["json", "md"])
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == earlier


def test_without_pango_the_other_formats_are_written(tmp_path, monkeypatch, capsys):
    real_import = builtins.__import__

    def without_pango(name, *arguments, **options):
        if name == "weasyprint":
            print("a banner")
            raise OSError("cannot load library 'libpango-1.0-0'")
        return real_import(name, *arguments, **options)

    monkeypatch.setattr(builtins, "__import__", without_pango)
    written = write_report(sample(), tmp_path, FORMATS)
    assert {path.suffix for path in written.paths if path.stem == "report"} == {
        ".html",
        ".json",
        ".md",
    }
    assert all(system in written.warnings[0] for system in ("apt install", "brew", "Windows"))
    assert capsys.readouterr().out == ""


def test_the_index_covers_every_report_and_the_readme_those_named(tmp_path):
    write_report(sample(HOSTILE), tmp_path / "one #1", ["md"])
    write_report(sample("Second", only=["prey"]), tmp_path / "two", ["json"])
    (tmp_path / "other").mkdir()
    (tmp_path / "other" / "summary.json").write_text("[]")
    index = write_index(tmp_path).read_text(encoding="utf-8")
    assert ESCAPED in index
    assert re.findall(r'href="([^"]*report[^"]*)"', index) == [
        "one%20%231/report.md",
        "two/report.json",
    ]
    readme = write_readme(tmp_path, [tmp_path / "one #1"]).read_text(encoding="utf-8")
    assert r"| one \#1 | 8 | 1 | 0 | 5 | 0 | 1 | 1 |" in readme
    assert "Second" not in readme
