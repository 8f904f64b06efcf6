"""`run` and `fit`."""

import csv
import os
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from . import _native
from ._process import running, scratch_folder
from ._results import Fit, Results
from ._values import scalar, to_yaml, whole, without_lines
from ._waiting import Progress, wait_for

File = str | os.PathLike[str]
Settings = Mapping[str, Any]


def _job(config: Settings | File, overrides: Settings | None, threads: int | None) -> _native.Job:
    if isinstance(config, Mapping):
        job = _native.Job(b"<dict>", to_yaml(config))
    else:
        job = _native.Job(os.fsencode(config), None)
    for key, value in (overrides or {}).items():
        job.set(f"{key}={to_yaml(value, key)}")
    if threads is not None:
        job.set_threads(whole("threads", threads, 1))
    return job


def run(config: Settings | File, *, overrides: Settings | None = None, out: File | None = None,
        overwrite: bool = False, resume: bool = False, threads: int | None = None,
        progress: Progress = True) -> Results:
    """Runs a study, and gives the same figures as `lrmsim run`.

    config     A dict with the keys of a configuration, or the path of one
    overrides  Values by dotted key, as for --set: {"device.pe_cycles": 1000}
    out        A folder for the result files; without it none are left
    overwrite  Replace the results in `out`
    resume     Go on from the trials in `out`, as after Ctrl-C
    threads    One for each core by default
    progress   False for none, or a function of the share that is done and a few words

    Bad input raises ValueError, and the program's warnings are StudyWarnings.
    """
    if overwrite and resume:
        raise ValueError("resume and overwrite conflict; keep one")
    if (overwrite or resume) and out is None:
        raise ValueError("resume and overwrite need out, to say which folder is meant")
    job = _job(config, overrides, threads)
    with scratch_folder() as scratch:
        folder = Path(scratch if out is None else out)
        with running(folder, partial(job.run, os.fsencode(folder), overwrite, resume)) as task:
            summary, _ = wait_for(task, progress, without_lines)
            return Results(folder, summary)


def _measurement(column: str, value: Any) -> str:
    if value is None or str(value) in ("nan", "NaT", "<NA>"):
        return ""
    text = scalar(value)
    return to_yaml(value, column).replace('"', "") if text is None else text


def _write_table(data: Any, file: Path) -> None:
    rows = list(data.to_dict("records") if hasattr(data, "to_dict") else data)
    if not all(isinstance(row, Mapping) for row in rows):
        raise ValueError("data must be a path, a DataFrame, or a list of dicts, one for each row")
    # The rows of a Fit can be fitted again, and their warning is then no part of the data.
    rows = [{key: row[key] for key in row if key != "warning" or "predicted" not in row}
            for row in rows]
    with file.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, list({column: None for row in rows for column in row}))
        writer.writeheader()
        writer.writerows({key: _measurement(key, row[key]) for key in row} for row in rows)


def fit(config: Settings | File, data: File | Iterable[Any], *, hold_out: str | Iterable[str] = (),
        overrides: Settings | None = None, out: File | None = None, overwrite: bool = False,
        threads: int | None = None, progress: Progress = True) -> Fit:
    """Varies the keys in `fit.free` until the model matches measurements, as `lrmsim fit` does.

    config    A study without a sweep, which gives the starting values
    data      A CSV file, a DataFrame or a list of dicts, in the form of results.csv
    hold_out  Tests for rows to leave out and predict, such as "workload.age>28 d"
    out       A folder for the files; without it none are left

    The other arguments are those of `run`.
    """
    if overwrite and out is None:
        raise ValueError("overwrite needs out, to say which folder is meant")
    job = _job(config, overrides, threads)
    tests = [hold_out] if isinstance(hold_out, str) else list(hold_out)
    with scratch_folder() as scratch:
        if isinstance(data, (str, os.PathLike)):
            file = Path(data)
        else:
            file = scratch / "data"
            _write_table(data, file)

        def reword(message: str) -> str:
            return without_lines(message).replace(f"{scratch}{os.sep}", "")

        folder = scratch / "fit" if out is None else Path(out)
        start = partial(job.fit, os.fsencode(file), os.fsencode(folder), tests, overwrite)
        with running(folder, start) as task:
            summary, said = wait_for(task, progress, reword)
            return Fit(folder, reword(summary), said)
