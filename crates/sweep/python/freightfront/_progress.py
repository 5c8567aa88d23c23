"""A progress bar for each study, as text, which a terminal and a notebook can both show."""

from __future__ import annotations

import sys
from typing import Any

from tqdm import tqdm

# A run that is over by then shows no bar.
SECONDS_BEFORE_SHOWING = 0.5


def is_watched() -> bool:
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())


class Progress:
    def __init__(self, wanted: bool | None) -> None:
        self._wanted = is_watched() if wanted is None else wanted
        self._bar: Any = None

    def show(self, study: str, done: int, total: int | None) -> None:
        if not self._wanted:
            return
        if self._bar is None:
            # A front's length grows as it is worked on, so an estimate of the time left would mislead.
            layout = "{desc:10} {bar} {n}/{total}  {elapsed}"
            self._bar = tqdm(total=1, bar_format=layout, delay=SECONDS_BEFORE_SHOWING, miniters=0, leave=False)
        self._bar.set_description_str(study or "reading", refresh=False)
        self._bar.total, self._bar.n = max(total or 1, done), done
        self._bar.update(0)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
