"""The progress display."""

import sys
import time
from collections.abc import Callable
from typing import Any

from graphlode._errors import InputError

ProgressArgument = bool | Callable[[int], object] | None

LONG_RUN_SECONDS = 1.0


class Progress:
    """`callback` is to be called with the number of patterns so far. How many there will be is never known."""

    def __init__(self, wanted: ProgressArgument) -> None:
        if not isinstance(wanted, bool | None) and not callable(wanted):
            raise InputError(
                f"progress must be True, False, None or a function of the number of patterns, not {wanted!r}"
            )
        is_watched = "ipykernel" in sys.modules or getattr(sys.stderr, "isatty", bool)()
        self._bar: Any = None
        self._shown_from = time.monotonic() + (0 if wanted else LONG_RUN_SECONDS)
        self.callback = (
            wanted if callable(wanted) else self._show if wanted or (wanted is None and is_watched) else None
        )

    def _show(self, found: int) -> None:
        if self._bar is None and time.monotonic() >= self._shown_from:
            from tqdm import tqdm

            self._bar = tqdm(bar_format="graphlode: {elapsed}{desc}", leave=False, miniters=0)
        if self._bar is not None:
            self._bar.set_description_str(f", {found:,} patterns" if found else "", refresh=False)
            self._bar.update(0)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
