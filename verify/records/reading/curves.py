"""Reads the CSV file of a `curve` claim, as spreadsheets and digitisers write it."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import NoReturn

from sympy import Symbol

from verify.notation import FormulaError, Names, PrintedNumber, read_expression, symbol
from verify.records import limits
from verify.records.curve_data import CurveData
from verify.records.decoding import decode, read_bytes
from verify.records.errors import Fault, InputError, suggestion
from verify.records.reading import plain
from verify.records.reading.source import Entry, Skip

_DELIMITERS = ("\t", ";", ",", "|", " ")
_TITLE_ROWS = 50
_MISSING = ("", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null")
_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")


@dataclass(frozen=True)
class _Row:
    line: int
    cells: list[str]


def read_curve(entry: Entry, variables: tuple[Symbol, ...]) -> CurveData:
    name = plain.text(entry)
    path = _inside_folder(entry, name)
    try:
        return _Table(decode(read_bytes(path), path), path, variables).data(name)
    except InputError as error:
        for fault in error.faults:
            if fault.line:
                entry.source.add(fault)
            else:
                entry.report(f"{name}: {fault.message}")
        raise Skip from None


def _inside_folder(entry: Entry, name: str) -> Path:
    """Editors run files that others sent, so a claim file may name nothing outside its folder."""
    folder = entry.source.path.parent
    typed = PureWindowsPath(name)  # knows both kinds of slash, and drive letters
    path = folder.joinpath(*typed.parts)
    inside = False
    if not typed.anchor and ".." not in typed.parts:
        with suppress(OSError, RuntimeError, ValueError):  # a loop of links, a null character
            inside = path.resolve().is_relative_to(folder.resolve())
    if not inside:
        entry.refuse("`data` must name a file inside the claim file's folder; put the file there")
    return path


def _without_unit(heading: str) -> str:
    return _UNIT.sub("", heading[:100].strip("$"))


def _holds_values(row: _Row, header: _Row) -> bool:
    """Not the header again, a row of units, a comment or the fence of a Markdown block."""
    is_units = all(
        _UNIT.fullmatch(cell) and not re.search(r"\W\d", cell)
        for cell in row.cells
        if cell.lower() not in _MISSING
    )
    is_remark = row.cells[0] == "#" or row.cells[0].startswith(("# ", "```"))
    return row.cells != header.cells and not is_units and not is_remark


class _Table:
    def __init__(self, text: str, path: Path, variables: tuple[Symbol, ...]) -> None:
        self._text = text
        self._path = path
        self._variables = variables

    def data(self, name: str) -> CurveData:
        header, rows = self._split()
        time, columns = self._columns(header)
        if not rows:
            self._refuse(header, "", "there are no values under this header; add them")
        if len(rows) > limits.CURVE_ROWS:
            self._refuse(header, "", f"over the limit of {limits.CURVE_ROWS:,} rows; use fewer")
        self._check_separators(rows)
        times = []
        for row in rows:
            row.cells.extend([""] * (len(header.cells) - len(row.cells)))
            for index, cell in enumerate(row.cells):
                if cell and index != time and index not in columns.values():
                    cure = "add one, or use semicolons between numbers with decimal commas"
                    self._refuse(row, cell, f"this value has no heading above it; {cure}")
            moment = self._number(row, time)
            if moment is None or moment.real < 0:
                self._refuse(row, row.cells[time], "this row needs a time of 0 or more")
            times.append(moment)
        values = {v: tuple(self._number(row, i) for row in rows) for v, i in columns.items()}
        if not any(cell is not None for column in values.values() for cell in column):
            self._refuse(header, "", "there are no values under this header; add them")
        return CurveData(name, tuple(times), values)

    def _split(self) -> tuple[_Row, list[_Row]]:
        """The header and the rows below it. Title rows above it are passed over.

        The header is the row that names a variable and is followed by numbers.
        """
        for delimiter in _DELIMITERS:
            rows = list(self._rows(delimiter))
            headers = [
                index
                for index, row in enumerate(rows[:_TITLE_ROWS])
                if sum(map(bool, row.cells)) > 1 and any(map(self._variable, row.cells))
            ]
            for index in headers:
                header = rows[index]
                below = [row for row in rows[index + 1 :] if _holds_values(row, header)]
                if index == headers[-1] or (below and re.match(r"[-+.\d]", below[0].cells[0])):
                    return header, below
        example = ",".join(["t", *(variable.name for variable in self._variables)])
        message = (
            f"no row names the time and a variable; begin the file with a header like {example}"
        )
        raise InputError([Fault(self._path, message)])

    def _rows(self, delimiter: str) -> Iterator[_Row]:
        reader = csv.reader(io.StringIO(self._text), delimiter=delimiter, skipinitialspace=True)
        try:
            for cells in reader:
                if any(cells := [cell.strip() for cell in cells]):
                    yield _Row(reader.line_num, cells)
        except csv.Error:
            self._refuse(_Row(reader.line_num, []), "", "this is not CSV; check its quotes")

    def _variable(self, heading: str) -> Symbol | None:
        """The variable of that name or, failing that, the only one that differs just in case."""
        try:
            name = symbol(_without_unit(heading), self._variables)
        except FormulaError:
            return None
        if name in self._variables:
            return name
        alike = [v for v in self._variables if v.name.lower() == name.name.lower() != "t"]
        return alike[0] if len(alike) == 1 else None

    def _columns(self, header: _Row) -> tuple[int, dict[Symbol, int]]:
        """The one heading that is no variable is the time, if it comes first or says so."""
        time = None
        columns: dict[Symbol, int] = {}
        for index, heading in enumerate(header.cells):
            variable = self._variable(heading)
            says_time = _without_unit(heading).lower() in ("t", "time")
            if variable in columns:
                self._refuse(header, heading, f"{variable} heads two columns; keep one")
            elif variable is not None:
                columns[variable] = index
            elif heading and time is None and (says_time or not any(header.cells[:index])):
                time = index
            elif heading:
                cure = suggestion(heading, (variable.name for variable in self._variables))
                self._refuse(header, heading, f"`{heading}` is not a variable; {cure}")
        if time is None:
            self._refuse(header, "", "no column is the time; head that column with t")
        return time, columns

    def _check_separators(self, rows: list[_Row]) -> None:
        """A comma is a decimal comma, unless it might separate thousands."""
        commas = [(row, cell) for row in rows for cell in row.cells if "," in cell]
        points = any("." in cell for row in rows for cell in row.cells)
        grouped = all(re.fullmatch(r"[-+−]?[1-9]\d{0,2},\d{3}", cell) for _, cell in commas)
        if commas and (points or grouped):
            row, cell = commas[0]
            cure = "write all numbers with a decimal point and no separator of thousands"
            self._refuse(row, cell, f"the comma in {cell} can be read in two ways; {cure}")

    def _number(self, row: _Row, index: int) -> PrintedNumber | None:
        cell = row.cells[index]
        if cell.lower() in _MISSING:
            return None
        number = None
        with suppress(FormulaError):
            number = read_expression(cell.replace(",", "."), Names(())).number
        # Spreadsheets may write a negative number in brackets.
        if number is None or number.imaginary or cell.startswith("("):
            self._refuse(row, cell, f"`{cell}` is not a number; correct it, or leave it out")
        return number

    def _refuse(self, row: _Row, cell: str, message: str) -> NoReturn:
        source = self._text.split("\n")[row.line - 1]
        column = max(source.find(cell), 0) + 1
        fault = Fault(self._path, message, row.line, column, len(cell or source), source)
        raise InputError([fault])
