"""The files that a command is to write, which are checked before the work starts."""

import argparse
from pathlib import Path

from fecrt_widgets import reports


def add_report(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--report", action="append", type=Path, metavar="FILE", help=".html, .pdf, .xlsx or .csv"
    )


def report_format(path: Path) -> str:
    """The format that a report's file name asks for."""
    format = path.suffix[1:].lower()
    if format not in reports.FORMATS:
        raise ValueError(f"--report must end in .html, .pdf, .xlsx or .csv, unlike {path}.")
    return format


def require_folder(path: Path) -> None:
    if not path.resolve().parent.is_dir():
        raise ValueError(f"{path} cannot be written: there is no folder {path.parent}.")
