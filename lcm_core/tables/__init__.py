"""Tables for people to read, and files that are written whole or not at all."""

from lcm_core.tables.table import Table

__all__ = ["Table"]
