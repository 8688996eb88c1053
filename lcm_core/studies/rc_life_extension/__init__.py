"""Inspection and repair to extend the life of a pitting concrete deck (Kim 2011, chapter 7)."""

from lcm_core.studies.rc_life_extension.designs import (
    CERTAIN,
    OWNERS,
    TABLE_2,
    TABLE_3,
    Design,
    Priced,
    as_plan,
)
from lcm_core.studies.rc_life_extension.inputs import Inputs, simulate
from lcm_core.studies.rc_life_extension.paper import same_deck_tree
from lcm_core.studies.rc_life_extension.results import STUDY, front_table
from lcm_core.studies.rc_life_extension.schedules import (
    best_design,
    best_even_design,
    design_of,
    front,
    price,
    renewal,
)

__all__ = [
    "CERTAIN",
    "OWNERS",
    "STUDY",
    "TABLE_2",
    "TABLE_3",
    "Design",
    "Inputs",
    "Priced",
    "as_plan",
    "best_design",
    "best_even_design",
    "design_of",
    "front",
    "front_table",
    "price",
    "renewal",
    "same_deck_tree",
    "simulate",
]
