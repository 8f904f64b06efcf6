"""A cell-level simulator of flash memory, under rank modulation and its rivals.

    results = lrmsim.run({"scheme": {"kind": "lrm", "n": 64}, "workload": {"kind": "counter"}})
    pandas.DataFrame(results.rows)

`run` and `fit` do what the program's commands do. `Code` is a Gray code, and `Device` a word line
of cells. Bad input raises ValueError.
"""

from . import _native
from ._code import Code, Move, Position
from ._device import Device
from ._jobs import fit, run
from ._results import Fit, Results
from ._values import seconds
from ._waiting import StudyWarning

__version__: str = _native.version
__all__ = ["Code", "Device", "Fit", "Move", "Position", "Results", "StudyWarning", "fit", "run",
           "seconds"]
