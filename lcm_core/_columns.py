"""The check of a curve that is given as a table."""

from collections.abc import Collection, Iterable

from lcm_core.errors import InputError, check_number


def check_columns(
    *, may_fall: Collection[str] = (), **columns: Iterable[float]
) -> dict[str, tuple[float, ...]]:
    """Equally long columns of two or more numbers, none negative, in rising order."""
    checked: dict[str, tuple[float, ...]] = {}
    for name, given in columns.items():
        cells = given if isinstance(given, Iterable) else ()
        values = tuple(check_number(name, cell, at_least=0) for cell in cells)
        if len(values) < 2:
            raise InputError(f"{name} must be a list of at least two numbers.", field=name)
        for other, known in checked.items():
            if len(known) != len(values):
                raise InputError(
                    f"{name} has {len(values)} values and {other} has {len(known)}; they must "
                    "have equally many.",
                    field=name,
                )
        for row in () if name in may_fall else range(1, len(values)):
            if values[row] < values[row - 1]:
                raise InputError(
                    f"{name} falls from {values[row - 1]:g} to {values[row]:g} at value "
                    f"{row + 1}; it must never fall.",
                    field=name,
                )
        checked[name] = values
    return checked
