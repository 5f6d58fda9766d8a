"""The model with its axes, the axis and angle of its rotation, its trail and its ghosts."""

from viewer.arrays import Floats
from viewer.notation import number_text
from viewer.render.picture import ORIGIN, Grip, Handle, Picture
from viewer.render.views import scenery, trail
from viewer.rotation import matrix
from viewer.state.edits import posing
from viewer.state.lab import Lab

AXIS_LENGTH = 1.5
_MOST_GHOSTS = 12
_GHOST_SIZE = 0.99 * trail.REACH
"""Just inside the model, so that a ghost in the same pose does not flicker through it."""


def ball_handle(radius: float) -> Handle:
    return Handle(Grip.BALL, ORIGIN[None], radius, "Drag to turn the model like a ball  [X, Y, Z]", posing.turn_model)


def axis_handle(tip: Floats, radius: float) -> Handle:
    return Handle(Grip.ON_SPHERE, tip[None], radius, "Drag to aim the rotation's axis  [Alt+arrows]", posing.aim_axis)


def rotation_axis(picture: Picture, lab: Lab) -> None:
    axis, angle, colour = lab.pose.unit_axis, lab.pose.angle, picture.palette.violet
    picture.dashed_line(-1.15 * axis, ORIGIN, colour, 1.4, 0.8)
    picture.arrow(ORIGIN, AXIS_LENGTH * axis, colour, width=2.6, size=0.13)
    scenery.turn_arc(picture, axis, angle, 1.14, 0.24, colour)
    picture.label((AXIS_LENGTH + 0.12) * axis, f"u, θ = {number_text.angle(angle, lab.preferences.radians, 0)}", colour)
    picture.handles.append(axis_handle((AXIS_LENGTH - 0.06) * axis, 0.13))


def view(lab: Lab) -> Picture:
    if lab.scene.clip:
        from viewer.render.views import body

        return body.view(lab)
    picture = scenery.blank(lab, "Model")
    palette, options, now = picture.palette, lab.view, lab.playback.time
    attitude = matrix.from_quaternion(lab.pose.quaternion)
    picture.lock_distance = lab.lock_distance
    scenery.floor(picture, lab.scene.convention)
    picture.model(lab.model, attitude, trail.REACH)
    picture.handles.append(ball_handle(0.85))
    if options.axes:
        scenery.world_axes(picture)
        scenery.body_axes(picture, attitude, 1.34)
    if options.rotation_axis:
        rotation_axis(picture, lab)
    if options.trail and len(lab.scene.keys):
        trail.draw(picture, lab.motion, now, palette.trail, options.ticks)
    if options.ghosts:
        poses = lab.scene.keys.quaternions
        for ghost in matrix.from_quaternion(poses[:: max(-(-len(poses) // _MOST_GHOSTS), 1)]):
            picture.model(lab.model, ghost, _GHOST_SIZE, palette.dim, 0.2)
    if other := lab.compared:
        picture.model(lab.model, matrix.from_quaternion(other.curve(now)), _GHOST_SIZE, palette.ghost, 0.45)
        if options.trail:
            trail.draw(picture, other, now, palette.ghost, options.ticks, dashed=True)
    return picture
