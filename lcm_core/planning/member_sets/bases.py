"""Plans made one stop at a time: by cost, by a reliability target, or by cost within the target.

The rules are those of Al-Sarraf, Swilem and Alawadhi (2014, Sec. 3.5).
"""

from typing import NamedTuple

import numpy as np

from lcm_core._arrays import Array
from lcm_core.errors import InputError
from lcm_core.planning.member_sets._operators import conditional
from lcm_core.planning.member_sets.calendars import Choices, SetPlan, option_numbers, priced
from lcm_core.planning.member_sets.structure import Structure


class _Step(NamedTuple):
    excess: float
    cost: float
    options: list[int]
    states: list[Array]


def sequential_plan(
    structure: Structure, *, constrained: bool = False, strict: bool = True
) -> SetPlan:
    """At each stop, take the interval and methods that are cheapest for the next few years.

    A window as long as the longest interval is filled with each interval in turn, every set taking
    the method that is cheapest for that one interval. The first interval of the cheapest filling
    is kept. The window may pass the service life. A repair gets no credit beyond the next stop, so
    `optimal_plan` is often cheaper.

    If `constrained`, the excess over the targets ranks before the cost. A plan that still misses a
    target is refused, or with `strict=False` returned with its `missed_targets`.
    """
    if constrained:
        check_targets(structure)
    plan = priced(structure, sequential_choices(structure, constrained))
    if constrained and strict and plan.missed_targets:
        if (safest := safest_plan(structure)).missed_targets:
            raise unreachable(safest)
        name, worst = next(iter(plan.missed_targets.items()))
        raise InputError(
            f"Member set {name!r}: planning one stop at a time misses its target, with a failure "
            f"probability of {worst:.3g} in one interval. The whole-life optimum can meet it.",
            field="target",
        )
    return plan


def sequential_choices(structure: Structure, constrained: bool) -> Choices:
    states = [operators.chain.initial for operators in structure._operators]
    choices: Choices = []
    cycle = 0
    while cycle < structure._end:
        fillings = {g: _fill(structure, states, cycle, g, constrained) for g in structure._gaps}
        gap = min(fillings, key=lambda gap: fillings[gap][:2])
        choices.append((cycle, fillings[gap].options))
        cycle, states = cycle + gap, fillings[gap].states
    return choices


def _fill(
    structure: Structure, states: list[Array], start: int, gap: int, constrained: bool
) -> _Step:
    """The excess and cost of the whole window, with the options and states of its first step."""
    end, steps = start + structure._gaps[0], []
    for cycle in range(start, end, gap):
        steps.append(_step(structure, states, cycle, min(gap, end - cycle), constrained))
        states = steps[-1].states
    return steps[0]._replace(excess=max(s.excess for s in steps), cost=sum(s.cost for s in steps))


def _step(
    structure: Structure, states: list[Array], cycle: int, gap: int, constrained: bool
) -> _Step:
    worst, total, options, after = 0.0, structure._stop_price(cycle), [], []
    for operators, state in zip(structure._operators, states, strict=True):
        interval, target = operators.interval(gap), operators.set.target
        cost = interval.cost @ state
        excess = np.zeros(len(cost))
        if constrained and target is not None:
            probability = conditional(interval.fails @ state, operators.passed @ state)
            excess = np.maximum(probability / target - 1, 0)
        allowed = range(len(cost))[operators.options(cycle)]
        *_, option = min((excess[k], cost[k], k) for k in allowed)
        worst, total = max(worst, excess[option]), total + structure._worth(cycle) * cost[option]
        options.append(option)
        after.append(state @ interval.after[option])
    return _Step(worst, total, options, after)


def reliability_plan(structure: Structure, method: str) -> SetPlan:
    """Inspect every set by the named method, at the last duty cycle that keeps all on target."""
    check_targets(structure)
    sets = structure._operators
    inspecting, options = option_numbers(structure, [method] * len(sets)), [0] * len(sets)
    states = [operators.chain.initial for operators in sets]
    choices: Choices = []
    cycle = 0
    while cycle < structure._end:
        gap = structure._end - cycle
        for operators, state, option in zip(sets, states, options, strict=True):
            if (target := operators.set.target) is None:
                continue
            fails = operators.failed_by[1 : gap + 1] @ (state @ operators.inspect[option])
            probability = conditional(fails, state @ operators.passed[option])
            if not (gap := int(np.searchsorted(probability, target, side="right"))):
                when = f"after {method} in year {cycle / structure.steps_per_year:.3g}"
                raise InputError(
                    f"Member set {operators.set.name!r} cannot meet its target of {target:g}: in "
                    f"the first duty cycle {when if cycle else 'of service'}, a member fails with "
                    f"probability {probability[0]:.3g}. Raise the target, or "
                    f"{'use a better method' if cycle else 'lessen the initial cracks'}.",
                    field="target",
                )
        choices.append((cycle, options))
        states = [
            state @ operators.interval(gap).after[option]
            for operators, state, option in zip(sets, states, options, strict=True)
        ]
        cycle, options = cycle + gap, inspecting
    return priced(structure, choices)


def check_targets(structure: Structure) -> None:
    if all(each.target is None for each in structure.sets):
        raise InputError("No member set has a target; give one, such as 1e-5.", field="target")


def safest_plan(structure: Structure) -> SetPlan:
    """The shortest interval throughout, each set taking the method that finds the most."""
    gap, sets = structure._gaps[-1], structure._operators
    states = [operators.chain.initial for operators in sets]
    choices: Choices = []
    for cycle in range(0, structure._end, gap):
        options = []
        for place, operators in enumerate(sets):
            allowed = operators.options(cycle)
            # Weighted by the danger of what is missed, as POD curves may cross.
            danger = states[place] * operators.failed_by[structure._gaps[0]]
            options.append(allowed.start + int(np.argmin(operators.passed[allowed] @ danger)))
            states[place] = states[place] @ operators.interval(gap).after[options[-1]]
        choices.append((cycle, options))
    return priced(structure, choices)


def unreachable(safest: SetPlan) -> InputError:
    """The error for the targets that even the `safest_plan` misses."""
    lines = []
    for each in safest.structure.sets:
        if each.name in safest.missed_targets:
            probabilities = safest.interval_probabilities[each.name]
            at = int(probabilities.argmax())
            cause = (
                f"even with {safest.methods[each.name][at - 1]} at the shortest interval"
                if at
                else "before the first possible stop"
            )
            lines.append(
                f"Member set {each.name!r}: no method meets its target of {each.target:g}. From "
                f"year {safest.edges[at]:.3g} to {safest.edges[at + 1]:.3g}, {cause}, a member "
                f"fails with probability {probabilities[at]:.3g}."
            )
    advice = "Raise the target, allow a shorter interval or add a better method."
    return InputError("\n".join([*lines, advice]), field="target")
