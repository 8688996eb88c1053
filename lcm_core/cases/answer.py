"""A case's answer: no inspection, today's plan and the best one, and what lies behind them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from lcm_core import __version__
from lcm_core.cases import _insight
from lcm_core.cases._insight import Driver, MethodValue
from lcm_core.cases._search import Problem, limits_of
from lcm_core.cases.case import Case
from lcm_core.planning import Front, Outcome, Plan
from lcm_core.planning.policy import DecisionChart, PricedChart, decision_chart
from lcm_core.probability import Estimate
from lcm_core.updating import Finding, contradictions

FORMAT = 1
QUANTITIES = (
    *("failure_probability", "annual_failure_probability", "reliability_index", "expected_repairs"),
    *("expected_cost", "inspection_cost", "repair_cost", "failure_cost"),
    *("expected_life", "detection_delay"),
)


def plan_case(case: Case, findings: Sequence[Finding] = ()) -> "Answer":
    """Price the case's plans after these findings, and find the best one if the case asks."""
    problem = Problem(case, tuple(findings))
    plans = {"no_inspection": Plan(repair=case.repair)}
    if case.plan is not None:
        plans["given"] = case.plan
    if case.search is not None:
        plans["optimal"] = problem.best_within_limits(case.search)
    return Answer({name: problem.pricing.evaluate(plan) for name, plan in plans.items()}, problem)


@dataclass(frozen=True, eq=False, repr=False)
class Answer:
    """A case's plans, priced. All but the `outcomes` is computed when it is first asked for."""

    outcomes: dict[str, Outcome]
    """By "no_inspection", "given" and "optimal", all on samples that chose no plan."""
    _problem: Problem

    @property
    def case(self) -> Case:
        return self._problem.case

    @property
    def findings(self) -> Sequence[Finding]:
        return self._problem.findings

    @property
    def now(self) -> float:
        """The time of the last finding, to which costs are discounted."""
        return self._problem.pricing.histories.now

    @property
    def chosen(self) -> Outcome:
        """The optimal plan's outcome; without one, today's plan's, or that of no inspection."""
        return list(self.outcomes.values())[-1]

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        case, histories = self.case, self._problem.pricing.histories
        found = [*case.notes]
        found += contradictions(case.model, self.findings, repair=case.repair, seed=case.seed)
        found += case.model.validity(case.model.sample(4096, seed=case.seed))
        if (effective := histories.weights.effective_samples) < 500:
            found.append(f"Only {effective:.0f} effective samples remain; raise samples.")
        if (risk := self.chosen.failure_probability) < 1e-12:
            found.append("The failure probability is below about 1e-12, where the samples end.")
        elif risk < 4 * risk.standard_error:
            found.append(f"The failure probability, {risk}, is only roughly known; raise samples.")
        for limit in limits_of(case.search) if case.search else ():
            if limit.excess(self.chosen):
                found.append(f"On fresh samples, {limit.describe_miss(self.chosen)}.")
        if case.search and len(self.chosen.plan.actions) == case.search.max_inspections > 0:
            found.append("The best plan uses all of max_inspections; more may do better.")
        return tuple(found)

    @cached_property
    def drivers(self) -> tuple[Driver, ...]:
        """The uncertain inputs, by their effect on the `chosen` plan."""
        return _insight.drivers(self._problem, self.chosen.plan)

    @cached_property
    def front(self) -> Front | None:
        """The failure probability against the cost of inspections and repairs."""
        if self.case.search is None:
            return None
        known = [outcome.plan for outcome in self.outcomes.values()]
        return _insight.cost_risk_front(self._problem, self.case.search, known)

    @cached_property
    def method_values(self) -> tuple[MethodValue, ...]:
        if self.case.search is None:
            return ()
        return _insight.method_values(self._problem, self.case.search, self.chosen.plan)

    @cached_property
    def chart(self) -> DecisionChart | None:
        """What to do on each result of the next inspection. It needs a search for least cost."""
        case, search, plan = self.case, self.case.search, self.chosen.plan
        if search is None or search.objective != "cost" or not plan.actions:
            return None
        return decision_chart(
            self._problem.tuning,
            plan,
            [case.methods[name] for name in search.methods],
            service_life=case.service_life,
            costs=case.costs,
            min_interval=search.min_interval,
            limits=limits_of(search),
            max_inspections=search.max_inspections,
        )

    @cached_property
    def priced_chart(self) -> PricedChart | None:
        return self.chart.price(self._problem.pricing.histories) if self.chart else None

    def results(self) -> dict[str, float]:
        """The outcomes' finite numbers by id, such as `optimal.expected_cost`, for a sweep."""
        results: dict[str, float | None] = {}
        for name, outcome in self.outcomes.items():
            numbers = _numbers(**{quantity: getattr(outcome, quantity) for quantity in QUANTITIES})
            numbers["inspections"] = len(actions := outcome.plan.actions)
            numbers["first_inspection"] = actions[0].time if actions else None
            results |= {f"{name}.{quantity}": x for quantity, x in numbers.items()}
        return {name: float(x) for name, x in results.items() if x is not None}

    def to_json(self, *, brief: bool = False) -> dict[str, Any]:
        """What `lcm plan --json` prints. A number that is not finite is null."""
        content = {
            "format": FORMAT,
            "version": __version__,
            "name": self.case.name,
            "seed": self.case.seed,
            "samples": self.case.samples,
            "size_unit": self.case.size_unit,
            "now": self.now,
            **{name: _outcome_json(outcome) for name, outcome in self.outcomes.items()},
            "warnings": list(self.warnings),
        }
        if brief:
            return content
        content["drivers"] = [
            {"input": driver.name}
            | _numbers(
                **{
                    f"{quantity}_{side}": getattr(driver, quantity)[index]
                    for quantity in ("failure_probability", "expected_cost")
                    for index, side in enumerate(("low", "high"))
                }
            )
            for driver in self.drivers
        ]
        if self.front:
            content["front"] = [
                _plan_json(p.plan) | {"maintenance_cost": p.cost, "failure_probability": p.value}
                for p in self.front.points
            ]
            content["method_values"] = {
                value.name: value.outcome
                and _plan_json(value.outcome.plan) | _numbers(gain=value.gain)
                for value in self.method_values
            }
        if self.chart and (priced := self.priced_chart):
            content["decision_chart"] = _chart_json(self.chart, priced)
        return content


