"""How plans and their costs change when the inputs are not what was assumed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from lcm_core._progress import steps
from lcm_core.errors import InputError, check_count, check_number
from lcm_core.planning.member_sets.bases import sequential_plan
from lcm_core.planning.member_sets.calendars import SetPlan, price_calendar
from lcm_core.planning.member_sets.structure import SCALABLE, Structure

Planner = Callable[[Structure], SetPlan]
Cases = Mapping[str, Mapping[str, float]]
"""Each case's name, with its factors for `Structure.scaled`."""

_CONSTRAINED: Planner = partial(sequential_plan, constrained=True)


@dataclass(frozen=True)
class Robustness:
    """The plan at the nominal inputs, and what comes of it in each case."""

    nominal: SetPlan
    cases: Mapping[str, SetPlan]

    @property
    def spread(self) -> float:
        """The highest cost less the lowest, the nominal one included."""
        costs = [plan.cost for plan in (self.nominal, *self.cases.values())]
        return max(costs) - min(costs)

    @property
    def relative_spread(self) -> float:
        """The spread as a share of the nominal cost."""
        return self.spread / self.nominal.cost if self.spread else 0.0


@dataclass(frozen=True, kw_only=True)
class Tightening:
    """The rounds of `tighten_targets`, by the factor on the targets."""

    rounds: Mapping[float, Robustness]
    stable: bool
    reason: str
    """Why it ended."""

    @property
    def factor(self) -> float:
        """That of the round with the steadiest cost, which is the last if it is `stable`."""
        return min(self.rounds, key=lambda factor: self.rounds[factor].relative_spread)

    @property
    def plan(self) -> SetPlan:
        return self.rounds[self.factor].nominal


def robustness(
    structure: Structure, cases: Cases, *, planner: Planner = sequential_plan, replan: bool = False
) -> Robustness:
    """Price the nominal calendar in every case, or with `replan` plan each case afresh.

    A frozen calendar shows the cost of being wrong; a new one, the cost of knowing in time.
    """
    if not cases:
        raise InputError(
            "cases is empty; give some, like {'short': {'life': 0.75}}.", field="cases"
        )
    nominal, plans = planner(structure), {}
    for name in steps(list(cases)):
        try:
            changed = structure.scaled(**cases[name])
            plans[name] = planner(changed) if replan else price_calendar(changed, nominal.calendar)
        except InputError as error:
            raise InputError(f"In the case {name!r}: {error}", field=error.field) from None
    return Robustness(nominal, plans)


def sensitivity(
    structure: Structure,
    inputs: Sequence[str] = SCALABLE,
    *,
    planner: Planner = sequential_plan,
    factor: float = 2.0,
) -> dict[str, tuple[SetPlan, SetPlan]]:
    """New plans with each input of `Structure.scaled` divided and multiplied by `factor`.

    The input that moves the cost most comes first.
    """
    check_number("factor", factor, above=1)
    pairs = {
        name: (
            planner(structure.scaled(**{name: 1 / factor})),
            planner(structure.scaled(**{name: factor})),
        )
        for name in steps(inputs)
    }
    return dict(sorted(pairs.items(), key=lambda item: -abs(item[1][1].cost - item[1][0].cost)))


def tighten_targets(
    structure: Structure,
    cases: Cases,
    *,
    tolerance: float,
    planner: Planner = _CONSTRAINED,
    replan: bool = False,
    step: float = 0.5,
    rounds: int = 12,
) -> Tightening:
    """Multiply all targets by `step` until the cost's relative spread is within `tolerance`.

    This is the outer loop of Al-Sarraf et al. (2014, Sec. 3.5). It also ends, and is then not
    `stable`, when a target can no longer be met or the `rounds` are used up.
    """
    check_number("tolerance", tolerance, above=0)
    check_number("step", step, above=0, below=1)
    done: dict[float, Robustness] = {}
    reason = f"No round of {rounds} brought the spread within the tolerance."
    for number in steps(range(check_count("rounds", rounds, at_least=1, at_most=100))):
        factor = step**number
        try:
            tightened = structure.scaled(target=factor)
            done[factor] = robustness(tightened, cases, planner=planner, replan=replan)
        except InputError as error:
            if not done:
                raise
            reason = f"The targets cannot be tightened to {factor:.3g} of their values. {error}"
            break
        if done[factor].relative_spread <= tolerance:
            return Tightening(rounds=done, stable=True, reason="The spread is within tolerance.")
    return Tightening(rounds=done, stable=False, reason=reason)
