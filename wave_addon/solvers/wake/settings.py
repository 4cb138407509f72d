"""A boat as the wake sees it: a hull, a track and the artist's settings."""

from dataclasses import dataclass, replace

from ..bodies.hull import Hull
from ..bodies.track import Track
from ..core.settings import SettingInfo, setting
from ..core.similarity import froude_time
from ..core.tags import tagged

_MAX_LIFETIME, _SLIDER_LIFETIME = 3600, 120  # s
_BOW_LIFETIME, _TRAIL_LIFETIME = 5.5, 33.0  # times √(L / g): the defaults, for a hull of 8 m


@tagged("BoatSettings")
@dataclass(frozen=True)
class BoatSettings:
    """The artist's settings for the waves of one boat."""

    strength: float = setting(
        1.0,
        SettingInfo("Wake Height", "Height of the wake; 1 is the real height", "factor", 0, 100, 3),
    )
    sharpness: float = setting(
        1.0,
        SettingInfo(
            "Crest Sharpness",
            "How far the water is drawn toward each crest; 1 is real, 0 gives round crests",
            "factor",
            0,
            2,
        ),
    )
    use_fade: bool = setting(
        False, SettingInfo("Fade", "Let the wake die away sooner than a real one")
    )
    fade_time: float = setting(
        10.0,
        SettingInfo(
            "Half-Life", "Time in which a wave loses half of its height", "s", 0.1, 3600, 60
        ),
    )
    under_way: bool = setting(
        True,
        SettingInfo(
            "Already Under Way",
            "A boat that is moving where its animation begins has been moving so for a long time, "
            "and starts with its whole wake",
        ),
    )


@tagged("BoatFoam")
@dataclass(frozen=True)
class BoatFoam:
    """The artist's settings for the foam of one boat."""

    bow_foam: float = setting(
        1.0,
        SettingInfo("Bow Foam", "Foam that the bow throws aside; 0 gives none", "factor", 0, 10, 2),
    )
    bow_lifetime: float = setting(
        5.0,
        SettingInfo(
            "Bow Lifetime",
            "Time in which the bow's foam fades away",
            "s",
            0.1,
            _MAX_LIFETIME,
            _SLIDER_LIFETIME,
        ),
    )
    trail_foam: float = setting(
        1.0,
        SettingInfo("Trail Foam", "Foam in the churned trail; 0 gives none", "factor", 0, 10, 2),
    )
    trail_lifetime: float = setting(
        30.0,
        SettingInfo(
            "Trail Lifetime",
            "Time in which the trail fades away",
            "s",
            0.1,
            _MAX_LIFETIME,
            _SLIDER_LIFETIME,
        ),
    )
    use_auto_lifetimes: bool = setting(
        False,
        SettingInfo(
            "Lifetimes from Size",
            "Foam lasts as long as suits the hull's length, in place of the two lifetimes: "
            "a trail for 6 s behind a duck, 30 s behind a launch and 3 minutes behind a tanker",
        ),
    )

    def for_length(self, length: float) -> "BoatFoam":
        """These settings, with the lifetimes that a hull of this `length` (m) gets."""
        if not self.use_auto_lifetimes:
            return self
        unit = froude_time(length)
        return replace(
            self, bow_lifetime=_BOW_LIFETIME * unit, trail_lifetime=_TRAIL_LIFETIME * unit
        )


@tagged("Boat")
@dataclass(frozen=True, eq=False)
class Boat:
    """A hull, the track that it follows, and its settings."""

    name: str
    hull: Hull
    track: Track
    settings: BoatSettings = BoatSettings()
    foam: BoatFoam = BoatFoam()
