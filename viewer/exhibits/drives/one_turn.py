"""Any pose as one turn about one axis, played from rest."""

import math

import numpy as np

from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.exhibit import Exhibit
from viewer.exhibits.lock import rings
from viewer.notation import markup
from viewer.notation.markup import inked
from viewer.render.picture import ORIGIN, Picture
from viewer.render.views import model, scenery, trail
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.state.lab import Lab


def view(lab: Lab) -> Picture:
    picture, pose = scenery.blank(lab, "", 1.5), lab.pose
    palette, axis, angle = picture.palette, pose.unit_axis, pose.angle * lab.stage.progress
    scenery.floor(picture, lab.scene.convention)
    scenery.world_axes(picture)
    shown = quat.from_axis_angle(axis, angle)
    picture.model(lab.model, matrix.from_quaternion(shown), trail.REACH)
    rings.draw_target(picture, lab, trail.REACH, shown)
    picture.dashed_line(-1.15 * axis, ORIGIN, palette.violet)
    picture.arrow(ORIGIN, 1.5 * axis, palette.violet, "axis", 3.0, 0.14)
    scenery.turn_arc(picture, axis, angle, 1.15, 0.26, palette.violet)
    picture.handles.append(model.axis_handle(1.44 * axis, 0.13))
    swept = quat.from_axis_angle(axis, np.linspace(0, math.fmod(angle, 2 * math.pi), 60))
    picture.line(quat.rotate(swept, trail.REACH * picture.upright[0]), palette.violet, 3.0)
    picture.formulas.append(
        f"axis = {markup.vector(axis, 2)},   angle = {inked('violet', drawing.degrees(lab, angle))}"
    )
    return picture


EXHIBITS = [Exhibit("one-turn", None, views={"one turn": view}, is_animated=True)]
