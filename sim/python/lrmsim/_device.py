"""A word line of cells, on NumPy arrays. Nothing else in the package needs NumPy."""

from __future__ import annotations

import datetime
import threading
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from . import _native
from ._values import scalar, seconds, to_yaml, whole, without_lines

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray


def _array(volts: bytearray) -> NDArray[np.float64]:
    import numpy
    return numpy.frombuffer(volts, numpy.float64)


def _dotted(settings: Mapping[str, Any], section: str = "") -> Iterator[str]:
    for name, value in settings.items():
        if isinstance(value, Mapping):
            yield from _dotted(value, f"{section}{name}.")
        else:
            yield f"{section}{name}={scalar(value) or to_yaml(value, section + name)}"


class Device:
    """One word line of simulated flash cells, which starts erased. Voltages are in volts.

        Device(64, "mlc-pan2011", {"pe_cycles": 1000, "program": {"step_v": 0.05}})
        Device(64, settings={"file": fitted.device})

    `settings` has the keys of a configuration's `device` section. The same settings, seed and calls
    give the same numbers. A copy is independent, and goes on to draw the same random numbers.
    """

    def __init__(self, cells: int, preset: str | None = None,
                 settings: Mapping[str, Any] | None = None, seed: int = 1) -> None:
        self._lock = threading.Lock()  # The interpreter's own is released during a call.
        try:
            self._device = _native.Device.make(whole("cells", cells), preset or "",
                                               list(_dotted(settings or {})), whole("seed", seed))
        except ValueError as error:
            raise ValueError(without_lines(str(error))) from None

    def __copy__(self) -> Device:
        twin = Device.__new__(Device)
        twin._lock = threading.Lock()
        with self._lock:
            twin._device = self._device.copy()
        return twin

    def __deepcopy__(self, memo: object) -> Device:
        return self.__copy__()

    @property
    def cells(self) -> int:
        """How many cells there are."""
        return self._device.cells()

    def erase(self) -> None:
        """Erases every cell, which adds wear."""
        with self._lock:
            self._device.erase()

    def program(self, targets: ArrayLike, first: int = 0) -> float:
        """Pulses the cells from `first` on until each verifies at its target.

        Returns the pulses, summed over the cells. No cell goes down, or past `program.max_v`.
        """
        import numpy
        volts = numpy.asarray(targets, numpy.float64)
        if volts.ndim != 1:
            raise ValueError(f"targets has the shape {volts.shape}; give a voltage for each cell")
        with self._lock:
            return self._device.program(whole("first", first), volts.tobytes())

    def wait(self, time: float | str | datetime.timedelta) -> None:
        """Lets the cells age for seconds, a timedelta, or text such as "1 y"."""
        with self._lock:
            self._device.wait(seconds(time))

    def set_temperature(self, celsius: float) -> None:
        """Sets the temperature from now on."""
        with self._lock:
            self._device.set_temperature(celsius)

    def read(self) -> NDArray[np.float64]:
        """What a controller senses: the voltages with read noise. It may disturb the cells."""
        with self._lock:
            return _array(self._device.read())

    def voltages(self) -> NDArray[np.float64]:
        """The true voltages."""
        with self._lock:
            return _array(self._device.voltages())
