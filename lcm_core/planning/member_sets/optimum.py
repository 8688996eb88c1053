"""The cheapest calendar over the whole service life."""

from dataclasses import replace

from lcm_core.errors import InputError, check_count
from lcm_core.planning.member_sets._beam import search
from lcm_core.planning.member_sets._recursion import best_calendar, best_methods
from lcm_core.planning.member_sets.bases import (
    check_targets,
    safest_plan,
    sequential_choices,
    unreachable,
)
from lcm_core.planning.member_sets.calendars import SetPlan, priced
from lcm_core.planning.member_sets.structure import Structure

_MOST_STARTS = 400


def optimal_plan(structure: Structure, *, constrained: bool = False, width: int = 40) -> SetPlan:
    """The cheapest calendar with the structure's intervals, within the targets if `constrained`.

    The last interval is cut at the service life. A search keeps `width` calendars a year, and as
    many sequences of methods for each set. An exact recursion then chooses each set's methods for
    the best quarter of the calendars. The result is never dearer than a sequential plan that
    qualifies. For one set the recursion chooses the stops too, and `proven_optimal` says whether it
    ended within its limits of work.
    """
    width = check_count("width", width, at_least=1, at_most=200)
    if constrained:
        check_targets(structure)
    if len(structure._lattice) > _MOST_STARTS:
        raise InputError(
            f"These intervals allow {len(structure._lattice)} times for a stop; the limit is "
            f"{_MOST_STARTS}. Use longer intervals, or multiples of the shortest.",
            field="intervals",
        )
    found = search(structure, constrained, width)[: max(width // 4, 1)]
    # Tight targets can empty the beam, so the sequential plan's stops are always tried too.
    found.append(sequential_choices(structure, constrained))
    plans = [priced(structure, each) for each in best_methods(structure, constrained, found)]
    if constrained:
        plans.append(safest := safest_plan(structure))
        if not (plans := [plan for plan in plans if not plan.missed_targets]):
            raise unreachable(safest)
    best = min(plans, key=lambda plan: plan.cost)
    if len(structure.sets) > 1:
        return best
    better, proven = best_calendar(structure, constrained, best.cost)
    if better:
        best = min(best, priced(structure, better), key=lambda plan: plan.cost)
    return replace(best, proven_optimal=proven)
