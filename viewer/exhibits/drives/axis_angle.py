"""Any pose as a single turn about one axis, animated from the identity."""

import math

import numpy as np

from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.exhibit import Exhibit
from viewer.exhibits.lock import rings
from viewer.notation import markup
from viewer.notation.markup import in_colour
from viewer.render.picture import ORIGIN, Picture
from viewer.render.views import model, scenery, trail
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.state.lab import Lab


def _axis_angle_view(lab: Lab) -> Picture:
    """Return an animated picture of the model turning about the pose's axis, with the nose's path and any target."""
    picture = scenery.blank_picture(lab, "", radius=1.5)
    violet = picture.palette.violet
    axis = lab.pose.unit_axis
    angle = lab.pose.angle * lab.exhibit_state.progress
    current_pose = quat.from_axis_angle(axis, angle)
    scenery.draw_floor(picture, lab.scene.convention)
    scenery.draw_world_axes(picture)
    picture.add_model(lab.model, matrix.from_quaternion(current_pose), trail.NOSE_DISTANCE)
    rings.draw_target(picture, lab, trail.NOSE_DISTANCE, current_pose)

    picture.add_dashed_line(-1.15 * axis, ORIGIN, violet)
    picture.add_arrow(ORIGIN, 1.5 * axis, violet, "axis", width=3.0, size=0.14)
    scenery.draw_rotation_arc(picture, axis, angle, 1.15, 0.26, violet)
    picture.handles.append(model.axis_handle(1.44 * axis, 0.13))
    poses_so_far = quat.from_axis_angle(axis, np.linspace(0, math.fmod(angle, 2 * math.pi), 60))
    picture.add_line(quat.rotate(poses_so_far, trail.NOSE_DISTANCE * picture.upright[0]), violet, width=3.0)
    angle_text = in_colour("violet", drawing.format_angle(lab, angle))
    picture.formulas.append(f"axis = {markup.vector(axis, 2)},   angle = {angle_text}")
    return picture


EXHIBITS = [Exhibit("one-turn", topic=None, views={"one turn": _axis_angle_view}, is_animated=True)]
