"""The figures of a user's own case, and its report."""

from collections.abc import Iterator

import numpy as np

from lcm_core.cases import Answer, summary
from lcm_core.cases._search import maintenance_cost
from lcm_core.plots.charts import Figure, Line, Mark, Points, Rule, chart
from lcm_core.plots.figures import growth, tornado
from lcm_core.plots.page import Block, Caution, Heading, Lead, Verbatim, page_html
from lcm_core.plots.policy import next_inspection
from lcm_core.plots.theme import BLUE, GREEN, GREY, INK, ORANGE, RED, SKY

_COLOURS = {"no_inspection": GREY, "given": ORANGE, "optimal": BLUE}
_YEARS = "Years in service"
_FAINTEST = 1e-10


def annual_risk(answer: Answer) -> Figure:
    """Each plan's chance of failure year by year, and the chosen plan's inspections."""
    marks: list[Mark] = []
    peaks, end = [], answer.case.service_life
    for name, outcome in answer.outcomes.items():
        values = np.array([year.value for year in outcome.annual_failure_probabilities])
        edges = np.minimum(answer.now + np.arange(len(values) + 1), end)
        steps = np.repeat(edges, 2)[1:-1], np.repeat(np.maximum(values, 1e-30), 2)
        marks.append(Line(*steps, summary.TITLES[name], colour=_COLOURS[name]))
        peaks.append(max(values.max(), _FAINTEST))
    if times := answer.chosen.plan.times:
        marks.append(Rule(x=times, label="Inspections", colour=GREEN, dash="dotted"))
    if answer.case.search and (limit := answer.case.search.max_annual_failure_probability):
        marks.append(Rule(y=limit, label="Limit", colour=RED))
        peaks.append(limit)
    return chart(
        *marks,
        x=_YEARS,
        y="Chance of failure in the year",
        log_y=True,
        x_range=(answer.now, end),
        y_range=(min(peaks) / 1000, 2 * max(peaks)),
    )


def damage(answer: Answer) -> Figure:
    """How the damage grows from now on if nothing is done, and what has been measured."""
    ages = np.linspace(0, answer.case.service_life, 101)
    marks = growth(answer.chosen.histories, ages, "9 in 10, with no further repair", colour=SKY)
    if sized := [(finding.time, finding.size) for finding in answer.findings if finding.size]:
        marks.append(Points([t for t, _ in sized], [x for _, x in sized], "Readings", colour=INK))
    return chart(*marks, x=_YEARS, y=f"Size of the damage ({answer.case.size_unit})", height=220)


def cost_and_risk(answer: Answer) -> Figure:
    """The front, with the compared plans on top."""
    marks: list[Mark] = []
    if front := answer.front:
        risks = np.maximum(front.values, _FAINTEST)
        marks.append(Line(front.costs, risks, "Least risk for the money", colour=SKY, markers=True))
    for name, outcome in answer.outcomes.items():
        point = maintenance_cost(outcome).value, max(outcome.failure_probability.value, _FAINTEST)
        style = {"colour": _COLOURS[name], "marker": "diamond"}
        marks.append(Points(*point, summary.TITLES[name], size=16, **style))  # type: ignore[arg-type]
    return chart(*marks, x="Cost of inspections and repairs", y="Chance of failure", log_y=True)


def drivers(answer: Answer) -> Figure:
    swings = {d.name: (d.expected_cost[0].value, d.expected_cost[1].value) for d in answer.drivers}
    centre = answer.chosen.expected_cost.value
    return tornado(centre, swings, labels=("lowest fifth", "highest fifth"), x="Expected cost")


def report_html(answer: Answer) -> str:
    """The whole answer as one page for an owner."""
    return page_html(answer.case.name, _blocks(answer))


def _blocks(answer: Answer) -> Iterator[Block]:
    unit = answer.case.size_unit
    yield from (Lead(summary.decision(answer)), summary.explanation(answer))
    yield from map(Caution, answer.warnings)
    yield from (annual_risk(answer), summary.comparison(answer), summary.TERMS)
    if answer.chosen.plan.actions:
        yield summary.schedule(answer)
    if answer.chart:
        yield from (Heading("After the next inspection"), summary.chart_saving(answer))
        yield from (next_inspection(answer.chart, unit=unit), answer.chart.table(unit=unit))
    if answer.front:
        yield Heading("What more safety costs")
        yield from (cost_and_risk(answer), summary.front(answer), summary.method_values(answer))
    if answer.drivers:
        yield Heading("Which inputs matter")
        yield "A long bar marks an input that is worth measuring better."
        yield from (drivers(answer), summary.drivers(answer))
    yield from (Heading("The damage"), damage(answer))
    if answer.findings:
        yield summary.findings(answer)
    yield Heading("The case")
    yield f"Priced on {answer.case.samples:,} samples, with the seed {answer.case.seed}."
    yield Verbatim(answer.case.text)
