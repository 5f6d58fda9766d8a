"""The view of the model, with its axes, the axis and angle of its rotation, its trail and its ghosts."""

import math

from viewer.arrays import Floats
from viewer.notation import number_text
from viewer.render.picture import ORIGIN, DragMode, Handle, Picture
from viewer.render.views import scenery, trail
from viewer.rotation import matrix
from viewer.state.edits import posing
from viewer.state.lab import Lab

AXIS_LENGTH = 1.5
"""The length of the arrow that shows the rotation's axis."""
_MAX_KEY_GHOSTS = 12
_GHOST_SIZE = 0.99 * trail.NOSE_DISTANCE
"""Just inside the model, so that a ghost in the same pose does not flicker through it."""


def trackball_handle(radius: float) -> Handle:
    """Return a handle round the origin that rotates the model like a trackball when dragged."""
    return Handle(
        DragMode.TRACKBALL, ORIGIN[None], radius, "Drag to rotate the model freely  [X, Y, Z]", posing.turn_model
    )


def axis_handle(tip: Floats, radius: float) -> Handle:
    """Return a handle at the point `tip` that changes the direction of the rotation's axis when dragged."""
    return Handle(
        DragMode.ON_SPHERE, tip[None], radius, "Drag to aim the rotation's axis  [Alt+arrows]", posing.set_axis
    )


def _draw_axis_angle(picture: Picture, lab: Lab) -> None:
    """Draw the pose's rotation axis as an arrow that can be dragged, with an arc and a label for its angle."""
    axis, angle = lab.pose.unit_axis, lab.pose.angle
    colour = picture.palette.violet
    picture.add_dashed_line(-1.15 * axis, ORIGIN, colour, width=1.4, opacity=0.8)
    picture.add_arrow(ORIGIN, AXIS_LENGTH * axis, colour, width=2.6, size=0.13)
    scenery.draw_rotation_arc(picture, axis, angle, height=1.14, radius=0.24, colour=colour)
    picture.add_label(
        (AXIS_LENGTH + 0.12) * axis, f"u, θ = {number_text.angle(angle, lab.preferences.radians, 0)}", colour
    )
    picture.handles.append(axis_handle((AXIS_LENGTH - 0.06) * axis, radius=0.13))


def _draw_key_ghosts(picture: Picture, lab: Lab) -> None:
    """Draw a faint copy of the model at each key. Of more than 12 keys, at most 12 evenly spaced ones are drawn."""
    poses = lab.scene.keys.quaternions
    stride = max(math.ceil(len(poses) / _MAX_KEY_GHOSTS), 1)
    for attitude in matrix.from_quaternion(poses[::stride]):
        picture.add_model(lab.model, attitude, _GHOST_SIZE, ghost=picture.palette.dim, opacity=0.2)


def view(lab: Lab) -> Picture:
    """Return the picture of the model in the current pose, or of the whole character if the track is a joint of one."""
    if lab.scene.clip:
        from viewer.render.views import character_view

        return character_view.view(lab)
    picture = scenery.blank_picture(lab, "Model")
    palette = picture.palette
    options = lab.view
    now = lab.playback.time
    attitude = matrix.from_quaternion(lab.pose.quaternion)
    picture.lock_distance = lab.derived.lock_distance
    scenery.draw_floor(picture, lab.scene.convention)
    picture.add_model(lab.model, attitude, trail.NOSE_DISTANCE)
    picture.handles.append(trackball_handle(radius=0.85))
    if options.axes:
        scenery.draw_world_axes(picture)
        scenery.draw_body_axes(picture, attitude, length=1.34)
    if options.rotation_axis:
        _draw_axis_angle(picture, lab)
    if options.trail and len(lab.scene.keys):
        trail.draw(picture, lab.motion, now, palette.trail, options.ticks)
    if options.ghosts:
        _draw_key_ghosts(picture, lab)
    if compared := lab.derived.compared_motion:
        compared_attitude = matrix.from_quaternion(compared.curve(now))
        picture.add_model(lab.model, compared_attitude, _GHOST_SIZE, ghost=palette.ghost, opacity=0.45)
        if options.trail:
            trail.draw(picture, compared, now, palette.ghost, options.ticks, dashed=True)
    return picture