def _numbers(**estimates: Estimate | None) -> dict[str, float | None]:
    return {
        name + ending: number if math.isfinite(number) else None
        for name, estimate in estimates.items()
        if estimate is not None
        for ending, number in (("", float(estimate)), ("_se", estimate.standard_error))
    }


def _plan_json(plan: Plan) -> dict[str, Any]:
    return {"inspections": [{"time": a.time, "method": a.method.name} for a in plan.actions]}


def _outcome_json(outcome: Outcome) -> dict[str, Any]:
    years = outcome.annual_failure_probabilities
    return {
        **_plan_json(outcome.plan),
        **_numbers(**{name: getattr(outcome, name) for name in QUANTITIES}),
        "failure_probability_per_year": [year.value for year in years],
        "failure_probability_per_year_se": [year.standard_error for year in years],
    }


def _chart_json(chart: DecisionChart, priced: PricedChart) -> dict[str, Any]:
    rows = [
        {
            "found": row.reading is not None,
            "reading": row.reading and [end if math.isfinite(end) else None for end in row.reading],
            "probability": row.probability.value,
            "repair": row.repair is not None,
            **_plan_json(row.following),
        }
        for row in chart.rows
    ]
    totals = ("failure_probability", "expected_cost", "expected_repairs")
    return {
        "inspection": _plan_json(chart.plan)["inspections"][0],
        "rows": rows,
        **_numbers(saving=priced.saving, **{n: getattr(priced.outcome, n) for n in totals}),
    }
