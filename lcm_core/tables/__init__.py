"""Users' tables read, tables for people to read, and files written whole or not at all."""

from lcm_core.tables.options import ReadOptions
from lcm_core.tables.reader import DataFile, read_table
from lcm_core.tables.table import Table

__all__ = ["DataFile", "ReadOptions", "Table", "read_table"]
