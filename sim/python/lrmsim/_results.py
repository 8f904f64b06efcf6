"""What a run and a fit give: the program's files, read into memory."""

import csv
import io
import json
import re
from functools import cached_property
from pathlib import Path
from typing import Any

Row = dict[str, Any]

_TEXT = {"case", "key", "metric", "note", "status", "stop_reason"}
_REAL = re.compile(r"value|ci_low|ci_high|predicted.*|simulated.*")
_WHOLE = re.compile(r"-?\d+")
_NUMBER = re.compile(r"-?(inf|(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)")
_GUARD = re.compile(r"^'(?=\s*[-=+@])")  # It keeps a spreadsheet from running the cell.


def _cell(column: str, text: str) -> Any:
    if not text:
        return None
    if column not in _TEXT:
        if _NUMBER.fullmatch(text):
            is_whole = _WHOLE.fullmatch(text) and not _REAL.fullmatch(column)
            return int(text) if is_whole else float(text)
        if text in ("true", "false"):
            return text == "true"
    return _GUARD.sub("", text)


def _rows(text: str) -> list[Row]:
    return [{column: _cell(column, cell) for column, cell in row.items()}
            for row in csv.DictReader(io.StringIO(text, newline=""))]


def _read(file: Path) -> str:
    return file.read_text(encoding="utf-8", errors="replace")


def _is_other_table(file: Path) -> bool:
    """The folder may hold files of the user's too."""
    if file.stem in ("results", "points") or not file.is_file():
        return False
    with file.open("rb") as stream:
        return stream.read(6) == b"point,"


class _Output:
    def __init__(self, folder: Path, summary: str) -> None:
        self._summary = summary
        report = folder / "report.html"
        self.report: str | None = _read(report) if report.exists() else None

    def __repr__(self) -> str:
        return self._summary.rstrip()


class Results(_Output):
    """The results of a study. Printing them shows the program's summary.

    A table is a list of dicts, which pandas.DataFrame takes. Numbers are numbers, an empty cell is
    None, and a duration keeps its label, such as "28 d"; see `seconds`.

    rows    results.csv: a row for each metric of each point
    points  points.csv: how each point ended
    tables  The workload's other tables by name, such as "histogram"
    config  The text of config.yaml, with every default filled in
    info    run.json, as a dict
    report  The text of report.html
    """

    def __init__(self, folder: Path, summary: str) -> None:
        super().__init__(folder, summary)
        self.rows: list[Row] = _rows(_read(folder / "results.csv"))
        self.points: list[Row] = _rows(_read(folder / "points.csv"))
        self.config: str = _read(folder / "config.yaml")
        self.info: dict[str, Any] = json.loads(_read(folder / "run.json"))
        self._texts = {file.stem: _read(file) for file in sorted(folder.glob("*.csv"))
                       if _is_other_table(file)}

    @cached_property
    def tables(self) -> dict[str, list[Row]]:
        """The workload's other tables by name, such as "histogram"."""
        return {name: _rows(text) for name, text in self._texts.items()}


class Fit(_Output):
    """The outcome of a fit. Printing it shows the program's summary.

    rows       fit.csv: the measurements, with `predicted`, its band, and `held_out`
    constants  constants.csv: each key that was varied, with its value and interval
    device     The path of device.yaml, to give to a study as `device.file`
    report     The text of report.html
    """

    def __init__(self, folder: Path, summary: str) -> None:
        super().__init__(folder, summary)
        self.rows: list[Row] = _rows(_read(folder / "fit.csv"))
        self.constants: list[Row] = _rows(_read(folder / "constants.csv"))
        self.device: Path = folder / "device.yaml"
