"""Lists and chances as an owner would say them."""

from collections.abc import Sequence
from typing import SupportsFloat


def listed(items: Sequence[str]) -> str:
    """The items as in a sentence: a, b and c."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def chance(probability: SupportsFloat) -> str:
    value = float(probability)
    if value >= 0.01:
        return f"{value:.1%}"
    return f"1 in {float(f'{1 / value:.2g}'):,.0f}" if value > 1e-12 else "too small to resolve"


def rounded(number: SupportsFloat) -> str:
    """To three digits, written out: 19.3, 1,070."""
    value = float(f"{float(number):.3g}")
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:g}"
