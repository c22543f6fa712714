"""The one reader of users' tables, however they were saved."""

from assistant.tables.options import ReadOptions
from assistant.tables.reader import read_table, read_tables
from assistant.tables.table import Table, column_key

__all__ = ["ReadOptions", "Table", "column_key", "read_table", "read_tables"]
