"""An answer in sentences and tables, the same at the command line, in the report and in the app."""

import math

from lcm_core.cases.answer import Answer
from lcm_core.planning import Plan
from lcm_core.planning.policy import NO_CHART
from lcm_core.probability import Estimate
from lcm_core.tables import Table
from lcm_core.tables.table import Cell
from lcm_core.tables.words import chance, listed, rounded

TITLES = {"no_inspection": "No inspection", "given": "Today's plan", "optimal": "Best plan"}
TERMS = (
    "An expected cost is the average over all that may happen, in today's money. The reliability "
    "index restates the chance of failure: 3.1 is one in a thousand, and higher is safer. ± is one "
    "standard error of the sampling; it leaves out any doubt about the inputs themselves."
)
_ROWS = {
    "failure_probability": "Chance of failure in service",
    "annual_failure_probability": "The same in the worst year",
    "reliability_index": "Reliability index",
    "expected_repairs": "Expected repairs",
    "inspection_cost": "Cost of inspections",
    "repair_cost": "Cost of repairs",
    "failure_cost": "Cost of failure",
    "expected_cost": "Expected cost in all",
}
_AIMS = {
    "life": {"expected_life": "Expected life in service (years)"},
    "delay": {"detection_delay": "Damage goes unfound for (years)"},
}
_GAINS = {"cost": "Saves", "delay": "Years sooner found", "life": "Years of life gained"}


def _objective(answer: Answer) -> str:
    return answer.case.search.objective if answer.case.search else "cost"


def with_error(estimate: Estimate) -> str:
    """The value to the digits that its error supports, and that error."""
    value, error = estimate.value, estimate.standard_error
    if not math.isfinite(value + error):
        return "beyond the samples"
    if error <= 1e-6 * abs(value) or not value:
        return f"{value:,.0f}" if abs(value) >= 1e4 else f"{value:.4g}"
    exponent = math.floor(math.log10(abs(value)))
    if exponent < -2:
        return f"{value:.2e} ± {error:.0e}"
    decimals = max(min(-math.floor(math.log10(error)), 4 - exponent), 0)
    return f"{value:,.{decimals}f} ± {max(error, 10.0**-decimals):,.{decimals}f}"


def in_words(plan: Plan) -> str:
    """Such as "by ultrasonic in year 8.2 and year 16.0"."""
    years: dict[str, list[str]] = {}
    for action in plan.actions:
        until = f" to {action.end:.1f}" if action.method.duration else ""
        years.setdefault(action.method.name, []).append(f"year {action.time:.1f}{until}")
    return ", and ".join(f"by {name} in {listed(when)}" for name, when in years.items()) or "none"


def decision(answer: Answer) -> str:
    plan = answer.chosen.plan
    if "optimal" in answer.outcomes:
        return f"Inspect {in_words(plan)}." if plan.actions else "No inspection is worth making."
    what = "With today's plan" if "given" in answer.outcomes else "Without inspection"
    return f"{what}, the chance of failure is {chance(answer.chosen.failure_probability)}."


def explanation(answer: Answer) -> str:
    chosen, others = answer.chosen, list(answer.outcomes.items())[:-1]
    ways = {"no_inspection": "without inspection", "given": "with today's plan"}
    sentences = [
        f"The {subject} is {say(chosen)}"
        + (
            f", against {listed([f'{say(o)} {ways[name]}' for name, o in others])}."
            if others
            else "."
        )
        for subject, say in (
            ("expected cost", lambda o: rounded(o.expected_cost)),
            ("chance of failure", lambda o: chance(o.failure_probability)),
        )
    ]
    for name, text in _AIMS.get(_objective(answer), {}).items():
        sentences.insert(0, f"{text}: {getattr(chosen, name):.1f}.")
    if answer.findings:
        sentences.append(f"All of this counts from the last finding, in year {answer.now:g}.")
    return " ".join(sentences)


def comparison(answer: Answer) -> Table:
    outcomes, shown = answer.outcomes.values(), _ROWS | _AIMS.get(_objective(answer), {})
    rows = [["Inspections", *(str(len(outcome.plan.actions)) for outcome in outcomes)]]
    rows += [
        [text, *(with_error(getattr(o, name)) for o in outcomes)] for name, text in shown.items()
    ]
    return Table(["Result", *map(TITLES.__getitem__, answer.outcomes)], rows)


def schedule(answer: Answer) -> Table:
    """The chosen plan, an action to a row."""
    outcome = answer.chosen
    rows: list[list[Cell]] = [
        [round(action.time, 3), action.method.name, action.method.price, float(f"{repair:.3g}")]
        for action, repair in zip(outcome.plan.actions, outcome.repair_probabilities, strict=True)
    ]
    title = TITLES[list(answer.outcomes)[-1]]
    return Table(["time", "method", "cost", "chance of a repair"], rows, title)


def drivers(answer: Answer) -> Table:
    rows = [
        [driver.name, *map(with_error, (*driver.expected_cost, *driver.failure_probability))]
        for driver in answer.drivers
    ]
    columns = ["Input", "Cost if low", "Cost if high", "Failure if low", "Failure if high"]
    return Table(columns, rows, "If an input turns out to be in its lowest or its highest fifth")


def front(answer: Answer) -> Table:
    points = answer.front.points if answer.front else ()
    rows: list[list[Cell]] = [[p.cost, float(f"{p.value:.2g}"), in_words(p.plan)] for p in points]
    return Table(
        ["Inspections and repairs cost", "Chance of failure", "Plan"], rows, "Cost and risk"
    )


def method_values(answer: Answer) -> Table:
    rows = [
        [value.name, with_error(value.gain), in_words(value.outcome.plan)]
        if value.outcome and value.gain
        else [value.name, "", "cannot meet the limits"]
        for value in answer.method_values
    ]
    gain = _GAINS[_objective(answer)]
    return Table(["Method", gain, "Best plan"], rows, "Each method alone, against no inspection")


def chart_saving(answer: Answer) -> str:
    """What following the decision chart is worth, or why there is none."""
    if (priced := answer.priced_chart) is None:
        if answer.case.search and answer.case.search.objective == "cost":
            return NO_CHART
        return 'A decision chart needs [optimise] with objective = "cost".'
    if not priced.saving.value:
        return "No result of the next inspection is worth a change: the best plan stands as it is."
    return (
        f"Acting on the result saves {with_error(priced.saving)} on the best fixed plan: the "
        f"expected cost is {with_error(priced.outcome.expected_cost)}, and the chance of failure "
        f"{chance(priced.outcome.failure_probability)}. Once you have the result, add it to the "
        "findings and plan again."
    )


def findings(answer: Answer) -> Table:
    """The findings as a findings file has them."""
    rows = [[f.time, f.method.name, f.size, "yes" if f.repaired else "no"] for f in answer.findings]
    return Table(["time", "method", "size", "repaired"], rows, "Findings")
