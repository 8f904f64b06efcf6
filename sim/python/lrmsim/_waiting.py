"""Waits for a job, while passing on its progress, its warnings and Ctrl-C."""

import shutil
import sys
import time
import warnings
from collections.abc import Callable

from . import _native

Progress = bool | Callable[[float, str], object]

_POLL_S = 0.1
_WIND_DOWN_S = 1.0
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


def wait_for(task: _native.Task, progress: Progress, reword: Callable[[str], str]) -> str:
    """Returns the task's summary. Any exception, KeyboardInterrupt too, cancels the task."""
    bar = _Bar()
    show = progress if callable(progress) else bar if progress else None
    try:
        while True:
            over = task.wait(_POLL_S)
            done, words, remarks = task.take_news()
            for remark in remarks:
                bar.erase()
                warnings.warn(reword(remark), StudyWarning, stacklevel=3)
            if over:
                break
            if show:
                show(done, words)
    except BaseException:
        task.cancel()
        task.wait(_WIND_DOWN_S)
        raise
    finally:
        bar.erase()
    try:
        summary = task.summary().decode(errors="replace")
    except ValueError as error:
        raise ValueError(reword(str(error))) from None
    if callable(progress):
        progress(1.0, "done")
    return summary
