"""A character's tab: its clips, its worst joints, the cures, and the tree of joints."""

import math
from typing import NamedTuple

from imgui_bundle import imgui

from viewer.motion.methods import METHODS
from viewer.notation import number_text
from viewer.notices import counted
from viewer.progress import Progress
from viewer.rotation import gimbal
from viewer.rotation.gimbal import Margin
from viewer.scene.body import Body, Clip
from viewer.scene.mending import Cure, Health
from viewer.scene.track import Track
from viewer.state.edits import joints
from viewer.state.lab import Lab
from viewer.state.playing import character
from viewer.state.playing.character import Looking
from viewer.state.work.background import Background
from viewer.ui.commands import dispatch
from viewer.ui.context import Ui
from viewer.ui.kit import fields, theme, widgets

_SCOPES = {
    False: ("This joint", "Mend only the joint that is shown"),
    True: ("The whole file", "Mend every track, in every animation"),
}
_ROW, _MOST_FLIPS = 17, 20


class _Finding(NamedTuple):
    track: str
    time: float
    text: str
    distance: float


class _Survey(NamedTuple):
    now: dict[str, Health]
    before: dict[str, Health]
    findings: list[_Finding]


def _pitch() -> float:
    return _ROW + imgui.get_style().item_spacing.y


def _findings(health: dict[str, Health]) -> list[_Finding]:
    """Joints that lock come first, then flips, and then the others by their margins."""
    near = [_Finding(name, one.closest.time, "", one.closest.distance) for name, one in health.items()]
    flips = [
        _Finding(name, time, "flips", gimbal.LOCKED) for name, one in health.items() for time in one.flips[:_MOST_FLIPS]
    ]
    return sorted(near + flips, key=lambda finding: finding.distance)


def _summary(health: dict[str, Health], radians: bool) -> str:
    least = min(one.closest.distance for one in health.values())
    return (
        f"{number_text.angle(least, radians)} from lock, "
        f"{counted(sum(len(one.flips) for one in health.values()), 'flip')}"
    )


