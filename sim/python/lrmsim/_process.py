"""This process's jobs, temporary folders and locks, and their fate at its exit or at a fork."""

from __future__ import annotations

import atexit
import contextlib
import os
import shutil
import tempfile
import threading
import weakref
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from . import _native

POLL_S = 0.1
_WIND_DOWN_S = 2.0


class _Running(NamedTuple):
    folder: Path
    left: threading.Event  # Set when its caller waits for it no longer.


_tasks: dict[_native.Task, _Running] = {}
_folders: set[Path] = set()
_exiting = False
_locks: weakref.WeakSet[threading.Lock] = weakref.WeakSet()
_locks_guard = threading.Lock()
_held: list[threading.Lock] = []


def new_lock() -> threading.Lock:
    """A lock that a fork waits for, so that the child finds it free and what it guards whole."""
    lock = threading.Lock()
    with _locks_guard:
        _locks.add(lock)
    return lock


def temporary_folder() -> Path:
    """A new folder, which lasts until this process exits."""
    folder = Path(tempfile.mkdtemp(prefix="lrmsim-")).absolute()
    _folders.add(folder)
    return folder


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """A new folder for one call."""
    leave_if_exiting()
    folder = temporary_folder()
    try:
        yield folder
    finally:
        # A job that was cancelled may still be writing there.
        if not any(job.folder.is_relative_to(folder.resolve()) for job in _tasks.copy().values()):
            shutil.rmtree(folder, ignore_errors=True)
            _folders.discard(folder)


def leave_if_exiting() -> None:
    """Ends a daemon thread without a traceback. The main thread may be running exit handlers."""
    if _exiting and threading.current_thread() is not threading.main_thread():
        raise SystemExit


@contextlib.contextmanager
def running(folder: Path, start: Callable[[], _native.Task]) -> Iterator[_native.Task]:
    """Starts a job that writes in `folder`. Leaving the block, as by Ctrl-C, cancels it."""
    job = _Running(folder.resolve(), threading.Event())
    for earlier, other in _tasks.copy().items():
        if other.folder == job.folder and other.left.is_set():
            while not earlier.wait(POLL_S):  # It was cancelled, and still holds the folder.
                pass
            _tasks.pop(earlier, None)
    task = start()
    try:
        _tasks[task] = job
        leave_if_exiting()
        yield task
    finally:
        task.cancel()
        job.left.set()
        if task.wait(_WIND_DOWN_S):
            _tasks.pop(task, None)


def _clean_up() -> None:
    global _exiting
    _exiting = True
    tasks = _tasks.copy()
    for task in tasks:
        task.cancel()
    for task, job in tasks.items():
        task.wait(_WIND_DOWN_S)
        job.left.wait(_WIND_DOWN_S)  # A thread that Python stops while it prints would abort it.
    for folder in _folders.copy():
        shutil.rmtree(folder, ignore_errors=True)


def _hold_locks() -> None:
    _locks_guard.acquire()
    _held.append(_locks_guard)
    for lock in list(_locks):
        lock.acquire()
        _held.append(lock)


def _release_locks() -> None:
    held = _held[::-1]
    _held.clear()
    for lock in held:
        lock.release()


def _disown() -> None:
    """A forked child has none of its parent's threads, and must leave its folders alone."""
    _tasks.clear()
    _folders.clear()


atexit.register(_clean_up)
os.register_at_fork(after_in_child=_disown)
os.register_at_fork(before=_hold_locks, after_in_parent=_release_locks,
                    after_in_child=_release_locks)
