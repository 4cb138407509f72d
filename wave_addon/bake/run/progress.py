"""Tell the time that is left, and report progress as lines of text for terminals and logs."""

import sys
import time
from collections import deque

_MIN_INTERVAL = 1.0  # s between lines
_MIN_WATCHED = 1.5  # s of progress, before which its pace is not known
_MIN_WINDOW, _WINDOW_SHARE = 5.0, 0.3  # the pace is that of so many s, or of this share of the time


class TimeLeft:
    """Tells the time that some work will still take, from its recent pace.

    A bake's kinds of wave differ in cost and follow one another, so the mean pace would mislead.
    """

    def __init__(self) -> None:
        self._marks: deque[tuple[float, float]] = deque()  # times (s), and the fractions done
        self._began = 0.0

    def update(self, fraction: float, now: float) -> float | None:
        """Note that `fraction` is done at `now` (s). Returns the seconds left or None."""
        marks = self._marks
        if not marks:
            self._began = now
        if not marks or fraction > marks[-1][1]:
            marks.append((now, fraction))
        window = max(_MIN_WINDOW, _WINDOW_SHARE * (now - self._began))
        while len(marks) > 2 and marks[1][0] < now - window:
            marks.popleft()
        since, before = marks[0]
        if fraction <= before or now - self._began < _MIN_WATCHED:
            return None
        return (1 - fraction) * (now - since) / (fraction - before)


def format_duration(seconds: float) -> str:
    """A rough duration, such as "8 s", "35 s", "4 min" or "2 h 10 min"."""
    if seconds < 57.5:
        return f"{max(round(seconds), 1) if seconds < 15 else 5 * round(seconds / 5)} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min"


def say(line: str) -> None:
    """Print a line at once, with escapes for what the output's encoding lacks.

    Redirected output on Windows is cp1252, which cannot spell most names.
    """
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    print(line.encode(encoding, "backslashreplace").decode(encoding), flush=True)


class ProgressPrinter:
    """Prints progress when it changes, at most once a second except at the end.

    With `for_openjd`, lines have the form that Open Job Description schedulers parse.
    """

    def __init__(self, for_openjd: bool = False) -> None:
        self._for_openjd = for_openjd
        self._line, self._due = "", 0.0

    def show(self, fraction: float, text: str = "") -> None:
        """Report that `fraction` (0 to 1) of the work is done. `text` says what is going on."""
        percent = int(100 * fraction)
        line = f"Progress: {percent}%" + (f" ({text})" if text else "")
        if line != self._line and (time.monotonic() >= self._due or fraction == 1):
            say(f"openjd_progress: {percent}" if self._for_openjd else line)
            self._line, self._due = line, time.monotonic() + _MIN_INTERVAL
