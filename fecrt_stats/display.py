"""How results look in a notebook."""

import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .results import Result


def percent(value: float) -> str:
    """A fraction as a percentage, with enough digits that only 1 reads as 100%."""
    if math.isnan(value):
        return "–"
    if abs(value) >= 1e4:
        return "−∞" if value == -math.inf else f"{100 * value:.1e}%".replace("-", "−")
    digits = next((d for d in range(1, 7) if value == 1 or round(100 * value, d) != 100), 7)
    return f"{100 * value:.{digits}f}%".replace("-", "−")


def p_value(value: float) -> str:
    return "–" if math.isnan(value) else "< 0.001" if value < 0.001 else f"{value:.3f}"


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
        f"a target of {percent(hypothesis.t_i)} and a lower threshold of {percent(hypothesis.t_a)}"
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
            p_value(each.p_inferiority),
            p_value(each.p_noninferiority),
        ]
        for each in results
    ]
    notes = [
        f"{each.label}: {text}" for each in results for text in (each.reason, *each.notes) if text
    ]
    return table_html(caption, header, rows, notes)
