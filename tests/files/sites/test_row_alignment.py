"""Each site keeps its own name, place and weight, whatever is left out or is a shape."""

import pytest

import heron_gui as heron
from heron_gui.scene import packed_problem, row_name

SQUARE = '"POLYGON (({0} 5, {0}.5 5, {0}.5 6, {0} 6, {0} 5))"'


@pytest.mark.parametrize("count", [8, 130], ids=["separate", "cloud"])
@pytest.mark.parametrize("areas", [(), (3, 6)], ids=["points", "mixed"])
@pytest.mark.parametrize(
    "fault", ["", "site 2,,1002", "site 2,POINT (2 5),many"], ids=["clean", "unplaced", "bad"]
)
def test_names_places_and_weights_stay_together(read_sites, count, areas, fault):
    rows = {
        n: f"site {n},{SQUARE.format(n) if n in areas else f'POINT ({n} 5)'},{1000 + n}"
        for n in range(1, count)
    }
    lines = ["name,geometry,weight", *(fault if fault and n == 2 else row for n, row in rows.items())]
    scene, _ = read_sites("a.csv", "\n".join(lines), lonlat=False, skip_bad_rows=True)
    packed = packed_problem(scene)
    read = {
        row_name(scene, row): (packed.anchors[row, 0], packed.weights[row])
        for row in range(packed.target_rows)
    }
    assert read == {f"site {n}": (n, 1000 + n) for n in rows if not (fault and n == 2)}
    assert sum(isinstance(target, heron.Polygon) for target in scene.targets) == len(areas)


@pytest.mark.parametrize(
    "geometry", ["LINESTRING (1 1, 2 3)", "MULTIPOINT (1 1, 2 3)", "LINESTRING (1 1, 1 1)"]
)
def test_every_kind_of_shape_keeps_its_weight_and_name(read_sites, geometry):
    scene, _ = read_sites("a.csv", f'name,geometry,weight\nA,POINT (0 9),2\nB,"{geometry}",7\n', lonlat=False)
    assert {(target.name, target.weight) for target in scene.targets} == {("A", 2), ("B", 7)}
