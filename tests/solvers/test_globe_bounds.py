"""No bound on the globe is ever above a value that PROJ finds."""

import numpy as np
import pytest

from heron_gui.geo import geodesic
from heron_gui.geo.geodesic import Positions
from heron_gui.solvers.globe.bounds import convex_bound, paired
from heron_gui.solvers.globe.largest import MaxOnGlobe
from heron_gui.solvers.globe.search import enclosing_disks
from heron_gui.solvers.globe.total import SumOnGlobe
from tests.globe import anywhere, costs, kilometres, searched_minimum, travelled

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("objective", ["sum", "max"])
@pytest.mark.parametrize("radius", [0.01, 3, 90, 700, 4000])
@pytest.mark.parametrize("distances", [(0, 20_000), (12_000, 19_500), (19_600, 20_003), (19_970, 20_003)])
def test_a_disks_bound_is_below_every_value_in_it(objective, radius, distances):
    """Sites in opposite directions cancel the gradient, so that the curvature's term is what counts."""
    rng = np.random.default_rng(int(radius))
    for centre in anywhere(rng, 6):
        azimuths = rng.uniform(0, 360) + np.array([0, 180])
        sites, weights = travelled(centre, azimuths, rng.uniform(*distances, 2)), np.ones(2)
        problem = (MaxOnGlobe if objective == "max" else SumOnGlobe)(Positions.from_degrees(sites), weights)
        bound = problem.estimate(Positions.from_degrees(centre), np.array([radius]), slice(None)).bounds[0]
        inside = travelled(centre, np.arange(0.0, 720, 6), np.repeat([radius, radius / 2], 60))
        least = costs(inside, sites, weights, objective).min()
        assert least - 4.01 * radius <= bound <= least


def test_each_cell_lies_in_its_disk_and_the_faces_cover_the_globe():
    rng = np.random.default_rng(0)
    faces = enclosing_disks(np.column_stack([np.arange(6.0), np.zeros((6, 2))]), 1.0)[0].unit_vectors()
    assert sorted(faces.round().tolist()) == sorted([*np.eye(3).tolist(), *(-np.eye(3)).tolist()])
    for half_side in (0.5, 1e-2, 1e-6):
        cells = np.column_stack([rng.integers(0, 6, 50), rng.uniform(-0.5, 0.5, (50, 2))])
        centres, radii = enclosing_disks(cells, half_side)
        for corner in ([0, 1, 1], [0, -1, 1], [0, 1, -1], [0, -1, -1]):
            corners = enclosing_disks(cells + half_side * np.array(corner), 0.0)[0]
            assert (kilometres(centres.degrees(), corners.degrees()) <= radii).all()


def test_the_bound_by_convexity_holds_from_any_point_and_only_for_near_sites():
    rng = np.random.default_rng(1)
    claims = 0
    for spread in (300, 2000, 4000, 9000, 16_000):
        sites = travelled((30, 40), rng.uniform(0, 360, 5), rng.uniform(0, spread, 5))
        weights = rng.uniform(1, 2, 5)
        least, positions = searched_minimum(sites, weights), Positions.from_degrees(sites)
        for place in [*sites, *travelled((30, 40), rng.uniform(0, 360, 40), rng.uniform(0, spread, 40))]:
            bound = convex_bound(geodesic.inverse(Positions.from_degrees(place), positions), weights)
            assert bound <= least
            claims += bound > least / 2
    assert claims > 10


def test_a_false_minimum_is_not_proved_by_convexity():
    sites, weights = np.array([[0.0, 0], [120, 0], [-120, 0]]), np.array([1, 1.1, 1.05])
    positions = Positions.from_degrees(sites)
    assert convex_bound(geodesic.inverse(positions[0], positions), weights) <= searched_minimum(
        sites, weights
    )


def test_pairing_is_exact_at_its_origin_and_below_the_objective_elsewhere():
    rng = np.random.default_rng(2)
    origin = (20, 30)
    sites = travelled(origin, [10, 190, 190, 70, 250, 123], [5000, 2000, 9000, 800, 300, 4000])
    weights, positions = np.array([4, 1, 2, 1.5, 2.5, 1]), Positions.from_degrees(sites)
    minorant = paired(positions, weights, geodesic.inverse(Positions.from_degrees(origin), positions))
    places = np.concatenate([[origin], anywhere(rng, 300)])
    below = minorant.constant + costs(places, minorant.sites.degrees(), minorant.weights)
    values = costs(places, sites, weights)
    assert len(minorant.sites) == 3
    assert below[0] == pytest.approx(values[0], rel=1e-12)
    assert (below <= values).all()
