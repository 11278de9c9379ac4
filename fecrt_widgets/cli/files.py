"""Checks on the files that a command is to write, made before the work starts."""

from pathlib import Path

from fecrt_widgets import reports


def report_format(path: Path) -> str:
    """The format that a report's file name asks for."""
    format = path.suffix[1:].lower()
    if format not in reports.FORMATS:
        raise ValueError(f"--report must end in .html, .pdf, .xlsx or .csv, unlike {path}.")
    return format


def require_folder(path: Path) -> None:
    if not path.resolve().parent.is_dir():
        raise ValueError(f"{path} cannot be written: there is no folder {path.parent}.")
