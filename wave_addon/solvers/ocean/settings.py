"""The settings of the open sea, and how they change through a shot."""

from bisect import bisect_right
from dataclasses import dataclass, replace

from ..core.settings import Choice, SettingInfo, declared_settings, setting
from ..core.tags import tagged

SPECTRA = (
    Choice("TMA", 0, "Any Depth", "A growing sea, lowered where the water is shallow (TMA)"),
    Choice(
        "JONSWAP",
        1,
        "Growing",
        "A sea that grows with the open water, whatever the depth (JONSWAP)",
    ),
    Choice(
        "PIERSON_MOSKOWITZ",
        2,
        "Fully Grown",
        "The highest sea that the wind can raise (Pierson-Moskowitz)",
    ),
    Choice("PHILLIPS", 3, "Classic", "The fully grown sea of computer graphics (Phillips)"),
)


@tagged("OceanSettings")
@dataclass(frozen=True)
class OceanSettings:
    """The artist's settings for the wind sea, the swell and the whitecaps."""

    enabled: bool = setting(
        False, SettingInfo("Ocean", "Cover the water with wind waves and swell")
    )
    wind_speed: float = setting(
        7.0, SettingInfo("Wind Speed", "Mean wind 10 m above the sea", "m/s", 0, 80, 35)
    )
    wind_direction: float = setting(
        0.0,
        SettingInfo(
            "Wind Direction", "Where the wind blows to, counter-clockwise from world +X", "rad"
        ),
    )
    choppiness: float = setting(
        1.0,
        SettingInfo(
            "Choppiness",
            "How far the water is drawn toward each crest; 1 is real, 0 gives round crests",
            "factor",
            0,
            4,
            2.5,
        ),
    )
    spectrum: str = setting(
        "TMA",
        SettingInfo(
            "Sea Type", "The spectrum: how the height is shared among wavelengths", choices=SPECTRA
        ),
    )
    fetch: float = setting(
        50.0,
        SettingInfo(
            "Upwind (km)",
            "The fetch: kilometres of open water upwind. Less gives low, short, steep waves",
            "",
            0.01,
            10_000,
            500,
        ),
    )
    use_height: bool = setting(
        False,
        SettingInfo("Set Height", "Type the wind sea's height instead of leaving it to the wind"),
    )
    height: float = setting(
        1.0,
        SettingInfo(
            "Significant Height",
            "Mean height, trough to crest, of the highest third of the wind's waves. "
            "Their length follows, so that they stay as steep as the wind makes them",
            "m",
            0,
            40,
            15,
        ),
    )
    alignment: float = setting(
        1.0,
        SettingInfo(
            "Alignment",
            "How closely waves follow the wind; 1 is real, 0 sends them every way, "
            "more gives long crests",
            "factor",
            0,
            4,
        ),
    )
    smallest_wave: float = setting(
        0.02,
        SettingInfo(
            "Smallest Wave",
            "Wind waves shorter than this fade out. Raise it for a smooth, oily surface",
            "m",
            0.005,
            100,
            10,
        ),
    )
    swell_height: float = setting(
        0.0,
        SettingInfo(
            "Swell Height", "Significant height of long waves from distant weather", "m", 0, 30, 6
        ),
    )
    swell_period: float = setting(
        10.0,
        SettingInfo(
            "Swell Period", "Time from one crest of the swell to the next", "s", 0.5, 30, 20
        ),
    )
    swell_direction: float = setting(
        0.5,
        SettingInfo(
            "Swell Direction", "Where the swell goes to, counter-clockwise from world +X", "rad"
        ),
    )
    whitecaps: float = setting(
        1.0,
        SettingInfo(
            "Whitecaps",
            "How many crests break; 1 is what is seen at sea in this wind, 0 gives none",
            "factor",
            0,
            100,
            5,
        ),
    )
    whitecap_lifetime: float = setting(
        6.0, SettingInfo("Lifetime", "Time in which a whitecap's foam fades away", "s", 0.1, 60, 20)
    )
    seed: int = setting(
        0, SettingInfo("Seed", "Picks another sea of the same kind", "", 0, 2**31 - 1, 1000)
    )
    loop: bool = setting(
        False,
        SettingInfo(
            "Loop", "Join the end of the baked range to its start, so the sea plays for ever"
        ),
    )


# The settings that may change within one bake.
KEYABLE = tuple(
    name
    for name, (default, _) in declared_settings(OceanSettings).items()
    if isinstance(default, float) and name != "whitecap_lifetime"
)


@tagged("Ocean")
@dataclass(frozen=True)
class Ocean:
    """The sea of one shot, which lasts `duration` seconds from `start`.

    If the sea loops, `duration` is its period. If any settings are animated, `keyed` holds pairs of
    a time (s) and the settings then, in order of time.
    """

    settings: OceanSettings
    start: float = 0.0
    duration: float = 10.0
    keyed: tuple[tuple[float, OceanSettings], ...] = ()

    @property
    def period(self) -> float | None:
        """The time (s) after which the sea repeats, or None if it does not loop."""
        return self.duration if self.settings.loop else None

    @property
    def distinct_settings(self) -> set[OceanSettings]:
        """The distinct settings at the keyed times, or the only ones if nothing is keyed."""
        return {self.settings_at(time) for time, _ in self.keyed} or {self.settings}

    @property
    def is_steady(self) -> bool:
        """Whether the settings are the same at all times."""
        return len(self.distinct_settings) == 1

    def wrap_time(self, time: float) -> float:
        """The time (s) in the loop's first turn that matches `time`; `time` itself with no loop."""
        return self.start + (time - self.start) % self.duration if self.settings.loop else time

    def settings_at(self, time: float) -> OceanSettings:
        """The settings at `time` (s), linear between keyed times and constant beyond them."""
        if not self.keyed:
            return self.settings
        after = bisect_right(self.keyed, time, key=lambda key: key[0])
        early, first = self.keyed[max(after - 1, 0)]
        late, second = self.keyed[min(after, len(self.keyed) - 1)]
        fraction = (time - early) / (late - early) if late > early else 0.0
        pairs = {name: (getattr(first, name), getattr(second, name)) for name in KEYABLE}
        return replace(self.settings, **{n: a + fraction * (b - a) for n, (a, b) in pairs.items()})
