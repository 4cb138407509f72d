"""Make Blender properties from the settings dataclasses, and read them back into those."""

from collections.abc import Callable, Container, Mapping
from typing import Any, TypeVar

from bpy import props

from ...solvers.core.settings import SettingInfo, declared_settings
from .compat import PATH_OPTIONS

Settings = TypeVar("Settings")
Group = TypeVar("Group", bound=type)

# The arguments of a property that a library override may change, and of each group that holds it.
OVERRIDABLE: dict[str, Any] = {"override": {"LIBRARY_OVERRIDABLE"}}

# The subtype of a float property, by its setting's unit.
_SUBTYPES = {"s": "TIME_ABSOLUTE", "rad": "ANGLE", "factor": "FACTOR"}
# Blender would multiply these by the scene's unit scale, so the label carries the unit instead.
_UNITS_IN_LABEL = ("m", "m/s")


def with_settings(
    *dataclasses: type,
    keyable: Container[str] = (),
    update: Callable[[Any, Any], None] | None = None,
    overridable: bool = False,
    special: Mapping[str, dict[str, Any]] | None = None,
) -> Callable[[Group], Group]:
    """A class decorator that gives a property group one property for each declared setting.

    Only the settings named in `keyable` can be animated. `update` is called when any one changes.
    A library override cannot be baked, so only settings that need no bake should be `overridable`.
    `special` has more arguments for some of the properties, by name.
    """

    def decorate(group: Group) -> Group:
        for settings in dataclasses:
            for name, (default, info) in declared_settings(settings).items():
                extras = ({"update": update} if update else {}) | (
                    OVERRIDABLE if overridable else {}
                )
                extras |= (special or {}).get(name, {})
                group.__annotations__[name] = _make_property(default, info, name in keyable, extras)
        return group

    return decorate


def read_settings(settings: type[Settings], group: Any) -> Settings:
    """Read a property group's present values into the dataclass `settings`."""
    return settings(**{name: getattr(group, name) for name in declared_settings(settings)})


def _make_property(
    default: Any, info: SettingInfo, is_keyable: bool, extras: dict[str, Any]
) -> Any:
    label = f"{info.label} ({info.unit})" if info.unit in _UNITS_IN_LABEL else info.label
    # No option means no keyframes: a bake reads each setting once.
    common: dict[str, Any] = dict(
        name=label, description=info.description, default=default, options=set()
    )
    common |= {"options": {"ANIMATABLE"}} if is_keyable else {}
    common |= extras
    if info.choices:
        items = [(each.name, each.label, each.description, each.number) for each in info.choices]
        return props.EnumProperty(items=items, **common)
    if info.unit == "folder":
        common["options"] = PATH_OPTIONS
        return props.StringProperty(subtype="DIR_PATH", **common)
    if isinstance(default, str):
        return props.StringProperty(**common)
    if isinstance(default, bool):
        return props.BoolProperty(**common)
    limits = {"min": info.minimum, "max": info.maximum, "soft_max": info.slider_maximum}
    common |= {key: type(default)(limit) for key, limit in limits.items() if limit is not None}
    if isinstance(default, int):
        return props.IntProperty(**common)
    common["subtype"] = _SUBTYPES.get(info.unit, "NONE")
    return props.FloatProperty(**common)
