"""The question that a scene asks, in sentences for someone who does not know Heron."""

import numpy as np

from heron_gui.answer import Answer
from heron_gui.common.choices import AUTO
from heron_gui.common.formatting import counted, one_line, readable
from heron_gui.problem.objective import COVERAGE, LARGEST, SUM
from heron_gui.problem.rules import cost_is_length, demands_of, has_capacities, seeks_fewest
from heron_gui.scene import constraints_of
from heron_gui.sets import ClosedSet

_MOST_NAMED = 6
_DISTANCES = {
    "geodesic": "Distances are measured as the crow flies, over the Earth's surface, and not by road.",
    "euclidean": "Distances are straight lines.",
    "manhattan": "Distances follow a square grid of streets: the sum of the steps along the axes.",
    "chebyshev": "A distance is the greatest of the steps along the axes.",
}


def _facilities(count: int, kind: str = "") -> str:
    return f"{count:,} {kind}facilit{'y' if count == 1 else 'ies'}"


def question(answer: Answer) -> str:
    scene, sites = answer.scene, counted(len(answer.weights), "site")
    if not scene.facilities:
        return f"What does it cost to serve {sites} from the {_facilities(len(scene.fixed), 'existing ')}?"
    if scene.facilities == AUTO:
        asked = "How many facilities should there be, and where,"
    else:
        asked = f"Where should {_facilities(scene.facilities, 'new ' * bool(scene.fixed))} stand,"
    beside = f" beside {_facilities(len(scene.fixed), 'existing ')}," * bool(scene.fixed)
    aims = {
        SUM: f"at the least total {'distance' if cost_is_length(scene) else 'cost'}",
        LARGEST: "so that the worst-served one is as near as it can be",
        COVERAGE: f"so that as much as possible lies within {answer.metric.length_text(scene.within or 0)}",
    }
    return f"{asked if beside else asked[:-1]}{beside} to serve {sites} {aims[answer.objective]}?"


def _cost_sentence(answer: Answer) -> str:
    scene = answer.scene
    if answer.objective is COVERAGE:
        return "The cost is the weight of the sites that are beyond that distance."
    term = "each site's distance to its facility" + ", times the site's weight" * answer.is_weighted
    text = f"The cost is {term}, {'at its largest' if answer.objective.is_max else 'summed over the sites'}."
    if not cost_is_length(scene):
        rate, unit = scene.rate * answer.metric.unit_length, answer.metric.unit or " unit of distance"
        text += f" One unit of weight over one{unit} costs {readable(rate)}, and opening costs are added."
    return text


def _names(sets: list[ClosedSet]) -> str:
    names = [one_line(one.name, 40) for one in sets if one.name][:_MOST_NAMED]
    return f" ({', '.join(names)})" * bool(names)


def rules(answer: Answer) -> list[str]:
    scene, metric, candidates = answer.scene, answer.metric, answer.scene.candidates
    lines = [_cost_sentence(answer), _DISTANCES[metric.name]]
    if metric.projection and not metric.on_globe:
        lines[-1] += " They are measured on the flat map."
    if answer.is_weighted:
        lines.append(
            f"The sites' weights total {readable(answer.total_weight)}. Means count each by its weight."
        )
    elif not scene.weighted:
        lines.append("The sites' weights are ignored: each counts the same.")
    if idle := int(np.count_nonzero(answer.weights == 0)):
        lines.append(f"Sites with a weight of 0 do not count, and there are {idle:,}.")
    if has_capacities(scene):
        common = f", {readable(scene.capacity)} unless it has its own" if scene.capacity else ""
        total = readable(float(demands_of(scene).sum()))
        lines.append(f"A facility serves no more than its capacity{common}. The demand totals {total}.")
        lines.append("Each site is served whole by one facility, which need not be its nearest.")
    elif answer.has_several:
        lines.append("Each site is served by its nearest facility.")
    if scene.opening_cost:
        lines.append(f"Opening a facility costs {readable(scene.opening_cost)}, unless it has its own cost.")
    if seeks_fewest(scene):
        lines.append("The first aim is as few facilities as the rules allow.")
    if scene.max_distance:
        lines.append(f"No site is farther than {metric.length_text(scene.max_distance)} from its facility.")
    if candidates:
        forced = f", of which {len(candidates.open):,} must open and {len(candidates.shut):,} must not"
        ending = forced * bool(candidates.open or candidates.shut)
        lines.append(f"New facilities are chosen among {counted(len(candidates.at), 'candidate')}{ending}.")
    if sets := list(constraints_of(scene)):
        lines.append(f"New facilities stand in the region that is outlined on the map{_names(sets)}.")
    if scene.avoid:
        lines.append(f"They keep out of {counted(len(scene.avoid), 'zone')}{_names(list(scene.avoid))}.")
    if scene.on_land:
        lines.append("New facilities stand on land, by a coastline that is good to about 3 km.")
    return lines
