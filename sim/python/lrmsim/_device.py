"""A word line of cells, on NumPy arrays. Nothing else in the package needs NumPy."""

from __future__ import annotations

import contextlib
import copy
import datetime
import hashlib
import os
import pickle
import sys
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native
from ._process import new_lock
from ._values import scalar, seconds, to_yaml, whole, without_lines

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

_Call = tuple[Any, ...]  # The name of a method of the library, and its arguments.


def _array(volts: bytearray) -> NDArray[np.float64]:
    import numpy
    return numpy.frombuffer(volts, numpy.float64)


def _dotted(settings: Mapping[str, Any], section: str = "") -> Iterator[tuple[str, str]]:
    for name, value in settings.items():
        if isinstance(value, Mapping):
            yield from _dotted(value, f"{section}{name}.")
        else:
            yield section + name, scalar(value) or to_yaml(value, section + name)


class _Recipe(NamedTuple):
    cells: int
    preset: str
    settings: list[tuple[str, str]]
    seed: int

    def make(self, moved: Mapping[str, str]) -> _native.Device:
        settings = [f"{key}={moved.get(key, text)}" for key, text in self.settings]
        try:
            return _native.Device.make(self.cells, self.preset, settings, self.seed)
        except ValueError as error:
            raise ValueError(without_lines(str(error))) from None

    def read_files(self) -> dict[str, bytes]:
        """The bytes of the device file and of the tables, by their keys."""
        return {key: Path(text.strip()).read_bytes() for key, text in self.settings
                if key.rpartition(".")[2] == "file" and os.path.isfile(text.strip())}


class _History:
    """The calls that made a device what it is. Its copies share those from before they parted."""

    MOST_BYTES = 128 * 2**20

    def __init__(self, earlier: _History | None = None) -> None:
        self._earlier: _History | None = earlier
        self._calls: list[_Call] = []
        self._distinct: dict[_Call, _Call] = {}
        self._bytes: int = earlier._bytes if earlier else 0

    @property
    def overflowed(self) -> bool:
        return self._bytes > self.MOST_BYTES

    def add(self, call: _Call) -> None:
        if self.overflowed:
            return
        known = self._distinct.setdefault(call, call)
        self._calls.append(known)
        self._bytes += 8 + (sum(map(sys.getsizeof, (call, *call))) if known is call else 0)
        if self.overflowed:
            self._earlier, self._calls, self._distinct = None, [], {}

    def drop_last(self) -> None:
        del self._calls[-1:]

    def branch(self) -> _History:
        """One that goes on from here. This one must get no more calls."""
        return _History(self if self._calls or self.overflowed else self._earlier)

    def calls(self) -> list[_Call]:
        parts = []
        part: _History | None = self
        while part:
            parts.append(part._calls)
            part = part._earlier
        return [call for calls in reversed(parts) for call in calls]


def _fingerprint(device: _native.Device) -> str:
    """Of the cells and of the random numbers to come. The device is left as it is."""
    twin = device.copy()
    digest = hashlib.sha256()
    for step in (twin.voltages, twin.read, twin.erase, twin.voltages):
        with contextlib.suppress(ValueError):  # A table may not cover the cells' wear or age.
            digest.update(step() or b"")
    return digest.hexdigest()


class Device:
    """One word line of simulated flash cells, which starts erased. Voltages are in volts.

        Device(64, "mlc-pan2011", {"pe_cycles": 1000, "program": {"step_v": 0.05}})
        Device(64, settings={"file": fitted.device})

    `settings` has the keys of a configuration's `device` section. The same settings, seed and calls
    give the same numbers. A copy is independent, and goes on to draw the same random numbers.
    So does a device that was pickled: loading it makes its calls again.
    """

    def __init__(self, cells: int, preset: str | None = None,
                 settings: Mapping[str, Any] | None = None, seed: int = 1) -> None:
        self._lock = new_lock()  # The interpreter's own is released during a call.
        self._recipe = _Recipe(whole("cells", cells), preset or "", list(_dotted(settings or {})),
                               whole("seed", seed))
        self._device = self._recipe.make({})
        self._files = self._recipe.read_files()
        self._history = _History()

    def _call(self, *call: Any) -> Any:
        with self._lock:
            self._history.add(call)  # First, since Ctrl-C takes effect just after the call.
            try:
                return getattr(self._device, call[0])(*call[1:])
            except (TypeError, ValueError):
                self._history.drop_last()  # A call that is refused changes nothing.
                raise

    def _attributes(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items()
                if name not in ("_lock", "_device", "_history")}

    def __copy__(self) -> Device:
        twin = object.__new__(type(self))
        vars(twin).update(self._attributes(), _lock=new_lock())
        with self._lock:
            twin._device = self._device.copy()
            twin._history, self._history = self._history.branch(), self._history.branch()
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> Device:
        twin = memo[id(self)] = self.__copy__()
        vars(twin).update(copy.deepcopy(self._attributes(), memo))
        return twin

    def __getstate__(self) -> tuple[dict[str, Any], list[_Call], str, str]:
        with self._lock:
            if self._history.overflowed:
                raise pickle.PicklingError(
                    "a Device is pickled as the calls that were made on it, and this one's are "
                    f"over {_History.MOST_BYTES // 2**20} MiB; make it in the process that needs "
                    "it, or give its wear as pe_cycles")
            return (self._attributes(), self._history.calls(), _fingerprint(self._device),
                    _native.version)

    def __setstate__(self, state: tuple[dict[str, Any], list[_Call], str, str]) -> None:
        attributes, calls, fingerprint, version = state
        vars(self).update(attributes, _lock=new_lock(), _history=_History())
        with tempfile.TemporaryDirectory(prefix="lrmsim-") as folder:
            moved = {key: os.path.join(folder, str(i)) for i, key in enumerate(self._files)}
            for key, content in self._files.items():
                Path(moved[key]).write_bytes(content)
            self._device = self._recipe.make(moved)
        for call in calls:
            self._call(*call)
        if _fingerprint(self._device) != fingerprint:
            raise pickle.UnpicklingError(
                f"this Device does not come out as lrmsim {version} pickled it; load it with that "
                "version, and with the same table if its device file names one")

    @property
    def cells(self) -> int:
        """How many cells there are."""
        return self._device.cells()

    def erase(self) -> None:
        """Erases every cell, which adds wear."""
        self._call("erase")

    def program(self, targets: ArrayLike, first: int = 0) -> float:
        """Pulses the cells from `first` on until each verifies at its target.

        Returns the pulses, summed over the cells. No cell goes down, or past `program.max_v`.
        """
        import numpy
        volts = numpy.asarray(targets, numpy.float64)
        if volts.ndim != 1:
            raise ValueError(f"targets has the shape {volts.shape}; give a voltage for each cell")
        return float(self._call("program", whole("first", first), volts.tobytes()))

    def wait(self, time: float | str | datetime.timedelta) -> None:
        """Lets the cells age for seconds, a timedelta, or text such as "1 y"."""
        self._call("wait", seconds(time))

    def set_temperature(self, celsius: float) -> None:
        """Sets the temperature from now on."""
        self._call("set_temperature", float(celsius))

    def read(self) -> NDArray[np.float64]:
        """What a controller senses: the voltages with read noise. It may disturb the cells."""
        return _array(self._call("read"))

    def voltages(self) -> NDArray[np.float64]:
        """The true voltages."""
        with self._lock:
            return _array(self._device.voltages())
