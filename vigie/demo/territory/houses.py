"""Numbers the houses along a street, odd on one side and even on the other."""

from bisect import bisect
from itertools import accumulate, pairwise

from .curves import unit
from .model import House, Street, Territory
from .sites import FROM_ROAD, Site

METRES_A_FARM = 450
SHARE_WITH_ANNEX = 0.03


def add_houses(territory: Territory, street: Street, sites: list[Site]) -> None:
    points = [node.at for node in street.nodes]
    marks = [0, *accumulate(abs(b - a) for a, b in pairwise(points))]
    spacing = METRES_A_FARM if street.course == "country" else territory.region["metres_a_house"]
    highest = max((site.number or 0 for site in sites if site.at is None), default=0)
    count = max(4, round(marks[-1] / spacing), highest + 2)

    def spot(index: float, side: int) -> complex:
        along = marks[-1] * (index + 0.5) / count
        at = bisect(marks, along) - 1
        forwards = unit(points[at + 1] - points[at])
        return points[at] + forwards * complex(along - marks[at], side * FROM_ROAD)

    # The numbers shift, so that a house whose position is given falls among its neighbours.
    first, placed = 1, {}
    for site in sites:
        if (given := site.at) is not None:
            nearest = min((abs(spot(index, 0) - given), index) for index in range(count))[1]
            number = site.number or first + nearest
            first = number - nearest
            placed[number] = given

    numbers = {number for number in range(first, first + count) if number > 0}
    for number in sorted(numbers | placed.keys()):
        side = 1 if number % 2 else -1
        at = placed[number] if number in placed else spot(number - first, side)
        if number not in placed and street.highway != "residential":
            # Nobody lives on a bridge.
            _, water, _ = territory.river.nearest(at)
            if abs(at - water) < territory.river.HALF_WIDTH + 10:
                continue
        territory.houses.append(House(street, number, at))
        if number not in placed and territory.random.random() < SHARE_WITH_ANNEX:
            for rank, suffix in enumerate(("bis", "ter")[: territory.random.choice((1, 1, 2))], 1):
                annex = spot(number - first + 0.2 * rank, side)
                territory.houses.append(House(street, number, annex, suffix))
