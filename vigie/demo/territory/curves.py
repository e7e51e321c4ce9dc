"""Smooth lines and rounded outlines, for what nature and old roads look like."""

from cmath import rect
from math import ceil, sin, tau
from random import Random

import numpy as np


def from_kilometres(pair: list[float]) -> complex:
    return complex(*pair) * 1000


def unit(vector: complex) -> complex:
    return vector / (abs(vector) or 1)


def curve(through: list[complex], step: float, sway: float = 0) -> list[complex]:
    """A spline through the points, which winds by up to `sway` metres between distant ones."""
    padded = [through[0], *through, through[-1]]
    points = []
    for before, start, end, after in zip(padded, padded[1:], padded[2:], padded[3:], strict=False):
        length = abs(end - start)
        leaving, arriving = unit(end - before) * length, unit(after - start) * length
        count, bends = ceil(length / step), int(length // 1500)
        for t in (index / count for index in range(count)):
            point = start + (end - start) * t * t * (3 - 2 * t)
            point += t * (1 - t) * (leaving * (1 - t) - arriving * t)
            winding = sway * sin(tau * bends * t) * sin(tau * t / 2)
            points.append(point + unit(end - start) * 1j * winding)
    return [*points, through[-1]]


def blob(random: Random, corners: int, roughness: float) -> list[complex]:
    """An uneven outline around 0, with a radius of about 1."""
    waves = [(lobes, random.uniform(0, tau)) for lobes in (2, 3, 5, 7)]
    angles = (tau * corner / corners for corner in range(corners))
    return [
        rect(1 + roughness * sum(sin(n * angle + phase) / n for n, phase in waves), angle)
        for angle in angles
    ]


class River:
    HALF_WIDTH = 26

    def __init__(self, points: list[complex]) -> None:
        self.points = points
        self._line = np.array(points)
        self._starts, self._steps = self._line[:-1], np.diff(self._line)

    def nearest(self, point: complex) -> tuple[float, complex, int]:
        """How far down the river its nearest point is, that point, and 1 or -1 for the bank."""
        relative = (point - self._starts) / self._steps
        shares = relative.real.clip(0, 1)
        feet = self._starts + shares * self._steps
        at = int(abs(feet - point).argmin())
        return at + float(shares[at]), complex(feet[at]), 1 if relative[at].imag > 0 else -1

    def crossing(self, start: complex, end: complex) -> complex | None:
        """Where a straight line crosses the river."""
        relative = (self._line - start) / (end - start)
        for at in np.flatnonzero((relative.imag[:-1] > 0) != (relative.imag[1:] > 0)):
            a, b = relative[at], relative[at + 1]
            share = float(a.real + (b.real - a.real) * a.imag / (a.imag - b.imag))
            if 0 <= share < 1:
                return start + share * (end - start)
        return None

    def outline(self) -> list[complex]:
        line = self._line
        flow = np.gradient(line)
        across = 1j * flow / abs(flow) * self.HALF_WIDTH
        return [*(line + across).tolist(), *(line - across)[::-1].tolist()]
