"""Choosing a character's joints and clips, and mending them."""

import math
from dataclasses import replace

from viewer.errors import InputError
from viewer.formats import handing_back
from viewer.formats.readers import travel
from viewer.notices import counted, quoted
from viewer.progress import Progress
from viewer.scene import mending
from viewer.scene.body import Clip
from viewer.scene.mending import Cure
from viewer.scene.track import Track
from viewer.state.lab import NOTHING, Lab
from viewer.state.playing import transport
from viewer.state.work.jobs import Job


def select(lab: Lab, name: str, time: float | None = None) -> None:
    lab.select_track([track.name for track in lab.scene.tracks].index(name))
    if time is not None:
        transport.pause_at(lab, time)


def select_clip(lab: Lab, clip: Clip) -> None:
    """The same joint if the clip turns it, or else the one that moves most."""
    body = lab.scene.body
    assert body
    node = body.places[lab.scene.track.name][1]
    select(lab, clip.turned.get(node) or max(clip.turned.values(), key=lambda name: travel(body.originals[name])))
    transport.seek(lab, clip.start)
    lab.look(frame_rate=clip.rate)


def show_body(lab: Lab) -> None:
    lab.commit("model", replace(lab.scene, shows_body=True), lab.held)


def _details(lab: Lab, cure: Cure, before: tuple[Track, ...]) -> list[str]:
    was, now, said = before[lab.scene.selected], lab.scene.track, []
    old, new = (sum(len(track.keys) for track in tracks) for tracks in (before, lab.scene.tracks))
    if was.order != now.order:
        said.append(f"This joint's order was {was.order.title}, and is now {now.order.title}.")
    said += handing_back.about_orders(lab.scene) * cure.finds_order
    if new != old:
        said.append(f"The file's {counted(old, 'key')} are now {new:,}.")
    if cure.filters and not lab.euler_drive and len(lab.motion.near_lock):
        said.append(
            "The keys' angles no longer jump, as the Euler drive shows. With a quaternion the rings still whip round "
            "near lock, which only another order cures."
        )
    return said


def mend(lab: Lab, label: str, cure: Cure, every: bool) -> None:
    """The selected track or all of them, as one step that can be undone."""
    before, chosen, is_joint = lab.scene.tracks, lab.scene.track, lab.scene.body is not None

    def work(progress: Progress) -> tuple[tuple[Track, ...], float]:
        tracks, change = [], 0.0
        for done, track in enumerate(before):
            progress(done / len(before))
            new = cure.applied(track, is_joint) if every or track is chosen else track
            tracks.append(track if new == track else new)
            change = max(change, 0 if tracks[-1] is track else mending.largest_change(track, new))
        return tuple(tracks), change

    def finish(result: tuple[tuple[Track, ...], float]) -> None:
        tracks, change = result
        if lab.scene.tracks != before:
            raise InputError("The keys changed while they were being mended, so they are left as they are.")
        if not (changed := [new for old, new in zip(before, tracks, strict=True) if new is not old]):
            lab.say(f"The {label} finds nothing to change in {'any joint' if every else quoted(chosen.name)}.")
            return
        lab.commit(label, replace(lab.scene, tracks=tracks))
        lab.selection = NOTHING
        moved = (
            f"The largest change of pose is {math.degrees(change):.2f}°."
            if change > 1e-4
            else "Every pose is as it was."
        )
        lab.say(
            f"The {label} changed {counted(len(changed), 'track') if every else quoted(chosen.name)}. {moved}",
            *_details(lab, cure, before),
        )

    lab.start(Job("Mending", work, finish))
