"""The artist's settings for wave packets."""

from dataclasses import dataclass

from ..core.settings import SettingInfo, setting
from ..core.tags import tagged


@tagged("PacketSettings")
@dataclass(frozen=True)
class PacketSettings:
    """Settings that hold for the packets of all boats and splashes together."""

    packet_budget: int = setting(
        60_000,
        SettingInfo(
            "Wavelet Limit",
            "Wakes and splashes are made of wavelets. With more than this they die away sooner, "
            "the shortest first. Fewer bake faster",
            "",
            100,
            6_000_000,
            500_000,
        ),
    )
