"""Distances and optima on the globe by PROJ and scipy alone, to judge Heron's by."""

import numpy as np
from pyproj import Geod
from scipy.optimize import minimize

import heron_gui as heron
from heron_gui.geo.ellipsoid import on_arrays
from heron_gui.geo.projection import MapProjection

EARTH = Geod(ellps="WGS84")


def kilometres(origins, sites):
    """Between rows of longitude and latitude, which broadcast."""
    origins, sites = np.broadcast_arrays(np.asarray(origins, float), np.asarray(sites, float))
    metres = np.array(EARTH.inv(*origins.reshape(-1, 2).T.tolist(), *sites.reshape(-1, 2).T.tolist())[2])
    return metres.reshape(origins.shape[:-1]) / 1000


def travelled(origin, azimuths, lengths):
    longitudes, latitudes, azimuths, lengths = np.broadcast_arrays(*map(float, origin), azimuths, lengths)
    return np.column_stack(on_arrays(EARTH.fwd, longitudes, latitudes, azimuths, 1000.0 * lengths)[:2])


def anywhere(rng, count):
    return np.column_stack([rng.uniform(-180, 180, count), np.degrees(np.arcsin(rng.uniform(-1, 1, count)))])


def costs(places, sites, weights, objective="sum"):
    terms = weights * kilometres(np.asarray(places, float)[..., None, :], sites)
    return terms.max(axis=-1) if objective == "max" else terms.sum(axis=-1)


def searched_minimum(sites, weights, objective="sum"):
    """Nelder and Mead's method from the best of the sites and of 600 points spread over the globe."""
    turns = np.arange(600) + 0.5
    spread = np.column_stack([turns * 137.50776 % 360 - 180, np.degrees(np.arcsin(turns / 300 - 1))])
    starts = np.concatenate([sites, spread])
    values = costs(starts, sites, weights, objective)

    def from_start(start):
        def cost(v):
            place = travelled(start, [np.degrees(np.arctan2(*v))], np.hypot(*v))[0]
            return costs(place, sites, weights, objective)

        options = {"initial_simplex": [[0, 0], [300, 0], [0, 300]], "xatol": 1e-4, "fatol": np.inf}
        return minimize(cost, (0, 0), method="Nelder-Mead", options=options).fun

    return min(map(from_start, starts[np.argsort(values)[:3]]))


def map_scene(sites, weights=None, centre=None, **keywords):
    sites = np.array(sites, float)
    weights = np.ones(len(sites)) if weights is None else np.array(weights, float)
    projection = MapProjection(*centre) if centre else MapProjection.around(sites, weights)
    return heron.Scene([heron.Points(projection.to_plane(sites), weights)], projection=projection, **keywords)
