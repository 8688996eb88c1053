"""The parts that repairs install, and which earlier part each kept input comes from."""

from __future__ import annotations

import dataclasses
from collections.abc import Collection
from functools import cached_property

from lcm_core._arrays import Array
from lcm_core.damage import DamageModel, Histories
from lcm_core.errors import unknown_name
from lcm_core.inspection import Repair
from lcm_core.planning._parts import ColumnCache, Parts


class Generation:
    """One draw of new parts, which take the inputs in `keep` from `parent` (None: the original)."""

    def __init__(
        self,
        original: Histories,
        parent: Generation | None,
        keep: Collection[str],
        model: DamageModel,
        stream: int,
    ) -> None:
        self._original, self._parent, self._keep = original, parent, keep
        self._model, self._stream = model, stream

    def draw(self) -> tuple[Array, Array]:
        """The normals, and the importance weights of the inputs drawn afresh."""
        source = self._original if self._parent is None else self._parent._histories
        return source._successors(self._keep, self._model, self._stream)

    @cached_property
    def _histories(self) -> Histories:
        # Drawn again, since few generations hand anything on and the normals take much memory.
        return dataclasses.replace(self._original, model=self._model, normals=self.draw()[0])


def donor(generation: Generation | None, keep: Collection[str]) -> Generation | None:
    """The earliest ancestor with the same values of `keep`. Parts that share it can be merged."""
    if not keep:
        return None
    while generation is not None and (keep is generation._keep or {*keep} <= {*generation._keep}):
        generation = generation._parent
    return generation


class Generations:
    """Every draw that an event tree has needed so far."""

    def __init__(self, histories: Histories, rate: float, cache: ColumnCache) -> None:
        self._histories, self._rate, self._cache = histories, rate, cache
        self._models: dict[object, DamageModel] = {None: histories.model._as_new}
        self._random = frozenset(histories.model.joint.random)
        self._drawn: dict[object, tuple[Generation, Parts, Array]] = {}

    def after(
        self, repair: Repair, parent: Generation | None, index: int
    ) -> tuple[Generation, Parts, Array]:
        """What a repair at the plan's action `index` installs, with its importance weights."""
        # Where inputs are kept, each sample needs a successor of its own at every inspection.
        # Otherwise the new parts owe nothing to the old, and one population serves them all.
        fresh = self._random.difference(repair.keep)
        stream = index + 1 if repair.keep and (fresh or repair.initial_size is not None) else 1
        key = (repair.keep, repair.initial_size, stream, parent)
        if key not in self._drawn:
            model = self.model_after(repair)
            generation = Generation(self._histories, parent, repair.keep, model, stream)
            normals, weights = generation.draw()
            curves = model.grow(model.joint.values(normals))
            parts = Parts(curves, len(self._drawn), self._rate, self._cache)
            self._drawn[key] = generation, parts, weights
        return self._drawn[key]

    def model_after(self, repair: Repair) -> DamageModel:
        size = repair.initial_size
        if size not in self._models:
            self._models[size] = self._models[None].replace(initial_size=size)
        variables = self._models[size].joint.variables
        for name in repair.keep:
            if name not in variables:
                raise unknown_name("input to keep", name, variables)
        return self._models[size]
