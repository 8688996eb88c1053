"""Damage models. Each turns uncertain inputs into `Histories` of damage against age."""

from lcm_core.damage.histories import Curves, DamageModel, Histories
from lcm_core.damage.paris import ParisCrack

__all__ = ["Curves", "DamageModel", "Histories", "ParisCrack"]
