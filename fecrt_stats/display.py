"""How results look in a notebook."""

import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

from .formats import p_value, percent, setting

if TYPE_CHECKING:
    from .results import Result


def table_html(
    caption: str, header: Sequence[str], rows: Iterable[Sequence[str]], notes: Iterable[str]
) -> str:
    def cells(tag: str, texts: Sequence[str]) -> str:
        inner = "".join(f'<{tag} style="text-align:left">{escape(text)}</{tag}>' for text in texts)
        return f"<tr>{inner}</tr>"

    return (
        f"<p><b>{escape(caption)}</b></p><table><thead>{cells('th', header)}</thead>"
        f"<tbody>{''.join(cells('td', row) for row in rows)}</tbody></table>"
        + "".join(f"<p>{escape(note)}</p>" for note in notes)
    )


def results_html(results: Sequence["Result"]) -> str:
    """A table of results for one dataset, headed by the first."""
    first = results[0]
    hypothesis = first.hypothesis
    caption = (
        f"{first.classification.capitalize()}: a reduction of {percent(first.efficacy)}, against "
        f"a target of {setting(hypothesis.t_i)} and a lower threshold of {setting(hypothesis.t_a)}"
    )
    header = [
        "Method",
        "Class",
        "Typology",
        f"{100 * hypothesis.confidence:g}% interval",
        "p (inferiority)",
        "p (non-inferiority)",
    ]
    rows = [
        [
            each.label,
            each.classification,
            each.typology or "–",
            "–" if math.isnan(each.lower) else f"{percent(each.lower)} to {percent(each.upper)}",
            p_value(each.p_inferiority, hypothesis.alpha),
            p_value(each.p_noninferiority, hypothesis.alpha),
        ]
        for each in results
    ]
    notes = [
        f"{each.label}: {text}" for each in results for text in (each.reason, *each.notes) if text
    ]
    return table_html(caption, header, rows, notes)
