"""Results in pandas and in notebooks."""

from __future__ import annotations

import html
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas


def frame(rows: Iterable[Any], columns: tuple[str, ...] | None = None) -> pandas.DataFrame:
    try:
        import pandas
    except ImportError as cause:
        raise ImportError("`to_frame` needs pandas: pip install pandas") from cause
    return pandas.DataFrame(list(rows), columns=columns)


def embedded(page: str, rows: int) -> str:
    """A page in a frame of its own, so that its styles stay out of the notebook. `rows` sets the height."""
    height = min(330 + 23 * rows, 1200)
    return (
        f'<iframe title="Roster" sandbox srcdoc="{html.escape(page)}" '
        f'style="width: 100%; height: {height}px; border: 0; background: #fff; resize: vertical"></iframe>'
    )
