"""Return levels against the recorded maxima, and each family's probability plot."""

import numpy as np

from lcm_core.fitting import MaximaFit
from lcm_core.plots.charts import Band, Figure, Line, Mark, Points, chart
from lcm_core.plots.extremes import probability_plot
from lcm_core.plots.theme import INK, SERIES


def figures(fit: MaximaFit) -> list[Figure]:
    main = fit.main
    families = {main.family: main} | {rival.family: rival for rival in fit.fits}
    probability, _, observed = main.probability_plot()
    shown = -np.unique(np.geomspace(1, len(observed), 400).round().astype(int))
    periods = 1 + np.geomspace(1 / len(observed), max(*fit.periods, 2 * len(observed)), 60)
    marks: list[Mark] = []
    for (name, family), colour in zip(families.items(), SERIES, strict=False):
        level, error = np.transpose([family.return_level(period) for period in periods])
        marks.append(Line(periods, level, name, colour=colour))
        if family is main and np.isfinite(error).all():
            low, high = level - 1.96 * error, level + 1.96 * error
            marks.append(Band(periods, low, high, "± 1.96 standard errors", colour=colour))
    levels = chart(
        *marks,
        Points(1 / (1 - probability[shown]), observed[shown], "Recorded", colour=INK, size=5),
        x=f"Return period ({fit.block}s)",
        y="Level" + (f" ({fit.unit})" if fit.unit else ""),
        title="The level that is exceeded once in a period",
        log_x=True,
    )
    return [levels, probability_plot(families, unit=fit.unit)]
