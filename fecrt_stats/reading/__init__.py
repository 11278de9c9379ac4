"""From the file that a lab sent to groups of counts.

    sources   files, bytes or DataFrames → grids of cells      (text, workbook)
    table     a grid → named columns, less titles and totals   (header, totals)
    layout    a table → which column holds what                (meaning, series, stages)
    groups    a layout → the counts of each group              (samples, scaling, factor)

Only the names below are public; the modules are internal.
"""

from .groups import Group
from .messages import Question, ReadError
from .options import ReadOptions
from .reader import Reading, read

__all__ = ["Group", "Question", "ReadError", "ReadOptions", "Reading", "read"]
