"""Which of a table's rotations become tracks, when it gives one body's more than once."""

import re
from dataclasses import replace

import numpy as np

from viewer.arrays import Floats
from viewer.formats.contract import ReadOptions
from viewer.formats.table.plan import Plan, Reading
from viewer.motion.keys import Keys
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.forms import Kind
from viewer.scene.track import Track

_AGREE = np.radians(2)
_MOST_COMPARED = 2000


def _is_same_body(first: Reading, second: Reading) -> bool:
    return first.form.kind is not second.form.kind and (first.name == second.name or "" in (first.name, second.name))


def _apart(poses: Floats, rival: Keys) -> float:
    """At most rows. The rival's angles may be in radians without saying so."""
    readings = [rival.quaternions]
    if rival.orders[0] >= 0 and np.abs(rival.degrees).max() < 6.3:
        readings.append(euler.to_quaternion(rival.degrees, euler.ORDERS[rival.orders[0]]))
    return min(float(np.quantile(quat.distance(poses, other), 0.9)) for other in readings)


def _checked(track: Track, reading: Reading, rival: Track, titles: str, options: ReadOptions) -> Track:
    """One says whether the other was read rightly, and may show how it should have been."""
    _, own, theirs = np.intersect1d(track.keys.times + track.clock, rival.keys.times + rival.clock, return_indices=True)
    if not len(own):
        return track
    stride = len(own) // _MOST_COMPARED + 1
    poses, witness = track.keys.quaternions[own[::stride]], rival.keys[theirs[::stride]]
    apart = _apart(quat.conjugate(poses) if options.invert else poses, witness)
    if min(apart, _apart(poses, witness)) < _AGREE / 20:
        return track
    is_matrix = reading.form.kind is Kind.MATRIX
    other = quat.conjugate(track.keys.quaternions) if is_matrix else np.roll(track.keys.quaternions, 1, axis=1)
    if reading.is_assumed and _apart(other[own[::stride]], witness) < min(_AGREE, apart / 5):
        notice = (
            f"Read the {'matrix by columns' if is_matrix else 'quaternion as x y z w'}, since only then does "
            f"it agree with {titles}."
        )
        kept = tuple(said for said in track.notices if said not in reading.notices)
        return replace(track, keys=replace(track.keys, quaternions=other), notices=(notice, *kept))
    if min(apart, _apart(poses, witness)) < _AGREE:
        return track
    is_opposite = _apart(quat.conjugate(poses), witness) < _AGREE
    how = (
        "is its opposite (--invert reads that)"
        if is_opposite
        else f"differs from it by {np.degrees(apart):.0f}° (--columns reads that instead)"
    )
    return replace(
        track, notices=(*track.notices, f"Took the {reading.form.kind.value}. The rotation in {titles} {how}.")
    )


def _named(track: Track, name: str) -> Track:
    """A right hand answers to plain `hand` too."""
    plain = re.sub(r"[\W_]r(?=[\W_]|$)", "", name, flags=re.I)
    return replace(track, name=name, aliases=(plain,) * (plain != name))


def one_for_each_body(plan: Plan, tracks: dict[int, Track], options: ReadOptions) -> list[Track]:
    """The readings come best first, so a body's quaternion wins over its Euler angles."""
    readings, chosen, checked = plan.readings, dict[int, Track](), set[int]()
    for index, track in tracks.items():
        if any(set(readings[other].columns) & set(readings[index].columns) for other in chosen):
            continue
        winners = [other for other in chosen if _is_same_body(readings[other], readings[index])]
        if not winners:
            chosen[index] = track
        elif len(winners) == 1 and (winner := winners[0]) not in checked:
            checked.add(winner)
            chosen[winner] = _checked(
                chosen[winner], readings[winner], track, plan.titles(readings[index].columns), options
            )
    return [_named(track, readings[index].name or "rotation") for index, track in chosen.items()]
