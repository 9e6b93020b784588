"""Distances on the ground. A point is (lat, lon) in degrees, and a polyline is an array of them."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float]
Floats = NDArray[np.float64]

_DEGREE_M = 6_371_009 * math.pi / 180


def distance_m(a: Point, b: Point) -> float:
    north, east = math.radians(b[0] - a[0]), math.radians(b[1] - a[1])
    across = math.cos(math.radians(a[0])) * math.cos(math.radians(b[0]))
    haversine = math.sin(north / 2) ** 2 + across * math.sin(east / 2) ** 2
    return 2 * math.degrees(math.asin(min(1.0, math.sqrt(haversine)))) * _DEGREE_M


class Polyline:
    def __init__(self, points: Floats) -> None:
        self.points = points
        self._steps = _north_east_m(points[:-1], points[1:])
        self.steps_m: Floats = np.hypot(*self._steps.T)
        self._reached_m = np.concatenate([[0.0], np.cumsum(self.steps_m)])

    @property
    def length_m(self) -> float:
        return float(self._reached_m[-1])

    def reversed(self) -> Polyline:
        return Polyline(self.points[::-1])

    def nearest_on_each_step(self, point: Point) -> tuple[Floats, Floats]:
        """For each straight step: how far along the polyline it comes nearest to `point`, and how near."""
        towards = _north_east_m(self.points[:-1], np.array([point]))
        share = np.clip((towards * self._steps).sum(axis=1) / np.maximum(self.steps_m**2, 1e-9), 0, 1)
        return self._reached_m[:-1] + share * self.steps_m, np.hypot(*(towards - share[:, None] * self._steps).T)

    def cut(self, start_m: float, end_m: float) -> Polyline:
        inner_m = self._reached_m[(self._reached_m > start_m) & (self._reached_m < end_m)]
        at_m = np.concatenate([[start_m], inner_m, [end_m]])
        return Polyline(np.column_stack([np.interp(at_m, self._reached_m, degrees) for degrees in self.points.T]))


def _north_east_m(starts: Floats, ends: Floats) -> Floats:
    """Flat, which is exact enough over the steps of a railway."""
    east = ((ends[:, 1] - starts[:, 1] + 180) % 360 - 180) * np.cos(np.radians((starts[:, 0] + ends[:, 0]) / 2))
    return np.column_stack([ends[:, 0] - starts[:, 0], east]) * _DEGREE_M
