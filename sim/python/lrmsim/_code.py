"""Gray codes, on integers of any size."""

import operator
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, Literal, NamedTuple, SupportsFloat, SupportsIndex

from . import _native
from ._values import whole

_MOVES_AT_ONCE = 4096  # Ctrl-C is heard between them.


class Position(NamedTuple):
    """The state `step` pushes after an anchor."""

    anchor: int
    step: int = 0


class Move(NamedTuple):
    """A state, and the cell to push to the top to leave it."""

    anchor: int
    step: int
    push: int


# By way of Decimal, since str() and int() refuse more than 4,300 digits.

def _digits(number: SupportsIndex) -> str:
    return str(Decimal(operator.index(number)))


def _number(digits: str) -> int:
    return int(Decimal(digits))


def _place(anchor: SupportsIndex, step: SupportsIndex) -> tuple[str, int]:
    return _digits(anchor), whole("step", step)


class Code:
    """A cyclic Gray code for (s,t,n) local rank modulation: each state is one push from the next.

    Code(1, 2, 64) is the paper's code, in which `blocks` is the square root of n unless given.
    Code(n, n, n) is the balanced code of full rank modulation, and Code.ripple(n) the ripple code.
    """

    def __init__(self, s: int, t: int, n: int, blocks: int | None = None,
                 alphabet: Literal["plain", "shallow"] = "plain") -> None:
        if alphabet not in ("plain", "shallow"):
            raise ValueError(f"alphabet is {alphabet!r}; give 'plain' or 'shallow'")
        self._recipe: tuple[Any, tuple[Any, ...]] = (Code, (s, t, n, blocks, alphabet))
        self._code = _native.Code.make(whole("s", s), whole("t", t), whole("n", n),
                                       0 if blocks is None else whole("blocks", blocks, 1),
                                       alphabet == "shallow")

    @staticmethod
    def ripple(n: int) -> "Code":
        """The ripple code for (1,2,n). An anchor is the start of a lap, and n a multiple of 4."""
        code = Code.__new__(Code)
        code._recipe = (Code.ripple, (n,))
        code._code = _native.Code.ripple(whole("n", n))
        return code

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_code"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        make, arguments = state["_recipe"]
        vars(self).update(state, _code=make(*arguments)._code)

    def __repr__(self) -> str:
        make, arguments = self._recipe
        return f"{make.__qualname__}({', '.join(map(repr, arguments))})"

    @property
    def anchors(self) -> int:
        """How many anchors there are."""
        return _number(self._code.anchors())

    def encode(self, anchor: SupportsIndex, step: SupportsIndex = 0) -> list[int]:
        """The lowest whole numbers that hold the state, one for each cell."""
        return self._code.encode(_place(anchor, step))

    def decode(self, charges: Iterable[SupportsFloat]) -> Position | None:
        """None if the state is no codeword. Cells that share a window must not be tied."""
        found = self._code.decode([float(charge) for charge in charges])
        return None if found is None else Position(_number(found[0]), found[1])

    def walk(self, moves: int, anchor: SupportsIndex = 0, step: SupportsIndex = 0) -> list[Move]:
        """So many moves, from a position on."""
        moves = whole("moves", moves)
        walked: list[Move] = []
        place = _place(anchor, step)
        while len(walked) < moves:
            *part, (place, _) = self._code.walk(place, min(moves - len(walked), _MOVES_AT_ONCE) + 1)
            anchors = {digits: _number(digits) for digits in {at[0] for at, _ in part}}
            walked += (Move(anchors[at[0]], at[1], push) for at, push in part)
        return walked

    @property
    def states(self) -> int:
        """The length of the cycle. For the ripple code only."""
        return _number(self._code.states())

    def count(self, anchor: SupportsIndex, step: SupportsIndex = 0) -> int:
        """The number of pushes from anchor 0 to a position. For the ripple code only."""
        return _number(self._code.count(_place(anchor, step)))

    def position_of(self, count: SupportsIndex) -> Position:
        """The position after so many pushes. For the ripple code only."""
        anchor, step = self._code.position_of(_digits(count))
        return Position(_number(anchor), step)
