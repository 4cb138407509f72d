"""Frames typed as text, such as "1, 30, 50-60"."""

import re
from dataclasses import dataclass

from ..solvers.settings import About, setting
from .refusal import Refusal
from .settings import LAST_FRAME

_ITEM = re.compile(r"(-?[0-9]{1,20})(?:\s*-\s*(-?[0-9]{1,20}))?")
_CURE = 'Type whole frames and ranges, such as "1, 30, 50-60"'


@dataclass(frozen=True)
class ChosenFrames:
    frames: str = setting(
        "1", About("Frames", "The frames on which rings set out, such as 1, 30, 50-60")
    )

    def spans(self) -> list[range]:
        items = [item.strip() for item in self.frames.split(",") if item.strip()]
        if not items:
            raise Refusal(f"Frames is empty. {_CURE}")
        return [_span(item) for item in items]

    def between(self, first: int, last: int) -> list[int]:
        """In order and once each, both ends included."""
        clipped = (range(max(each.start, first), min(each.stop, last + 1)) for each in self.spans())
        return sorted({frame for span in clipped for frame in span})


def _span(item: str) -> range:
    match = _ITEM.fullmatch(item)
    if match is None:
        raise Refusal(f'"{item}" is not a frame or a range. {_CURE}')
    first, last = int(match[1]), int(match[2] or match[1])
    if last < first:
        raise Refusal(f'The range "{item}" runs backward. Type "{last}-{first}"')
    if max(-first, last) > LAST_FRAME:
        raise Refusal(f'"{item}" is off the timeline. Keep within ±{LAST_FRAME}')
    return range(first, last + 1)
