"""Damage models. Each turns uncertain inputs into `Histories` of damage against age."""

from lcm_core.damage.geometry import CoverPlateGeometry, WeldToeGeometry
from lcm_core.damage.histories import Curves, DamageModel, Histories
from lcm_core.damage.nasgro import Block, crack_closure
from lcm_core.damage.paris import ParisCrack
from lcm_core.damage.part_through import CornerCrack, SurfaceCrack

__all__ = [
    "Block",
    "CornerCrack",
    "CoverPlateGeometry",
    "Curves",
    "DamageModel",
    "Histories",
    "ParisCrack",
    "SurfaceCrack",
    "WeldToeGeometry",
    "crack_closure",
]
