"""Past inspections, from a file or from an app's table: rows of time, method, size, repaired."""

import math
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from itertools import islice
from typing import Any

from lcm_core.cases._fields import BAD, Reading
from lcm_core.cases._files import Source, load
from lcm_core.cases._units import check_size_unit
from lcm_core.cases.case import MAX_FINDINGS, Case
from lcm_core.errors import InputError, unknown_name
from lcm_core.tables import DataFile, ReadOptions, read_table
from lcm_core.tables._cells import FLAGS, MISSING, NOTHING_FOUND, number
from lcm_core.updating.findings import Finding

_COLUMNS = ("time", "method", "size", "repaired")
_YEARS = ("", "a", "y", "yr", "yrs", "year", "years")


def read_findings(
    source: Source | DataFile,
    case: Case,
    options: ReadOptions | None = None,
    *,
    name: str | None = None,
) -> tuple[Finding, ...]:
    """Read findings from any table that `read_table` reads. A `CaseError` lists all mistakes.

    An empty size, ND or none is nothing found. Without a `repaired` column, nothing was repaired.
    """
    if isinstance(source, DataFile):
        table = source
    else:
        content, name = load(source, name)
        table = read_table(content, options, name=name)
    reading = Reading(name or table.name)
    _check_count(len(table), reading.name)
    _check_columns(reading, table, case)
    reading.finish()
    cells: dict[str, Sequence[Any]] = {key: table.text(key) for key in _COLUMNS if key in table}
    refusals = []
    for key, absent in (("time", None), ("size", math.nan)):
        try:
            cells[key] = table.numbers(key, missing=absent, nothing_found=absent).tolist()
        except InputError as error:
            if error.field == "decimal":  # an option settles it, and the field says which
                raise
            refusals.append(error)  # it names one cell; going through the text finds them all
    rows = [dict(zip(cells, row, strict=True)) for row in zip(*cells.values(), strict=True)]
    findings = _findings(reading, zip(table.rows.tolist(), rows, strict=True), case)
    if refusals:
        raise refusals[0]
    return findings


def findings_from_rows(rows: Iterable[Mapping[str, object]], case: Case) -> tuple[Finding, ...]:
    """Findings from typed cells, as text or numbers. Rows count from 1; blanks are skipped."""
    numbered = enumerate(rows, 1)
    filled = ((at, row) for at, row in numbered if any(map(_text, row.values())))
    kept = list(islice(filled, MAX_FINDINGS + 1))
    reading = Reading("The table of findings")
    _check_count(len(kept), reading.name)
    checked = [(at, reading.keys(f"row {at}", row, _COLUMNS)) for at, row in kept]
    reading.finish()
    return _findings(reading, checked, case)


def _check_count(count: int, name: str) -> None:
    if count > MAX_FINDINGS:
        raise InputError(f"{name} has more than the limit of {MAX_FINDINGS} findings.")


def _check_columns(reading: Reading, table: DataFile, case: Case) -> None:
    used = {table.find(key) for key in _COLUMNS if key in table}
    others = {name.lower(): name for name in table.names if name not in used}
    for key in (key for key in _COLUMNS if key not in table):
        # A misspelt `repaired` would otherwise pass for no repairs.
        if near := get_close_matches(key, others, n=1, cutoff=0.7):
            message = f"There is a column {others[near[0]]!r}. Did you mean {key!r}?"
            reading.wrong(key, message)
        elif key != "repaired":
            reading.wrong(key, f"The column is missing; the header must be {','.join(_COLUMNS)}.")
    if "time" in table and (unit := table.unit("time")).lower() not in _YEARS:
        reading.wrong("time", f"time is in {unit}; it must be in years from the start of service.")
    if "size" in table:
        try:
            check_size_unit(table, "size", case.size_unit)
        except InputError as error:
            reading.wrong("size", error)


def _findings(
    reading: Reading, rows: Iterable[tuple[int, Mapping[str, Any]]], case: Case
) -> tuple[Finding, ...]:
    findings, latest = [], 0.0
    for at, row in rows:
        path = {key: f"row {at}.{key}" for key in _COLUMNS}
        time = _number(reading, path["time"], row.get("time"), "years from the start of service")
        if time is not BAD:
            if not 0 <= time < case.service_life:
                right = f"at least 0, and before the service life ends at {case.service_life:g}"
                time = reading.wrong(path["time"], f"time is {time:g}; it must be {right}.")
            else:
                if time < latest:
                    message = f"time is {time:g}, after a row at {latest:g}; put the rows in order."
                    reading.wrong(path["time"], message)
                latest = time
        method = _method(reading, path["method"], _text(row.get("method")), case)
        size = None
        if _text(row.get("size")).lower() not in MISSING | NOTHING_FOUND:
            right = "a number above 0, or empty for nothing found"
            size = _number(reading, path["size"], row["size"], right)
            if size is not BAD and size <= 0:
                size = reading.wrong(path["size"], f"size is {size:g}; it must be {right}.")
            elif method is not BAD and not method.sizing_error:
                message = f"A size needs methods.{method.name}.sizing_error above 0 in the case."
                size = reading.wrong(path["size"], message)
        word = _text(row.get("repaired"))
        repaired = False if word.lower() in MISSING else FLAGS.get(word.lower())
        if repaired is None:
            reading.expected(path["repaired"], word, "yes or no")
        elif repaired and case.repair.ideal:
            message = "The case's repair is ideal, so after it there is no damage to plan for."
            reading.wrong(path["repaired"], message)
        if not reading.mistakes:
            findings.append(Finding(time=time, method=method, size=size, repaired=bool(repaired)))
    reading.finish()
    return tuple(findings)


def _method(reading: Reading, path: str, name: str, case: Case) -> Any:
    if name in case.methods:
        return case.methods[name]
    # A spreadsheet capitalises words unasked, and our own CSV guards a formula with an apostrophe.
    alike = [key for key in case.methods if key.casefold() == name.removeprefix("'").casefold()]
    if len(alike) == 1:
        return case.methods[alike[0]]
    if not case.methods:
        return reading.wrong(path, f"There is no method {name!r}; the case has none.")
    return reading.wrong(path, unknown_name("method", name[:80], case.methods))


def _number(reading: Reading, path: str, cell: object, right: str) -> Any:
    text = _text(cell)
    by_mark = [number(text, mark) for mark in ".,"]
    if "," in text and None not in by_mark and by_mark[0] != by_mark[1]:
        return reading.expected(path, text, "written with a decimal point and no commas")
    value = by_mark[1] if by_mark[0] is None else by_mark[0]
    if value is None or not math.isfinite(value):
        return reading.expected(path, text, right)
    return value


def _text(cell: object) -> str:
    return "" if cell is None else str(cell).strip()
