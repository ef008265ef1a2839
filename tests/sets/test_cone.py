"""Projections onto cones, and sums of cones."""

import numpy as np
import pytest

from heron_gui.sets.cone import Cone


def sum_of_rays(*rays):
    return Cone.sum_of(len(rays[0]), [Cone.spanned(len(ray), [ray / np.linalg.norm(ray)]) for ray in rays])


@pytest.mark.parametrize("dimension", [2, 3, 6])
def test_the_projection_onto_an_oblique_cone_meets_moreaus_conditions(dimension):
    rng = np.random.default_rng(dimension)
    for _ in range(60):
        rays = rng.normal(size=(rng.integers(2, 7), dimension))
        cone, vector = sum_of_rays(*rays), rng.normal(size=dimension)
        nearest = cone.project(vector)
        assert (rays @ (vector - nearest)).max() < 1e-9
        assert nearest @ (vector - nearest) == pytest.approx(0, abs=1e-9)
        member = rng.random(len(rays)) @ rays
        assert cone.project(member) == pytest.approx(member)


def test_a_projection_onto_a_face_between_two_oblique_rays_in_space():
    assert sum_of_rays((1, 0, 0), (1, 1, 0)).project(np.array([2.0, 1, 5])) == pytest.approx([2, 1, 0])


def test_opposite_rays_make_a_line():
    cone = sum_of_rays((1, 0), (-1, 0))
    assert len(cone.rays) == 0
    assert np.abs(np.vstack([cone.lines, cone.tangents])) == pytest.approx(np.eye(2))


def test_a_corner_keeps_its_outer_rays_and_has_edges_into_the_region():
    cone = sum_of_rays((1, 0), (1, 1), (0, 1), (0, 1))
    assert cone.rays == pytest.approx(np.eye(2))
    assert cone.edges == pytest.approx(-np.eye(2))


def test_the_apex_of_a_pyramid_has_four_edges():
    cone = sum_of_rays((1, 0, 1), (-1, 0, 1), (0, 1, 1), (0, -1, 1))
    edges = sorted((cone.edges * np.sqrt(3)).round(9).tolist())
    assert edges == [[-1, -1, -1], [-1, 1, -1], [1, -1, -1], [1, 1, -1]]
