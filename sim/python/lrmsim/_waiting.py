"""Waits for a job, while passing on its progress and its warnings."""

import shutil
import sys
import time
import warnings
from collections.abc import Callable

from . import _native
from ._process import POLL_S, leave_if_exiting

Progress = bool | Callable[[float, str], object]

_LOG_PERIOD_S = 60
_BAR_WIDTH = 24


class StudyWarning(UserWarning):
    """A warning of the program, such as of a setting without effect."""


class _Bar:
    """A line that is drawn over and erased at the end; in a log, a line a minute."""

    def __init__(self) -> None:
        in_notebook = "ipykernel" in sys.modules
        self._stream = sys.stdout if in_notebook else sys.stderr  # A notebook paints errors red.
        self._live = in_notebook or (self._stream is not None and self._stream.isatty())
        self._width = 0
        self._logged = time.monotonic()

    def __call__(self, done: float, words: str) -> None:
        line = f"{int(100 * done):3}%  {words}"
        if self._live:
            line = f"[{'#' * int(done * _BAR_WIDTH):.<{_BAR_WIDTH}}] {line}"
            line = line[:shutil.get_terminal_size().columns - 1]
            self._width = max(self._width, len(line))
            print("\r" + line.ljust(self._width), end="", file=self._stream, flush=True)
        elif time.monotonic() - self._logged >= _LOG_PERIOD_S:
            self._logged = time.monotonic()
            print(line, file=self._stream, flush=True)

    def erase(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=self._stream, flush=True)
        self._width = 0


def wait_for(task: _native.Task, progress: Progress,
             reword: Callable[[str], str]) -> tuple[str, list[str]]:
    """Returns the task's summary, and its warnings."""
    bar = _Bar()
    show = progress if callable(progress) else bar if progress else None
    said = []
    try:
        while True:
            over = task.wait(POLL_S)
            leave_if_exiting()
            done, words, remarks = task.take_news()
            for remark in remarks:
                bar.erase()
                said.append(reword(remark))
                warnings.warn(said[-1], StudyWarning, stacklevel=3)
            if over:
                break
            if show:
                show(done, words)
    finally:
        bar.erase()
    try:
        summary = task.summary()
    except ValueError as error:
        raise ValueError(reword(str(error))) from None
    if summary is None:
        raise SystemExit  # Only Python's exit cancels a task that is still waited for.
    if callable(progress):
        progress(1.0, "done")
    return summary.decode(errors="replace"), said
