"""What a run and a fit give: the program's files, read into memory."""

import csv
import io
import json
import os
import re
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from ._process import temporary_folder

Row = dict[str, Any]

_TEXT = {"case", "key", "metric", "note", "status", "stop_reason"}
_REAL = re.compile(r"value|ci_low|ci_high|predicted.*|simulated.*")
_WHOLE = re.compile(r"-?\d+")
_NUMBER = re.compile(r"-?(inf|(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)")
_GUARD = re.compile(r"^'(?=\s*[-=+@])")  # It keeps a spreadsheet from running the cell.


def _cell(column: str, text: str) -> Any:
    if not text:
        return None
    if column not in _TEXT and not column.startswith("note_"):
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


def _holds(file: Path, content: bytes) -> bool:
    try:
        return file.read_bytes() == content
    except OSError:
        return False


_device_copies: dict[tuple[int, bytes], Path] = {}


def _copy_of(device: bytes) -> Path:
    key = os.getpid(), device  # A forked child may outlive its parent's copy.
    if key not in _device_copies or not _holds(_device_copies[key], device):
        file = temporary_folder() / "device.yaml"
        file.write_bytes(device)
        _device_copies[key] = file
    return _device_copies[key]


def _stored_warnings(folder: Path) -> list[str]:
    """Release 1.1 kept them only as comments between the device's heading and its keys."""
    if (folder / "fit.json").is_file():
        return list(json.loads(_read(folder / "fit.json"))["warnings"])
    head = _read(folder / "device.yaml").partition("\ndevice:\n")[0].splitlines()
    return [line.removeprefix("# ") for line in head[2:]]


class _Output:
    def __init__(self, folder: Path, summary: str, needs: tuple[str, ...]) -> None:
        for name in needs:
            if not (folder / name).is_file():
                raise ValueError(f"{folder} has no {name}; give lrmsim.Results the folder of a run "
                                 "or a merge, and lrmsim.Fit that of a fit")
        self._summary = summary
        self.warnings: list[str] = []
        report = folder / "report.html"
        self.report: str | None = _read(report) if report.exists() else None

    def __repr__(self) -> str:
        return self._summary.rstrip() or "\n".join([f"<lrmsim.{type(self).__name__}>",
                                                    *self.warnings])


class Results(_Output):
    """The results of a study. Printing those of `run` shows the program's summary.

    Results(folder) opens a folder that a run left. A table is a list of dicts, which
    pandas.DataFrame takes. Numbers are numbers, an empty cell is None, and a duration keeps its
    label, such as "28 d"; see `seconds`.

    rows      results.csv: a row for each metric of each point, with the point's `note`
    points    points.csv: how each point ended
    warnings  The warnings on the study, and then the notes on its points
    tables    The workload's other tables by name, such as "histogram"
    config    The text of config.yaml, with every default filled in
    info      run.json, as a dict
    report    The text of report.html
    """

    def __init__(self, folder: str | os.PathLike[str], summary: str = "") -> None:
        folder = Path(folder)
        super().__init__(folder, summary, ("results.csv", "points.csv", "config.yaml", "run.json"))
        self.rows: list[Row] = _rows(_read(folder / "results.csv"))
        self.points: list[Row] = _rows(_read(folder / "points.csv"))
        self.config: str = _read(folder / "config.yaml")
        self.info: dict[str, Any] = json.loads(_read(folder / "run.json"))
        self._texts = {file.stem: _read(file) for file in sorted(folder.glob("*.csv"))
                       if _is_other_table(file)}
        notes = {point["point"]: point["note"] for point in self.points}
        for row in self.rows:
            row["note"] = notes.get(row["point"])
        self.warnings += self.info.get("warnings", [])
        self.warnings += (f"point {point}: {note}" for point, note in notes.items() if note)

    @cached_property
    def tables(self) -> dict[str, list[Row]]:
        """The workload's other tables by name, such as "histogram"."""
        return {name: _rows(text) for name, text in self._texts.items()}


class Fit(_Output):
    """The outcome of a fit. Printing that of `fit` shows the program's summary.

    Fit(folder) opens a folder that a fit left.

    rows       fit.csv: the measurements, with `predicted`, its band, and `held_out`
    constants  constants.csv: each key that was varied, with its value and interval
    warnings   The warnings on the fit. Each row of both tables has them too, as `warning`.
    device     The path of device.yaml, to give to a study as `device.file`
    report     The text of report.html
    """

    def __init__(self, folder: str | os.PathLike[str], summary: str = "",
                 warnings: Iterable[str] = ()) -> None:
        folder = Path(folder)
        super().__init__(folder, summary, ("fit.csv", "constants.csv", "device.yaml"))
        self.rows: list[Row] = _rows(_read(folder / "fit.csv"))
        self.constants: list[Row] = _rows(_read(folder / "constants.csv"))
        self._stored = folder.absolute() / "device.yaml"
        self._device = self._stored.read_bytes()
        self.warnings += list(warnings) or _stored_warnings(folder)
        for row in self.rows + self.constants:
            row.setdefault("warning", ". Also, ".join(self.warnings) or None)

    @property
    def device(self) -> Path:
        """The fit's device.yaml. If that is gone or changed, a copy that lasts until the exit."""
        if "device" in vars(self):  # It was assigned, or pickled by lrmsim 1.1.
            return Path(vars(self)["device"])
        return self._stored if _holds(self._stored, self._device) else _copy_of(self._device)

    @device.setter
    def device(self, file: Path) -> None:
        vars(self)["device"] = file
