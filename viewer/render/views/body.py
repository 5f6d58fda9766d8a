"""A whole character, with its joints marked, and the selected one's axles and trail."""

from dataclasses import replace

import numpy as np

from viewer.arrays import Floats
from viewer.render import camera
from viewer.render.picture import ORIGIN, Grip, Handle, Picture, Solid, arc, segments, vertices
from viewer.render.views import scenery
from viewer.rotation import gimbal, matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.gimbal import Margin
from viewer.scene.body import Skin
from viewer.scene.mesh import Colour
from viewer.scene.models import bones
from viewer.state.edits import joints
from viewer.state.lab import Lab
from viewer.state.playing import character
from viewer.state.playing.character import Looking

_SIZE = 1.42
_SQUARE, _FLOOR_REACH = 0.4, 1.7
_AXLE = 0.36


def _floor(picture: Picture, middle: Floats, height: float) -> None:
    """Its squares are fixed in the world, so that a body that is followed is still seen to travel."""
    forward, left, up = picture.upright
    for along, across in ((forward, left), (left, forward)):
        places = np.arange(-4, 6) * _SQUARE - (middle @ across) % _SQUARE
        half = np.sqrt(np.maximum(_FLOOR_REACH**2 - places**2, 0))
        points = places[:, None, None] * across + (half[:, None] * [-1, 0, 0, 1])[..., None] * along + height * up
        opacity = np.outer(np.maximum(1 - (places / _FLOOR_REACH) ** 2, 0), [0, 1, 1, 0])
        picture.lines.append(vertices(points.reshape(-1, 3), picture.palette.line, opacity.ravel(), 1.2))


def _skin(picture: Picture, skin: Skin, world: Floats, ghost: Colour | None = None, behind: Floats = ORIGIN) -> None:
    tint, rows = (*ghost, 0.85) if ghost else (0.1, 0.13, 0.2, picture.palette.shade), skin.bones(world)[:, :3]
    picture.solids += [Solid(part, np.eye(3), behind, tint, 0.6 if ghost else 1.0, rows) for part in skin.parts]


def _joints(picture: Picture, lab: Lab, world: Floats, turns: Floats) -> None:
    """Each is marked by its size as well as its colour."""
    playing, palette, (body, _, node) = character.player(lab), picture.palette, character.place(lab)
    distances, points = playing.lock_distances(turns), world[playing.nodes, :3, 3]
    distances[playing.nodes == node] = lab.lock_distance
    grades = (distances <= gimbal.NEAR_LOCK).astype(np.intp) + (distances <= gimbal.LOCKED)
    rows = vertices(points, palette.dim, 1.0)
    rows[:, 3:6], rows[:, 7] = np.array([palette.text, palette.amber, palette.red])[grades], 6.5 + 4 * grades
    picture.lines.append(rows.repeat(2, axis=0))
    tips = lab.derived(
        _joints, (playing,), lambda: tuple(f"{body.skeleton.names[n]}: click to show this joint" for n in playing.nodes)
    )
    picture.handles.append(
        Handle(Grip.PICK, points, 0.07, "", lambda lab, row: joints.select(lab, playing.tracks[row].name), tips=tips)
    )


def _axles(picture: Picture, lab: Lab, world: Floats) -> None:
    """As the rig has them, carried into the joint's parent."""
    (body, _, node), order, palette = character.place(lab), lab.scene.order, picture.palette
    parent, centre, frames = body.skeleton.parents[node], world[node, :3, 3], lab.scene.track.frames
    frame = (world[parent, :3, :3] if parent >= 0 else np.eye(3)) @ matrix.from_quaternion(
        np.array(frames[0]) if frames else quat.IDENTITY
    )
    axles, margin = (
        quat.safe_unit((frame @ gimbal.axles(lab.pose.angles, order)).T + 1e-300),
        Margin.at(lab.lock_distance),
    )
    for n, (axle, colour) in enumerate(zip(axles, palette.angles(order), strict=True)):
        length = _AXLE * (1 - 0.16 * order.rings[n])
        picture.line(centre + np.outer([-length, length], axle), colour, 3.0)
        picture.dots(centre + length * axle, colour, 8)
    right, up, _ = camera.basis(lab.view) @ picture.upright
    colour = palette.margin(margin, palette.text)
    picture.line(centre + 0.075 * arc(right, up, 0, 2 * np.pi, 21), colour, 2.0)


def view(lab: Lab) -> Picture:
    (body, clip, node), fit, now = character.place(lab), character.framing(lab), np.array(lab.playback.time)
    picture = replace(
        scenery.blank(lab, body.skeleton.names[node].split(":")[-1][-30:], 1.5, 0.0),
        upright=body.upright,
        reach=1.6,
        lock_distance=lab.lock_distance,
    )
    world, turns = character.placed(lab, now, lab.pose.quaternion)
    scale, palette, fitted = _SIZE / fit.radius, picture.palette, np.eye(4)
    middle = scale * (fit.centre + (character.anchor(body, clip, world) if fit.follows else 0))
    fitted[:3] = np.column_stack([scale * np.eye(3), -middle])
    skin = (
        body.skin
        if body.skin.parts
        else lab.derived(bones, (body, clip), lambda: bones.skin_for(body.skeleton, fit.radius))
    )
    _floor(picture, middle, scale * fit.floor)
    _skin(picture, skin, world := fitted @ world)

    # A ghost stands a hair behind the body, so that it shows only where the two differ.
    behind, other = -0.01 * camera.basis(lab.view)[2] @ body.upright, lab.compared
    links = lab.derived(bones.links, (body,), lambda: np.array(bones.links(body.skeleton), dtype=np.intp).ravel())
    if other:
        _skin(picture, skin, fitted @ character.placed(lab, now, other.curve(now))[0], palette.ghost, behind)
    if lab.stage.of(Looking).shows_original:
        before = fitted @ character.original(lab).placed(now)
        _skin(picture, skin, before, palette.violet, behind)
        differs = (quat.norm(before[links, :3, 3] - world[links, :3, 3]) > 0.01).reshape(-1, 2).any(axis=1)
        with picture.seen_through():
            picture.lines.append(vertices(before[links[differs.repeat(2)], :3, 3], palette.violet, 1.0, 4.0))
        picture.caption.append(("Violet ghost: the file as it was read, where the pose differs.", palette.violet))
    with picture.seen_through():
        if skin is body.skin:
            picture.lines.append(vertices(world[links, :3, 3], palette.text, 0.55, 1.3))
        for motion, name, colour in ((lab.motion, "own", palette.trail), (other, "other", palette.ghost)):
            if motion and lab.view.trail:
                times, path = character.trail(lab, motion, name)
                fade = np.clip(1 - np.abs(times - now) / 2, 0, 1) * np.where(times <= now, 1, 0.45)
                picture.lines.append(segments(vertices(scale * path - middle, colour, fade, 2.0)))
        _joints(picture, lab, world, turns)
        if lab.view.axes:
            _axles(picture, lab, world)
    return picture
