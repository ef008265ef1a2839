"""The largest distance as a set cover (Chen and Chen, 2009): cover some sites, add those left out, repeat."""

import math

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import Array
from heron_gui.packed.distances import nearest_positions
from heron_gui.solvers.facilities.control import Control
from heron_gui.solvers.facilities.sites import covering_kernels as kernels
from heron_gui.solvers.facilities.sites import descent
from heron_gui.solvers.facilities.sites.model import SiteModel

_SITES_PER_FACILITY = 12  # with no more, all sites are covered from the start
_MOST_SITES = 4000
_MOST_ENTRIES = 2e8  # places times sites
_SHRINK = (
    1 - 2e-5
)  # circles are drawn so much smaller, so that a crossing is in both despite the globe's shape
_STEPS_PER_CALL = 500
_WORK_PER_CIRCLE = 30_000


class Covering:
    """For sites in the plane or on the globe, at straight-line distances. `work` is in matrix entries."""

    def __init__(self, model: SiteModel) -> None:
        self._model, self._sites, self.work = model, model.sites, 0.0
        self._at = _in_space(self._sites.at)
        is_small = len(self._at) <= min(_SITES_PER_FACILITY * self._sites.placed, _MOST_SITES)
        self._rows = np.arange(len(self._at) if is_small else 0)

    @staticmethod
    def suits(model: SiteModel, dimension: int) -> bool:
        return model.is_exact and dimension == 2 and model.sites.metric != descent.MANHATTAN

    def cover(self, placed: Array, radius: float, most_work: float, control: Control) -> Array | None:
        """Places near `placed` that cost at most `radius` in the model's weights, if any are found."""
        count, limit = len(placed), self.work + most_work
        positions, radii = _in_space(self._model.positions_from(placed)), self._radii(radius)
        is_open = _covered(positions[count:], self._at, radii).sum(axis=0) == 0
        while not control.stopped():
            nearest = np.empty(len(self._at), np.intp)
            nearest_positions(self._at, positions[:count], 2.0, nearest)
            shares = np.linalg.norm(self._at - positions[nearest], axis=1) / radii * is_open
            self.work += count * len(self._at)
            if shares.max() <= 1 + 1e-9:
                return self._model.placed_from(positions[:, : self._sites.at.shape[1]])
            farthest = np.lexsort([-shares, nearest])[np.flatnonzero(np.diff(np.sort(nearest), prepend=-1))]
            self._rows = np.union1d(self._rows, farthest[shares[farthest] > 1])
            rows = self._rows[is_open[self._rows]]
            if len(rows) > _MOST_SITES or self.work > limit:
                return None
            found = self._cover_rows(self._at[rows], radii[rows], positions[:count], limit, control)
            if found is None:
                return None
            positions[:count] = found
        return None

    def crossing_places(self, radius: float, control: Control) -> Array:
        """In the scene's coordinates: a place for each greatest set of sites that one disk can cover."""
        places = self._crossings(self._at, self._radii(radius) * _SHRINK, control)[len(self._at) :]
        return self._model.to_scene(places[:, : self._sites.at.shape[1]])

    def _radii(self, radius: float) -> Array:
        """Each site's, as a chord on the globe."""
        radii = radius / self._sites.weights
        if self._sites.metric == descent.GLOBE:
            return descent.MEAN_DIAMETER * np.sin(np.minimum(radii / descent.MEAN_DIAMETER, math.pi / 2))
        return radii

    def _cover_rows(
        self, at: Array, radii: Array, start: Array, limit: float, control: Control
    ) -> Array | None:
        places = np.vstack([start, self._crossings(at, radii * _SHRINK, control)])
        if len(places) * len(at) > _MOST_ENTRIES or control.stopped():
            return None
        covered = _covered(places, at, radii)
        (owners, sites), (site_owners, site_columns) = np.nonzero(covered), np.nonzero(covered.T)
        matrix = tuple(
            map(
                np.ascontiguousarray,
                (
                    np.searchsorted(owners, np.arange(len(places) + 1)),
                    sites,
                    np.searchsorted(site_owners, np.arange(len(at) + 1)),
                    site_columns,
                ),
            )
        )
        columns, rows = np.zeros((len(places), 3), np.int64), np.zeros((len(at), 3), np.int64)
        columns[:, kernels.SCORE], rows[:, kernels.WEIGHT], rows[:, kernels.POSITION] = (
            np.diff(matrix[0]),
            1,
            np.arange(len(at)),
        )
        chosen = np.arange(len(start))
        state, step, left = (columns, rows, np.arange(len(at)), chosen), 0, len(at)
        self.work += 3 * covered.size + _WORK_PER_CIRCLE * len(at)
        while left and self.work < limit and not control.stopped():
            step, left, work = kernels.search_cover(
                matrix, state, control.random.random(_STEPS_PER_CALL), step, left
            )
            self.work += work
        return None if left else places[chosen]

    def _crossings(self, at: Array, radii: Array, control: Control) -> Array:
        """A place in each face of the circles' arrangement whose sites are not all in a neighbouring face."""
        frames, angles, events = (
            self._frames(at, radii),
            np.empty(2 * len(at)),
            np.empty(2 * len(at), np.int64),
        )
        places = [at]
        for site, frame in enumerate(frames):
            if control.stopped():
                break
            count = kernels.circle_arcs(at, radii, frame, angles, events)
            order = np.flatnonzero(np.abs(events[:count]) != site + 1)
            order = order[angles[order].argsort()]
            following = np.roll(order, -1)
            # A face is taken once, from the circle of the lower-numbered site at one of its corners.
            peaks = (events[order] > site + 1) & (events[following] < 0)
            first, last = angles[order[peaks]], angles[following[peaks]]
            middles = first + (last - first) % math.tau / 2
            places.append(frame[0] + np.column_stack([np.cos(middles), np.sin(middles)]) @ frame[1:])
        return self._model.on_surface(np.vstack(places))

    def _frames(self, at: Array, radii: Array) -> Array:
        """Each circle's centre, and two of its radii at right angles."""
        if self._sites.metric != descent.GLOBE:
            return np.concatenate([at[:, None], radii[:, None, None] * np.eye(3)[:2]], axis=1)
        normals = self._model.normals(at)
        across = np.cross(normals, np.eye(3)[np.abs(normals).argmin(axis=1)])
        across /= np.linalg.norm(across, axis=1, keepdims=True)
        depths = radii[:, None] ** 2 / descent.MEAN_DIAMETER
        spans = np.sqrt(np.maximum(radii[:, None] ** 2 - depths**2, 0))
        return np.stack([at - depths * normals, spans * across, spans * np.cross(normals, across)], axis=1)


def _in_space(points: Array) -> Array:
    return np.pad(points, ((0, 0), (0, 3 - points.shape[1])))


def _covered(places: Array, at: Array, radii: Array) -> NDArray[np.bool_]:
    covered = np.empty((len(places), len(at)), bool)
    kernels.mark_covered(places, at, radii, covered)
    return covered
