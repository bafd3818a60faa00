"""Shows how far a long run is."""

import sys
import time
from collections.abc import Callable
from types import TracebackType

from . import _arguments

ProgressLike = bool | Callable[[str, int, int | None], object] | None

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LINES = 0.25


class Progress:
    """A line on standard error, which is wiped at the end, or else the user's own function."""

    def __init__(self, wish: ProgressLike) -> None:
        if not (wish is None or isinstance(wish, bool) or callable(wish)):
            raise _arguments.wrong_type("progress", "True, False or a function", wish)
        is_watched = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
        self._wish = is_watched if wish is None else wish
        self._started = time.monotonic()
        self._due = self._started + _QUIET_SECONDS
        self._width = 0

    def __enter__(self) -> "Progress":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, frames: TracebackType | None
    ) -> None:
        self._show("")

    def advance(self, source: str, done: int, total: int | None) -> None:
        if callable(self._wish):
            self._wish(source, done, total)
        elif self._wish and (now := time.monotonic()) >= self._due:
            self._due = now + _SECONDS_BETWEEN_LINES
            line = f"{_printable(source)[:30]}: {done / 2**20:,.0f} MiB"
            if total and done:
                left = (now - self._started) * max(0, total - done) / done
                line += f" of {total / 2**20:,.0f}, {left:,.0f} s left"
            self._show(line)

    def announce(self, line: str) -> None:
        """A config's program is always named before it starts."""
        self._show("")
        print(_printable(line), file=sys.stderr)

    def _show(self, line: str) -> None:
        if line or self._width:
            print(f"\r{line:{self._width}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self._width = len(line)


def _printable(text: str) -> str:
    return "".join(sign if sign.isprintable() else "?" for sign in text)
