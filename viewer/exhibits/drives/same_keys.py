"""Both drives through the same keys, and a verdict on each that is worked out from what they do."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.drives import sides
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import Button, Common, Control, Formula, Heading, Note, Text
from viewer.exhibits.kit.exhibit import Exhibit, Measure, Topic
from viewer.motion import contrast, routes
from viewer.motion.methods import AUTHORED
from viewer.notation import markup
from viewer.render.picture import Gauge, Picture
from viewer.render.views import model, rig, scenery, trail
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.gimbal import Margin
from viewer.scene.scene import Drive
from viewer.state.edits import keying
from viewer.state.files import opening
from viewer.state.lab import Lab

_NOTICEABLE = math.radians(5)
_WING_TIP = np.array([-0.36, 0.82, 0.0])
"""The aircraft's, along forward, left and up."""
_ABOUT = {
    opening.SWERVE: "Both aircraft start nose up and end nose level, a plain quarter turn away. The quaternion makes "
    "that one "
    "turn. The rings start in gimbal lock, where no ring can make it, so they must go round another way.",
    opening.TUMBLE: "These two poses are close together, but their angles are far apart. The rings dutifully run from "
    "one "
    "set of numbers to the other. The quaternion knows only the poses.",
}


@dataclass(frozen=True)
class Findings:
    travels: tuple[contrast.Travel, contrast.Travel]
    nose_stray: float
    gap: float

    @property
    def excess(self) -> float:
        return self.travels[0].total - self.travels[1].total

    @property
    def tumbles(self) -> bool:
        """Whether it goes wrong by spinning, which the nose's trail alone would not show."""
        return self.gap > math.pi / 2 and self.excess > math.pi / 2 and self.gap > 3 * self.nose_stray


def findings(lab: Lab) -> Findings:
    (left, right), nose = lab.sides, lab.scene.convention.upright[0]

    def work() -> Findings:
        gap = lab.largest_gap
        return Findings(
            (contrast.Travel(left), contrast.Travel(right)),
            contrast.stray(left, right, nose),
            gap.distance if gap else 0.0,
        )

    return lab.derived(Findings, (left, right, lab.scene.convention), work)


def _right_pose(lab: Lab) -> Floats:
    return lab.sides[1].curve(lab.playback.time) if lab.held is None else lab.held.quaternion


def _drops_turns(lab: Lab) -> bool:
    """Whether whole turns were typed. A jump of less, across ±180°, is more likely the angles' own doing."""
    angles = (routes.key_angles(lab.scene.keys[i : i + 2], lab.scene.order) for i in lab.dropped_turns.tolist())
    return any(np.ptp(ends, axis=0).max() >= 2 * math.pi - 1e-9 for ends in angles)


def _euler_verdict(lab: Lab, found: Findings) -> tuple[str, str, bool]:
    """A headline, its reason, and whether this side went wrong."""
    say = partial(drawing.degrees, lab)
    own, other = (say(travel.total) for travel in found.travels)
    if _drops_turns(lab):
        return (
            "It follows the typed turns",
            f"Its angles were keyed more than half a turn apart, so it turns {own}.",
            False,
        )
    if found.tumbles:
        return (
            "It tumbles",
            f"It spins through {own} where {other} would do. See the wing tip's trail go the long way round.",
            True,
        )
    if found.nose_stray > _NOTICEABLE and found.excess > 0:
        return (
            "It swerves",
            f"The nose strays {say(found.nose_stray)} from the quaternion's dashed path, and it turns {own} in place "
            f"of {other}.",
            True,
        )
    if found.gap > _NOTICEABLE:
        return (
            "It takes another way",
            f"It gets up to {say(found.gap)} from the quaternion's pose, and turns {own} against {other}.",
            False,
        )
    return (
        "It keeps to the quaternion's path",
        f"On these keys the two are never more than {say(found.gap + math.radians(0.5))} apart.",
        False,
    )


def _quaternion_verdict(lab: Lab, found: Findings) -> tuple[str, str, bool]:
    keys, method, total = lab.scene.keys, lab.sides[1].method, drawing.degrees(lab, found.travels[1].total)
    if _drops_turns(lab):
        return (
            "It drops the typed turns",
            f"A quaternion holds a pose, not turns, so it takes the short way: {total}.",
            True,
        )
    if keys.turns.any() or keys.follows.any():
        return "It takes the route that was set", f"It turns {total} in all.", False
    if method.continuity == 0 and method is not AUTHORED:
        how = (
            f"One turn of {total} about one fixed axis"
            if len(keys) == 2
            else f"One turn from each key to the next, {total} in all"
        )
        return "It takes the shortest way", f"{how}. No way through these poses is shorter.", False
    return f"It turns {total} in all", "Its way depends on the poses alone, whatever their angles and order.", False


