"""The names by which a case file calls the core. Their keys are the callables' own parameters."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources import files

from lcm_core import damage, inspection, probability
from lcm_core.cases.case import Case
from lcm_core.errors import unknown_name


@dataclass(frozen=True)
class Model:
    make: type[damage.DamageModel]
    exponent: str | None = None
    """The exponent of a growth law with a coefficient `C`, which makes its units declarable."""
    samples: int = Case.samples
    """Where a file gives none. A model that is integrated step by step gets fewer."""


MODELS = {
    "paris": Model(damage.ParisCrack, exponent="m"),
    "corner-crack": Model(damage.CornerCrack, exponent="n", samples=2**15),
    "surface-crack": Model(damage.SurfaceCrack, exponent="n", samples=2**15),
    "pitting": Model(damage.PittingCorrosion),
    "uniform-corrosion": Model(damage.UniformCorrosion),
    "curve": Model(damage.TabulatedGrowth),
}
DISTRIBUTIONS: dict[str, Callable[..., object]] = {
    name: getattr(probability, name)
    for name in ("normal", "lognormal", "weibull", "exponential", "gumbel", "gev", "uniform")
}
PODS: dict[str, Callable[..., object]] = {
    "lognormal": inspection.LognormalPod,
    "log-logistic": inspection.LogLogisticPod,
    "exponential": inspection.ExponentialPod,
    "intensity": inspection.IntensityPod,
    "certain": inspection.CertainPod,
    "table": inspection.TabulatedPod,
}
GEOMETRIES: dict[str, Callable[..., object]] = {
    "table": damage.TabulatedGeometry,
    "magnified": damage.MagnifiedGeometry,
    "weld-toe": damage.WeldToeGeometry,
    "cover-plate": damage.CoverPlateGeometry,
}
IN_MILLIMETRES = (damage.WeldToeGeometry, damage.CoverPlateGeometry)
"""Empirical geometries, all of whose parameters are lengths that must be in mm."""

_TEMPLATES = files("lcm_core.cases") / "templates"


def template_names() -> tuple[str, ...]:
    """The models that have a template."""
    return tuple(name for name in MODELS if (_TEMPLATES / f"{name}.toml").is_file())


def template(model: str) -> str:
    """The text of a commented case file that runs as it is."""
    if model not in template_names():
        raise unknown_name("model", model, template_names())
    return (_TEMPLATES / f"{model}.toml").read_text(encoding="utf-8")
