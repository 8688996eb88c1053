"""A place where the part has been repaired in the past, as one damage model.

Findings on the earlier parts say something about the inputs that a repair keeps, such as the loads.
So every part's inputs are sampled together, and updating needs nothing new.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from lcm_core._arrays import Array
from lcm_core.damage.histories import Curves, DamageModel
from lcm_core.errors import unknown_name
from lcm_core.probability import Correlation, Joint, Variable


@dataclass(frozen=True, kw_only=True)
class Renewed(DamageModel):
    """Ages count from the start of service. Plain input names are the present part's."""

    original: DamageModel
    successor: DamageModel
    times: Sequence[float]
    """Of the repairs, in order."""
    keep: Sequence[str]

    @property
    def _as_new(self) -> DamageModel:
        return self.original

    @cached_property
    def _parts(self) -> list[tuple[DamageModel, dict[str, str]]]:
        """Each part's model, and what its inputs are called here."""
        for name in set(self.keep) - self.original.joint.variables.keys():
            raise unknown_name("input to keep", name, self.original.joint.variables)
        models = [self.original, *[self.successor] * len(self.times)]
        endings = [*(f" before repair {n + 1}" for n in range(len(self.times))), ""]
        return [
            (model, {n: n if n in self.keep else n + ending for n in model.joint.variables})
            for model, ending in zip(models, endings, strict=True)
        ]

    def variables(self) -> dict[str, Variable]:
        return {
            names[name]: variable
            for model, names in reversed(self._parts)
            for name, variable in model.joint.variables.items()
        }

    @cached_property
    def joint(self) -> Joint:
        # Given the kept inputs the parts are independent, so each score is a sum of the kept
        # inputs' normals and of its own part's.
        kept = [name for name in self.original.joint.random if name in self.keep]
        loadings: dict[str, tuple[int, Array, Array]] = {}
        for part, (model, names) in enumerate(self._parts):
            scores = model.joint.scores(np.eye(model.joint.dimension))
            shared = np.array([scores[name] for name in kept]).reshape(len(kept), len(scores))
            values, vectors = np.linalg.eigh(shared @ shared.T)
            basis = (vectors / np.sqrt(np.maximum(values, 1e-12))) @ vectors.T @ shared
            loadings |= {names[name]: (part, row, basis @ row) for name, row in scores.items()}
        pairs = []
        for (first, a), (second, b) in combinations(loadings.items(), 2):
            if abs(rho := float(a[1] @ b[1] if a[0] == b[0] else a[2] @ b[2])) > 1e-12:
                pairs.append(Correlation(first, second, np.clip(rho, -1, 1), of_scores=True))
        return Joint(self.variables(), pairs)

    def grow(self, inputs: Mapping[str, Array]) -> Curves:
        parts = [
            model.grow({name: inputs[here] for name, here in names.items()}).installed_at(start)
            for (model, names), start in zip(self._parts, (0.0, *self.times), strict=True)
        ]
        return _Succession(parts, (0.0, *self.times))

    @cached_property
    def _shorter_life(self) -> Array:
        return self._of_present_part(self.successor._shorter_life)

    @cached_property
    def _shorter_warning(self) -> Array:
        return self._of_present_part(self.successor._shorter_warning)

    def _of_present_part(self, direction: Array) -> Array:
        scores = self.successor.joint.scores(direction)
        return self.joint.conditioned(np.zeros((1, self.joint.dimension)), scores)[0]


class _Succession(Curves):
    def __init__(self, parts: Sequence[Curves], starts: Sequence[float]) -> None:
        self._parts, self._starts = parts, starts
        self.life = starts[-1] + parts[-1].life
        for part, start, end in reversed(list(zip(parts, starts, starts[1:], strict=False))):
            self.life = np.where(start + part.life <= end, start + part.life, self.life)

    def size_at(self, age: Array) -> Array:
        """At the very time of a repair, that of the part which it replaces."""
        which = np.maximum(np.searchsorted(self._starts, age) - 1, 0)
        size = np.empty(len(age))
        for index in np.unique(which):
            own = self._parts[index].size_at(np.maximum(age - self._starts[index], 0))
            np.copyto(size, own, where=which == index)
        return size

    def time_to(self, size: Array) -> Array:
        """For the part now in place."""
        return self._starts[-1] + self._parts[-1].time_to(size)
