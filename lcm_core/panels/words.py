"""Numbers and caveats as an owner would say them."""

from collections.abc import Mapping, Sequence

from lcm_core.probability import Estimate
from lcm_core.studies import StudyInputs
from lcm_core.tables import Table


def listed(items: Sequence[str]) -> str:
    """The items as in a sentence: a, b and c."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def chance(probability: Estimate | float) -> str:
    value = float(probability)
    if value >= 0.01:
        return f"{value:.1%}"
    return f"1 in {float(f'{1 / value:.2g}'):,.0f}" if value > 1e-12 else "too small to resolve"


def estimates(values: Mapping[str, Estimate]) -> Table:
    rows = [(name, x.value, float(f"{x.standard_error:.1g}")) for name, x in values.items()]
    return Table(["Result", "Value", "Sampling error"], rows)


def caveat(inputs: StudyInputs) -> str:
    """The inputs in use that the publication does not give."""
    notes = [
        f"{declared.meaning} = {declared.default:g} ({declared.origin})"
        for name, declared in inputs.parameters().items()
        if declared.origin not in ("printed", "setting")
        and getattr(inputs, name) == declared.default
    ]
    return f"Rests on inputs that are not the published ones: {'; '.join(notes)}." if notes else ""