def _paths(picture: Picture, lab: Lab, is_euler: bool, found: Findings) -> None:
    (left, right), palette, now = lab.sides, picture.palette, lab.playback.time
    motion, nose = left if is_euler else right, rig.LARGE * picture.upright[0]
    if is_euler:
        trail.draw(picture, right, now, sides.colour(palette, False), False, dashed=True, tip=nose, width=1.6)
    trail.draw(picture, motion, now, sides.colour(palette, is_euler), lab.view.ticks, tip=nose, width=4.5)
    ends = motion.keys.quaternions[[0, -1]]
    if found.tumbles:
        nose = rig.LARGE * _WING_TIP @ picture.upright
        trail.draw(picture, motion, now, sides.colour(palette, is_euler), False, tip=nose, width=4.5)
    if trail.shows_whole(motion) and quat.distance(*ends) > _NOTICEABLE:
        for point, name in zip(quat.rotate(ends, nose), ("start", "end"), strict=True):
            picture.label(point, name, palette.text, "wing tip" * found.tumbles)


def _side(lab: Lab, is_euler: bool) -> Picture:
    motion, found = lab.sides[not is_euler], findings(lab)
    how = "each ring's angle runs from key to key" if is_euler else "the whole pose turns from key to key"
    picture = sides.blank(lab, is_euler, f"{motion.method.title}: {how}")
    palette, colour = picture.palette, sides.colour(picture.palette, is_euler)
    scenery.floor(picture, lab.scene.convention)
    if is_euler:
        rings = rig.rings_for(lab, picture, lab.pose.angles, Margin.at(lab.lock_distance))
        rig.mechanism(picture, [replace(ring, label="", is_faint=True) for ring in rings], lab.model, slim=True)
        picture.lock_distance, picture.between = (
            lab.lock_distance,
            sides.apart(lab, lab.pose.quaternion, _right_pose(lab)),
        )
    else:
        picture.model(lab.model, matrix.from_quaternion(_right_pose(lab)), rig.LARGE)
        picture.handles.append(model.ball_handle(0.75))
    if len(motion.keys) < 2:
        picture.caption.append(("Key two poses, and each side will find its own way between them.", palette.dim))
        return picture
    if lab.view.ghosts:
        last = matrix.from_quaternion(motion.keys.quaternions[-1])
        picture.model(lab.model, last, 0.99 * rig.LARGE, palette.violet, 0.35)
    if lab.view.trail:
        with picture.seen_through():
            _paths(picture, lab, is_euler, found)
    travel, longest = found.travels[not is_euler], max(*(one.total for one in found.travels), 1e-9)
    gone = travel.by(lab.playback.time)
    text = f"Turned {drawing.degrees(lab, gone)} of {drawing.degrees(lab, travel.total)}"
    picture.gauge = Gauge(text, gone / longest, travel.total / longest, colour)
    headline, reason, is_wrong = (_euler_verdict if is_euler else _quaternion_verdict)(lab, found)
    picture.verdict = (
        "Wrong: " + headline[0].lower() + headline[1:] if is_wrong else headline,
        palette.ghost if is_wrong else palette.text,
    )
    picture.caption.append((reason, palette.text))
    return picture


def _filter(lab: Lab) -> list[Control]:
    if lab.history.past and lab.history.past[-1][0] == "Euler filter":
        return [
            Button("filter", "Undo the Euler filter", "Put the keys' angles back  [Ctrl+Z]", _undo, is_stressed=False)
        ]
    tip = "Give each key the angles nearest to those of the key before. No pose changes"
    return [Button("filter", "Try the Euler filter", tip, keying.euler_filter, is_stressed=False)]


def _undo(lab: Lab) -> None:
    playback = lab.playback
    lab.undo()
    lab.playback, lab.message = playback, None


def _panel(lab: Lab) -> list[Control]:
    about = _ABOUT.get(
        lab.document.title,
        "Both sides play this scene's keys, and differ only in how they get from one to the next. A key is a pose "
        "that is set for a moment of the timeline.",
    )
    if lab.document.title in _ABOUT and not _euler_verdict(lab, findings(lab))[2]:
        about = (
            "That has mended it. Other angles or another order can rescue one motion, even one that passes "
            "through lock. But every order locks somewhere, so some other motion will fail."
        )
    return [
        Heading("Why quaternions?"),
        *sides.examples(lab),
        Text(about),
        Heading("Can it be mended?"),
        Note(
            "Every pose has two sets of angles. An Euler filter picks the nearer set for each key. That mends a "
            "tumble, but never a swerve. You can also try another order below."
        ),
        *_filter(lab),
        Heading("Left: three angles"),
        Common.ORDER,
        Common.ANGLES,
        Heading("Right: one quaternion"),
        Formula(f"q = {markup.quaternion(_right_pose(lab), 2)}", 17),
        sides.BACK,
    ]


EXHIBITS = [
    Exhibit(
        "both",
        Topic("Pose", "Both", "Euler angles beside a quaternion", panel=_panel),
        views={"euler side": partial(_side, is_euler=True), "quaternion side": partial(_side, is_euler=False)},
        presented=("examples", "filter"),
        controls={"examples": sides.examples, "filter": _filter},
        measures={"extra_travel": Measure.angle(lambda lab: findings(lab).excess)},
        applies=lambda lab: lab.drive is Drive.BOTH,
    )
]
