"""Where a character's joints are now, and how it is fitted into a picture."""

import math
from typing import NamedTuple

import numpy as np

from viewer.arrays import Floats
from viewer.motion.motion import Motion
from viewer.rotation import quaternion as quat
from viewer.scene.body import Body, Clip
from viewer.scene.player import Player
from viewer.state.lab import Lab
from viewer.state.stage import Passing

_TRAIL_SECONDS = 2.0


class Looking(Passing, frozen=True):
    follows: bool = True
    shows_original: bool = False


def place(lab: Lab) -> tuple[Body, Clip, int]:
    """With the selected track's node."""
    assert lab.scene.body
    return lab.scene.body, *lab.scene.body.places[lab.scene.track.name]


def original(lab: Lab) -> Player:
    body, clip, _ = place(lab)
    return lab.derived(original, (clip,), lambda: Player(body.skeleton, clip, body.tracks))


def player(lab: Lab) -> Player:
    """It has the selected track as it was read, so that editing that does not make it anew. `placed` mends that."""
    (body, clip, _), scene = place(lab), lab.scene
    tracks = tuple(body.originals[one.name] if one is scene.track else one for one in scene.tracks)
    return (
        original(lab)
        if tracks == body.tracks
        else lab.derived(player, (clip, tracks), lambda: Player(body.skeleton, clip, tracks))
    )


def placed(lab: Lab, times: Floats, poses: Floats) -> tuple[Floats, Floats]:
    """Every node's place with the selected joint in these poses, and each of the player's tracks' turns."""
    playing, node = player(lab), place(lab)[2]
    turns = playing.turns(times)
    turns[..., playing.nodes == node, :] = poses[..., None, :]
    return playing.skeleton.placed(*playing.own(times, turns)), turns


class Framing(NamedTuple):
    centre: Floats
    radius: float
    floor: float
    """Its height above the centre."""
    follows: bool


def anchor(body: Body, clip: Clip, world: Floats) -> Floats:
    """What the camera follows: the middle of the joints, dropped to height zero."""
    middle: Floats = world[..., list(clip.turned), :3, 3].mean(axis=-2)
    return np.where(body.upright[2], 0.0, middle)


def _framing(body: Body, clip: Clip, playing: Player, follows: bool) -> Framing:
    skeleton, worlds = body.skeleton, playing.placed(np.linspace(clip.start, clip.end, 24))
    nodes = list(clip.turned)
    tips = np.array([[*skeleton.tip(node), 1] for node in nodes])
    clouds = []
    for world in worlds:
        skin = [part.positions for part in body.skin.posed(world, 400)]
        points = np.vstack(skin or [world[nodes, :3, 3], np.einsum("nij,nj->ni", world[nodes, :3], tips)])
        clouds.append(points - anchor(body, clip, world) * follows)
    cloud, up = np.vstack(clouds), body.upright[2]
    centre = (cloud.min(axis=0) + cloud.max(axis=0)) / 2
    radius = float(quat.norm(cloud - centre).max())
    return Framing(centre, radius if radius > 1e-12 else 1.0, float((cloud @ up).min() - centre @ up), follows)


def framing(lab: Lab) -> Framing:
    """For the whole clip, so that the camera does not breathe."""
    body, clip, _ = place(lab)
    follows = lab.stage.of(Looking).follows and body.skeleton.is_bone.sum() > 1
    return lab.derived(framing, (clip, follows), lambda: _framing(body, clip, original(lab), bool(follows)))


def tip(lab: Lab) -> Floats:
    """Of the selected joint's bone, in its own axes. A node that is no bone has one out in front."""
    body, _, node = place(lab)
    if (own := body.skeleton.tip(node)).any():
        return own
    size = float(np.abs(body.skeleton.at_rest[node, :3, :3]).max()) or 1.0
    return np.asarray(0.5 * framing(lab).radius / size * body.upright[0])


def trail(lab: Lab, motion: Motion, name: str) -> tuple[Floats, Floats]:
    """Times round the playhead, and where the tip is in the world at those."""
    (start, end), node = lab.scene.span, place(lab)[2]
    stretch = math.floor(lab.playback.time / _TRAIL_SECONDS) if end - start > 3 * _TRAIL_SECONDS else None

    def work() -> tuple[Floats, Floats]:
        ends = (start, end) if stretch is None else np.clip((stretch + np.array([-1, 2])) * _TRAIL_SECONDS, start, end)
        times = np.linspace(ends[0], ends[1], 60 if motion.is_draft else 180)
        return times, placed(lab, times, motion.curve(times))[0][:, node, :3] @ np.append(tip(lab), 1)

    return lab.derived((trail, name), (player(lab), node, motion, stretch), work)