class BodyTab:
    def __init__(self) -> None:
        self._survey: Background[_Survey] = Background()
        self._known: dict[int, tuple[Track, Health]] = {}
        self._body: Body | None = None
        self._every, self._degrees, self._shown = False, 0.5, ""

    def _work(self, body: Body, tracks: list[Track], progress: Progress) -> _Survey:
        known, originals = self._known, [body.originals[track.name] for track in tracks]
        for track in (*tracks, *originals):
            progress(0)
            known[id(track)] = known.get(id(track)) or (track, Health.of(track))
        self._known = {id(track): known[id(track)] for track in (*tracks, *originals)}
        now, before = ({track.name: known[id(track)][1] for track in part} for part in (tracks, originals))
        return _Survey(now, before, _findings(now))

    def _worst(self, ui: Ui, body: Body, survey: _Survey) -> None:
        lab = ui.lab
        if survey.findings[0].distance > gimbal.NEAR_LOCK:
            widgets.note(ui, "No joint flips or comes near lock in this clip.")
        imgui.begin_child("worst", (0, min(len(survey.findings), 5) * _pitch()))
        for row in widgets.visible_rows(len(survey.findings)):
            name, time, text, distance = survey.findings[row]
            margin = text or number_text.angle(distance, lab.preferences.radians)
            colour = ui.palette.ghost if text else ui.palette.margin(Margin.at(distance), ui.palette.dim)
            tip = (
                "Go to where its keys jump to other numbers for the same pose"
                if text
                else "Go to where it is nearest to gimbal lock, by this angle"
            )
            label, is_shown = body.skeleton.names[body.places[name][1]], name == lab.scene.track.name
            if widgets.row(
                ui,
                f"worst {row + 1}",
                label,
                is_shown,
                tip,
                f"{margin}, frame {round(time * lab.view.frame_rate)}",
                colour,
                _ROW,
            ):
                ui.do(joints.select, name, time)
        imgui.end_child()

    def _mend(self, ui: Ui, survey: _Survey | None) -> None:
        lab, half, every = ui.lab, (widgets.room() - theme.GAP) / 2, self._every
        if (picked := widgets.segmented(ui, "mend", _SCOPES, every, fill=True)) is not None:
            self._every = picked
        if widgets.button(
            ui,
            "mend order",
            "Best order",
            "Cures lock: the same poses, in the order that stays furthest from it",
            width=half,
        ):
            ui.do(joints.mend, "best order", Cure(finds_order=True), every)
        imgui.same_line()
        if widgets.button(
            ui, "mend flips", "Euler filter", "Cures flips: the same poses, with numbers that never jump", width=half
        ):
            ui.do(joints.mend, "Euler filter", Cure(filters=True), every)
        if widgets.button(ui, "mend reduce", "Reduce to", "Fewer keys, which stay within this angle", width=half - 58):
            ui.do(joints.mend, "reduction", Cure(tolerance=math.radians(self._degrees)), every)
        imgui.same_line(0, 2)
        typed = fields.number(ui, "mend degrees", f"{self._degrees:g}°", "How far the reduced motion may stray", 56)
        self._degrees = min(max(typed or self._degrees, 0.001), 90)
        imgui.same_line()
        if widgets.begin_picker(ui, "mend method", lab.method.title, "Play between the keys by another method", half):
            for name, method in METHODS.items():
                if widgets.row(ui, f"mend method: {name}", method.title, name == lab.scene.method, method.explanation):
                    ui.do(joints.mend, "method", Cure(method=name), every)
            imgui.end_popup()
        name = lab.scene.track.name
        if survey and name in survey.now:
            before, now = (
                _summary(part if every else {name: part[name]}, lab.preferences.radians)
                for part in (survey.before, survey.now)
            )
            widgets.note(ui, f"In the file: {before}")
            widgets.note(ui, f"Now: {now}", ui.palette.text)
        shown = lab.stage.of(Looking).shows_original
        if widgets.checkbox(ui, "Show the file's motion as a ghost", shown, "To compare before and after, on the body"):
            ui.do(Lab.arrange, Looking, shows_original=not shown)
        dispatch.button(ui, "export character", width=widgets.room(), on=True)

    def _tree(self, ui: Ui, body: Body, clip: Clip, survey: _Survey | None) -> None:
        lab, skeleton = ui.lab, body.skeleton
        rows = lab.derived(BodyTab, (clip,), lambda: [entry for entry in skeleton.outline if entry[0] in clip.turned])
        top, name = min(depth for _, depth in rows), lab.scene.track.name
        imgui.begin_child("joints", (0, max(imgui.get_content_region_avail().y, 5 * _pitch())))
        if name != self._shown:
            place = [clip.turned[node] for node, _ in rows].index(name) * _pitch()
            # A new list cannot scroll until it has been laid out once.
            self._shown = name if survey else ""
            if not 0 <= place - imgui.get_scroll_y() < imgui.get_window_height() - _ROW:
                imgui.set_scroll_y(max(place - 2 * _ROW, 0))
        for row in widgets.visible_rows(len(rows)):
            node, depth = rows[row]
            health = survey.now.get(clip.turned[node]) if survey else None
            margin = number_text.angle(health.closest.distance, lab.preferences.radians, 0) if health else ""
            colour = ui.palette.margin(Margin.at(health.closest.distance), ui.palette.dim) if health else None
            label, tip = (
                "  " * min(depth - top, 12) + skeleton.names[node],
                "Show this joint. The angle is its closest to lock in this clip",
            )
            if widgets.row(ui, f"joint {row + 1}", label, clip.turned[node] == name, tip, margin, colour, _ROW):
                ui.do(joints.select, clip.turned[node])
        imgui.end_child()

    def draw(self, ui: Ui) -> None:
        lab, (body, clip, _) = ui.lab, character.place(ui.lab)

        def work(progress: Progress, every: tuple[Track, ...] = lab.scene.tracks) -> _Survey:
            return self._work(body, [one for one in every if body.places.get(one.name, (None,))[0] is clip], progress)

        if body is not self._body:
            self._body, self._every, self._shown = body, False, ""
        self._survey.update((lab.scene.tracks, clip), work, may_start=not imgui.is_mouse_down(0))
        ui.busy |= not self._survey.is_current
        survey = (
            self._survey.value
            if self._survey.value
            and lab.scene.track.name in self._survey.value.now
            and self._survey.value.now.keys() <= body.places.keys()
            else None
        )
        clips = [
            (one, one.name, f"{one.end - one.start:.2f} s at {one.rate:.4g} frames a second")
            for one in body.clips
            if one.turned
        ]
        if picked := widgets.picker(ui, "clip", clips, clip, "The file's animations", widgets.room() - 82):
            ui.do(joints.select_clip, picked)
            ui.time_range = None
        imgui.same_line()
        follows = lab.stage.of(Looking).follows
        if widgets.button(ui, "follow", "Follow", "Keep the body in the middle as it travels", follows, widgets.room()):
            ui.do(Lab.arrange, Looking, follows=not follows)
        with widgets.font(size=theme.SMALL + 1):
            if widgets.section(
                ui, "Nearest to lock, and flips", "Over the whole clip, worst first. Click one to go there"
            ):
                if survey:
                    self._worst(ui, body, survey)
                else:
                    widgets.note(ui, "Checking every joint…")
            if widgets.section(ui, "Mend", "Each can be undone"):
                self._mend(ui, survey)
            if widgets.section(
                ui, "Joints", "Or click a joint on the body. Amber ones are near lock now, and red ones locked"
            ):
                self._tree(ui, body, clip, survey)
