"""What the checks find: its place in the panel, and the operators that report and ignore it."""

# Blender declares properties as annotations, which are no types.
# mypy: disable-error-code="valid-type"

import json
from collections.abc import Sequence
from typing import Any

from bpy.props import StringProperty

from ..checks.finding import Finding, gist
from ..jobs.findings import check_scene, ignored_gists
from ..scene.staleness import tag_for_update
from ..scene.waters import WaterObject
from .common.base import WaterOperator
from .common.widgets import draw_paragraph

_MAX_SHOWN = 2  # more would push every setting off the screen


class WAVES_OT_check(WaterOperator):
    """Report what a bake would get wrong or leave out, without baking"""

    bl_idname = "waves.check"
    bl_label = "Check Scene"
    bl_options = set()

    def act(self, context: Any, water: WaterObject) -> None:
        tag_for_update(water)
        findings = check_scene(water)
        for finding in findings:
            self.warn(finding.message)
        if not findings:
            self.report({"INFO"}, f'"{water.name}" is ready to bake')


class WAVES_OT_ignore_warning(WaterOperator):
    """Stop giving this warning for this water, as the scene is meant to be so"""

    bl_idname = "waves.ignore_warning"
    bl_label = "Ignore Warning"

    message: StringProperty(
        name="Warning",
        description="The warning; with none, all that were ignored come back",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        return str(cls.__doc__) if properties.message else "Give the ignored warnings again"

    def act(self, context: Any, water: WaterObject) -> None:
        gists = ignored_gists(water) | {gist(self.message)}
        water.waves.ignored = json.dumps(sorted(gists)) if self.message else ""


def draw_findings(
    layout: Any, context: Any, water: WaterObject, findings: Sequence[Finding]
) -> None:
    """Draw each finding in a box, with the button that cures it and one that ignores it."""
    for finding in findings[:_MAX_SHOWN]:
        box = layout.box().column()
        draw_paragraph(box, context, finding.message, "ERROR", line_height=0.8)
        row = box.row(align=True)
        if cure := finding.cure:
            button = row.operator(cure.operator, text=cure.label, translate=False)
            for name, value in cure.arguments.items():
                setattr(button, name, value)
        else:
            row.alignment = "RIGHT"
        row.operator("waves.ignore_warning", text="", icon="HIDE_ON").message = finding.message
    if len(findings) > _MAX_SHOWN:
        layout.label(text=f"And {len(findings) - _MAX_SHOWN} more, once these are settled")
    if count := len(ignored_gists(water)):
        layout.operator("waves.ignore_warning", text=f"Show {count} Ignored", icon="HIDE_OFF")


CLASSES = (WAVES_OT_check, WAVES_OT_ignore_warning)
