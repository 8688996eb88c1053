"""Long work says how far it has come, to whoever is listening in this thread."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

_Item = TypeVar("_Item")
_LISTENER: ContextVar[Callable[[float], None] | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Callable[[float], None]) -> Iterator[None]:
    """Call `listener` with the share that is done. It may raise, to abandon the work."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def steps(items: Sequence[_Item]) -> Iterator[_Item]:
    """Go through the items, each an equal share of the work. Loops may nest."""
    if (outer := _LISTENER.get()) is None:
        yield from items
        return
    for done, item in enumerate(items):
        outer(done / len(items))
        with listening(lambda share, done=done: outer((done + share) / len(items))):  # type: ignore[misc]
            yield item
