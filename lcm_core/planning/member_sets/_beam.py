"""A beam search over calendars of stops.

Given the stops, the sets are independent. So each calendar carries its own beam of method
sequences for every set, and the work is linear in the number of sets. Both beams rank by the cost
so far plus the cheapest way to finish with one method at one interval.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from lcm_core._arrays import Array, floats
from lcm_core._progress import steps
from lcm_core.planning.member_sets._operators import Operators
from lcm_core.planning.member_sets.calendars import Choices
from lcm_core.planning.member_sets.structure import Structure


@dataclass
class _Beam:
    """The calendars that reach one time. Lists are by set, and arrays by calendar and sequence."""

    stops: Array
    origins: list[tuple[int, int]]
    """Each calendar's previous time, and its place in that beam."""
    links: list[tuple[Any, Any]]
    """Each sequence's place in its previous calendar, and the option that it took there."""
    costs: list[Array]
    states: list[Array]


def search(structure: Structure, constrained: bool, width: int) -> list[Choices]:
    """The calendars that reach the service life, cheapest first."""
    sets, end = structure._operators, structure._end
    finishes = [_finishes(structure, operators) for operators in sets]
    states = [operators.chain.initial[None, None] for operators in sets]
    beams = {0: _Beam(np.zeros(1), [], [], [np.zeros((1, 1))] * len(sets), states)}
    for time in steps([*structure._lattice[1:], end]):
        for start, beam in beams.items():
            if time - start > structure._gaps[0]:
                beam.costs, beam.states = [], []  # only its links are needed from here on
        sources = {t: beam for t, beam in beams.items() if time - t in structure._moves(t)}
        ahead = [finish[time] for finish in finishes]
        if sources and (new := _advance(structure, sources, time, ahead, constrained, width)):
            beams[time] = new
    finished = len(beams[end].stops) if end in beams else 0
    return [_traced(beams, end, calendar) for calendar in range(finished)]


def _traced(beams: dict[int, _Beam], time: int, calendar: int) -> Choices:
    choices: Choices = []
    places = [int(costs[calendar].argmin()) for costs in beams[time].costs]
    while time:
        beam = beams[time]
        links = [
            (int(before[calendar, place]), int(option[calendar, place]))
            for (before, option), place in zip(beam.links, places, strict=True)
        ]
        time, calendar = beam.origins[calendar]
        places = [place for place, _ in links]
        choices.append((time, [option for _, option in links]))
    return choices[::-1]


def _finishes(structure: Structure, operators: Operators) -> dict[int, Array]:
    """By time, the cost of finishing periodically, by interval, option and state."""
    allowed, gaps = operators.options(1), structure._gaps
    finishes = {structure._end: np.zeros((len(gaps), *operators.passed[allowed].shape))}
    for time in structure._lattice[:0:-1]:
        finishes[time] = np.empty_like(finishes[structure._end])
        for row, gap in enumerate(gaps):
            interval = operators.interval(cut := min(gap, structure._end - time))
            later = np.einsum("kij,kj->ki", interval.after[allowed], finishes[time + cut][row])
            finishes[time][row] = structure._worth(time) * interval.cost[allowed] + later
    return finishes


def _extend(
    operators: Operators,
    costs: Array,
    states: Array,
    *,
    start: int,
    gap: int,
    worth: float,
    finish: Array,
    constrained: bool,
) -> tuple[Array, Array]:
    """Costs by calendar, sequence and option; and ranks, with the finishing interval in front."""
    allowed, interval = operators.options(start), operators.interval(gap)
    costs = costs[:, :, None] + worth * (states @ interval.cost[allowed].T)
    if constrained:
        costs[states @ interval.margin[allowed].T > 0] = np.inf
    pulled = np.einsum("kij,gmj->imgk", interval.after[allowed], finish)
    future = (states @ pulled.reshape(len(pulled), -1)).reshape(*costs.shape[:2], *pulled.shape[1:])
    return costs, costs + np.ascontiguousarray(future.transpose(2, 3, 0, 1, 4)).min(axis=0)


def _advance(
    structure: Structure,
    sources: dict[int, _Beam],
    time: int,
    finishes: list[Array],
    constrained: bool,
    width: int,
) -> _Beam | None:
    sets = structure._operators
    future_stops = floats(
        [sum(map(structure._stop_price, range(time, structure._end, g))) for g in structure._gaps]
    )
    extended, totals, origins, stops = {}, [], [], []
    for start, beam in sources.items():
        extended[start] = [
            _extend(
                operators,
                costs,
                states,
                start=start,
                gap=time - start,
                worth=structure._worth(start),
                finish=finish,
                constrained=constrained,
            )
            for operators, costs, states, finish in zip(
                sets, beam.costs, beam.states, finishes, strict=True
            )
        ]
        stops.append(beam.stops + structure._stop_price(start))
        members = sum(ranks.min(axis=(2, 3)) for _, ranks in extended[start])
        totals.append(future_stops[:, None] + stops[-1] + members)
        origins += [(start, place) for place in range(len(beam.stops))]
    total = np.concatenate(totals, axis=1)
    kept = np.argsort(total.min(axis=0), kind="stable")[:width]
    if not len(kept := kept[np.isfinite(total.min(axis=0)[kept])]):
        return None
    periods = total.argmin(axis=0)[kept]
    new = _Beam(np.concatenate(stops)[kept], [origins[k] for k in kept], [], [], [])
    starts, places = np.array(new.origins).T
    for number, operators in enumerate(sets):
        shape = len(kept), width
        before, options = np.zeros(shape, np.int16), np.zeros(shape, np.int16)
        costs, states = np.full(shape, np.inf), np.zeros((*shape, len(operators.chain.sizes)))
        for start, beam in sources.items():
            if not len(rows := np.flatnonzero(starts == start)):
                continue
            cost, ranks = extended[start][number]
            mine = places[rows]
            best = np.argsort(ranks[periods[rows], mine].reshape(len(rows), -1), axis=1)[:, :width]
            sequence, option = np.divmod(best, cost.shape[2])
            filled = rows, slice(best.shape[1])
            costs[filled] = cost[mine[:, None], sequence, option]
            option += operators.options(start).start
            before[filled], options[filled] = sequence, option
            after = operators.interval(time - start).after
            moved = beam.states[number][mine[:, None], sequence] @ np.hstack(list(after))
            moved = moved.reshape(*best.shape, len(after), -1)
            states[filled] = moved[np.arange(len(rows))[:, None], np.arange(best.shape[1]), option]
        new.links.append((before, options))
        new.costs.append(costs)
        new.states.append(states)
    return new
