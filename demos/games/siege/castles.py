"""The levels. Each plan tells a mason what to build, in metres from the middle of the footing."""

from collections.abc import Callable
from typing import NamedTuple

from .mason import Mason


def watchtower(mason: Mason) -> None:
    mason.guard(0, mason.battlement(0, mason.tower(0, 0, 6), 0), 0)
    for side in (-1, 1):
        mason.wall(side * 3.3, 0, 3, 3)
        mason.roof(side * 6.6, mason.tower(side * 6.6, 0, 4), 0)
    mason.guard(3.3, mason.wall(3.3, -1, 3, 3, merlons=False), -1)
    mason.keg(-3.3, 0, 1.4)


def gatehouse(mason: Mason) -> None:
    for side in (-1, 1):
        mason.guard(side * 7.2, mason.battlement(side * 7.2, mason.tower(side * 7.2, 0, 5), 0), 0)
        mason.wall(side * 3.9, 0.5, 3, 3)
    floor = mason.storey(0, 0, 0, 3.4, 2.8)
    mason.keg(0, 0, 0)
    mason.guard(0, floor, 0.2)
    mason.roof(0, mason.storey(0, floor, 0, 3, 2.3), 0)


def stilt_town(mason: Mason) -> None:
    mason.wall(0, 4, 11, 3)
    for x, storeys in ((-6.5, 2), (0, 3), (6.5, 2)):
        floor = 0.0
        for storey in range(storeys):
            floor = mason.storey(x, floor, -abs(x) / 4, 3.6 - 0.3 * storey, 2.2)
            if storey < storeys - 1:
                mason.guard(x, floor, -abs(x) / 4)
        mason.roof(x, floor, -abs(x) / 4)
    mason.keg(-3.4, 0, -0.5)
    mason.keg(3.4, 0, -0.5)


def citadel(mason: Mason) -> None:
    mason.wall(0, 3.5, 8, 4)
    for side in (-1, 1):
        mason.guard(side * 7.3, mason.battlement(side * 7.3, mason.tower(side * 7.3, 3, 5), 3), 3)
        mason.guard(side * 3.6, mason.battlement(side * 3.6, mason.tower(side * 3.6, -2, 8), -2), -2)
    mason.keg(0, floor := mason.storey(0, 0, -2, 3.2, 3.9), -2)
    mason.guard(0, floor := mason.storey(0, floor, -2, 3, 2.2), -2)
    mason.roof(0, mason.storey(0, floor, -2, 2.8, 2.2), -2)


class Castle(NamedTuple):
    name: str
    plan: Callable[[Mason], None]
    stones: int
    wind: float
    hint: str


CASTLES = (
    Castle("The Watchtower", watchtower, 4, 0, "Point and click to throw. Topple every guard."),
    Castle("The Gatehouse", gatehouse, 5, 1.2, "Allow for the wind. Kegs hold gunpowder."),
    Castle("Stilt Town", stilt_town, 5, -1.8, "Hold the button to lob the stone over a wall."),
    Castle("The Citadel", citadel, 7, 2.4, "What falls takes its neighbours with it."),
)
