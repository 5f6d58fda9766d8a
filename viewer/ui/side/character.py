"""The side panel's tab for a character: its clips, its worst joints, the repairs, and the tree of joints."""

import math
from functools import partial
from typing import NamedTuple

from imgui_bundle import imgui

from viewer.motion.methods import METHODS
from viewer.notation import number_text
from viewer.notices import counted
from viewer.progress import Progress
from viewer.rotation import gimbal
from viewer.rotation.gimbal import LockMargin
from viewer.scene.character import Character, Clip
from viewer.scene.repair import RepairOptions, TrackDiagnosis
from viewer.scene.track import Track
from viewer.state.edits import joints, repairs
from viewer.state.lab import Lab
from viewer.state.playing.character_pose import CharacterViewSettings, selected_joint
from viewer.state.work.background import BackgroundMemo
from viewer.ui.commands import dispatch
from viewer.ui.context import Ui
from viewer.ui.dialogs.export_motion import REDUCE_DEGREES_RANGE
from viewer.ui.kit import fields, theme, widgets

_SCOPE_CHOICES = {
    False: ("This joint", "Repair only the selected joint"),
    True: ("The whole file", "Repair every track, in every animation"),
}
"""A label and a tooltip, by whether a repair applies to every track."""
_MAX_FLIPS_PER_JOINT = 20
_DEFAULT_TOLERANCE_DEGREES = 0.5
_ROW_HEIGHT = 17
_MAX_VISIBLE_FINDINGS = 5
_MIN_VISIBLE_JOINTS = 5
_MAX_INDENT_LEVELS = 12
_TOLERANCE_FIELD_WIDTH = 56
_FOLLOW_BUTTON_SPACE = 82


class _Finding(NamedTuple):
    """A time at which a joint flips, or at which it is closest to gimbal lock."""

    track_name: str
    time: float
    lock_distance: float
    """In radians. A flip has the distance at which lock begins, which gives it its place in the sorted list."""
    is_flip: bool


class _ClipDiagnosis(NamedTuple):
    """The diagnosis of every joint in one clip, by track name."""

    edited: dict[str, TrackDiagnosis]
    original: dict[str, TrackDiagnosis]
    """For the tracks as they were read from the file."""
    findings: list[_Finding]
    """For the edited tracks, worst first."""


def _row_pitch() -> float:
    """Return the vertical distance from one row of a list to the next."""
    return _ROW_HEIGHT + imgui.get_style().item_spacing.y


def _sorted_findings(diagnoses: dict[str, TrackDiagnosis]) -> list[_Finding]:
    """List each joint's closest approach to gimbal lock, and its first `_MAX_FLIPS_PER_JOINT` flips.

    Locked joints come first, then flips, then the other joints by their distance from lock.
    """
    approaches = []
    flips = []
    for name, diagnosis in diagnoses.items():
        approaches.append(
            _Finding(name, diagnosis.closest_to_lock.time, diagnosis.closest_to_lock.distance, is_flip=False)
        )
        for time in diagnosis.flip_times[:_MAX_FLIPS_PER_JOINT]:
            flips.append(_Finding(name, time, gimbal.LOCKED_RADIANS, is_flip=True))
    return sorted(approaches + flips, key=lambda finding: finding.lock_distance)


def _summary_text(diagnoses: list[TrackDiagnosis], radians: bool) -> str:
    """Return the smallest margin from lock and the total of flips, as in "3.0° from lock, 2 flips"."""
    margin = min(diagnosis.closest_to_lock.distance for diagnosis in diagnoses)
    flip_count = sum(len(diagnosis.flip_times) for diagnosis in diagnoses)
    return f"{number_text.angle(margin, radians)} from lock, {counted(flip_count, 'flip')}"


def _draw_clip_controls(ui: Ui, character: Character, current_clip: Clip) -> None:
    """Draw the picker for the character's clips, and the button that makes the camera follow the character."""
    choices = [
        (clip, clip.name, f"{clip.end - clip.start:.2f} s at {clip.frame_rate:.4g} frames per second")
        for clip in character.clips
        if clip.track_names
    ]
    width = widgets.available_width() - _FOLLOW_BUTTON_SPACE
    if picked := widgets.dropdown(ui, "clip", choices, current_clip, "Choose an animation from the file", width):
        ui.queue_edit(joints.select_clip, picked)
        ui.time_range = None
    imgui.same_line()
    follows = ui.lab.exhibit_state.get(CharacterViewSettings).follows
    tip = "Keep the character in the middle of the view as it travels"
    if widgets.button(ui, "follow", "Follow", tip, on=follows, width=widgets.available_width()):
        ui.queue_edit(Lab.update_exhibit, CharacterViewSettings, follows=not follows)


def _draw_findings(ui: Ui, character: Character, findings: list[_Finding]) -> None:
    """Draw the scrolling list of flips and approaches to lock. A click on a row shows that joint at that time."""
    lab = ui.lab
    if findings[0].lock_distance > gimbal.NEAR_LOCK_RADIANS:
        widgets.note(ui, "In this clip, no joint is near gimbal lock, and no joint's keys flip.")
    imgui.begin_child("worst", (0, min(len(findings), _MAX_VISIBLE_FINDINGS) * _row_pitch()))
    for row in widgets.visible_rows(len(findings)):
        finding = findings[row]
        if finding.is_flip:
            problem = "flips"
            colour = ui.palette.ghost
            tip = "Go to where this joint's keys jump to other numbers for the same pose"
        else:
            problem = number_text.angle(finding.lock_distance, lab.preferences.radians)
            colour = ui.palette.lock_warning_colour(LockMargin.from_distance(finding.lock_distance), ui.palette.dim)
            tip = "Go to where this joint is nearest to gimbal lock. The angle is its distance from lock"
        _, node = character.track_targets[finding.track_name]
        is_selected = finding.track_name == lab.scene.track.name
        detail = f"{problem}, frame {round(finding.time * lab.view.frame_rate)}"
        label = character.skeleton.names[node]
        if widgets.list_row(ui, f"worst {row + 1}", label, is_selected, tip, detail, colour, height=_ROW_HEIGHT):
            ui.queue_edit(joints.select_joint, finding.track_name, finding.time)
    imgui.end_child()


class CharacterTab:
    """The tab that finds and repairs a character's joints that flip or come near gimbal lock."""

    def __init__(self) -> None:
        self._diagnosis: BackgroundMemo[_ClipDiagnosis] = BackgroundMemo()
        # By `id(track)`. Each entry holds its track, so that the id cannot be reused.
        self._diagnosis_cache: dict[int, tuple[Track, TrackDiagnosis]] = {}
        self._character: Character | None = None
        self._repairs_every_track = False
        self._tolerance_degrees = _DEFAULT_TOLERANCE_DEGREES
        self._scrolled_to_track = ""

    def _diagnose_clip(
        self, character: Character, clip: Clip, scene_tracks: tuple[Track, ...], progress: Progress
    ) -> _ClipDiagnosis:
        """Diagnose the clip's tracks, as edited and as read. Unchanged tracks reuse the last run's results.

        This runs on a background thread.
        """
        clip_track_names = {name for name, (track_clip, _) in character.track_targets.items() if track_clip is clip}
        tracks = [track for track in scene_tracks if track.name in clip_track_names]
        originals = [character.original_tracks[track.name] for track in tracks]
        cache = self._diagnosis_cache
        for track in (*tracks, *originals):
            progress(0)
            if id(track) not in cache:
                cache[id(track)] = track, TrackDiagnosis.of(track)
        self._diagnosis_cache = {id(track): cache[id(track)] for track in (*tracks, *originals)}
        edited = {track.name: cache[id(track)][1] for track in tracks}
        original = {track.name: cache[id(track)][1] for track in originals}
        return _ClipDiagnosis(edited, original, _sorted_findings(edited))

    def _update_diagnosis(self, ui: Ui, character: Character, clip: Clip) -> _ClipDiagnosis | None:
        """Keep the background diagnosis up to date, and return the latest one, which may be an edit behind.

        Return None if there is none yet for this character and clip.
        """
        scene = ui.lab.scene
        work = partial(self._diagnose_clip, character, clip, scene.tracks)
        self._diagnosis.update((scene.tracks, clip), work, may_start=not imgui.is_mouse_down(0))
        ui.needs_redraw |= not self._diagnosis.is_current
        diagnosis = self._diagnosis.value
        if diagnosis is None:
            return None
        has_selected_track = scene.track.name in diagnosis.edited
        fits_character = diagnosis.edited.keys() <= character.track_targets.keys()
        return diagnosis if has_selected_track and fits_character else None

    def _draw_repair_buttons(self, ui: Ui) -> None:
        """Draw the switch between one joint and the whole file, and a control for each kind of repair."""
        lab = ui.lab
        half_width = (widgets.available_width() - theme.GAP) / 2
        every_track = self._repairs_every_track
        picked_scope = widgets.segmented_buttons(ui, "repair", _SCOPE_CHOICES, every_track, fill=True)
        if picked_scope is not None:
            self._repairs_every_track = picked_scope

        tip = "Switch to the Euler order that stays furthest from gimbal lock. The poses stay the same"
        if widgets.button(ui, "repair order", "Best order", tip, width=half_width):
            ui.queue_edit(repairs.repair_tracks, "best order", RepairOptions(use_best_order=True), every_track)
        imgui.same_line()
        tip = "Remove flips (sudden jumps in the keys' numbers). The poses stay the same"
        if widgets.button(ui, "repair flips", "Euler filter", tip, width=half_width):
            ui.queue_edit(repairs.repair_tracks, "Euler filter", RepairOptions(euler_filter=True), every_track)

        tip = "Remove keys, changing the motion by at most the angle beside this button"
        if widgets.button(ui, "repair reduce", "Reduce to", tip, width=half_width - _TOLERANCE_FIELD_WIDTH - 2):
            ui.queue_edit(
                repairs.repair_tracks,
                "reduction",
                RepairOptions(reduce_tolerance=math.radians(self._tolerance_degrees)),
                every_track,
            )
        imgui.same_line(0, 2)
        tip = "The largest angle allowed between the reduced motion and the current motion"
        if typed := fields.number_field(
            ui, "repair degrees", f"{self._tolerance_degrees:g}°", tip, _TOLERANCE_FIELD_WIDTH
        ):
            low, high = REDUCE_DEGREES_RANGE
            self._tolerance_degrees = min(max(typed, low), high)
        imgui.same_line()
        tip = "Interpolate between the keys with another method"
        if widgets.begin_dropdown(ui, "repair method", lab.method.title, tip, half_width):
            for name, method in METHODS.items():
                if widgets.list_row(
                    ui, f"repair method: {name}", method.title, name == lab.scene.method, method.explanation
                ):
                    ui.queue_edit(repairs.repair_tracks, "method", RepairOptions(method=name), every_track)
            imgui.end_popup()

    def _draw_before_and_after(self, ui: Ui, diagnosis: _ClipDiagnosis) -> None:
        """Draw the margin from lock and the count of flips, in the file and now, for the joint or the whole clip."""
        names = list(diagnosis.edited) if self._repairs_every_track else [ui.lab.scene.track.name]
        radians = ui.lab.preferences.radians
        before = _summary_text([diagnosis.original[name] for name in names], radians)
        after = _summary_text([diagnosis.edited[name] for name in names], radians)
        widgets.note(ui, f"In the file: {before}")
        widgets.note(ui, f"Now: {after}", ui.palette.text)

    def _draw_repair_section(self, ui: Ui, diagnosis: _ClipDiagnosis | None) -> None:
        """Draw the repair controls, what the repairs have changed so far, and the export button."""
        self._draw_repair_buttons(ui)
        if diagnosis:
            self._draw_before_and_after(ui, diagnosis)
        shows_original = ui.lab.exhibit_state.get(CharacterViewSettings).shows_original
        tip = "Compare the character before and after the repairs"
        if widgets.checkbox(ui, "Show the file's motion as a ghost", shows_original, tip):
            ui.queue_edit(Lab.update_exhibit, CharacterViewSettings, shows_original=not shows_original)
        dispatch.button(ui, "export character", width=widgets.available_width(), on=True)

    def _draw_joint_tree(self, ui: Ui, character: Character, clip: Clip, diagnosis: _ClipDiagnosis | None) -> None:
        """Draw the clip's animated joints as an indented list, and scroll it to a newly selected joint."""
        lab = ui.lab
        skeleton = character.skeleton
        rows = lab.cached(
            CharacterTab,
            (clip,),
            lambda: [(node, depth) for node, depth in skeleton.depth_first_nodes if node in clip.track_names],
        )
        root_depth = min(depth for _, depth in rows)
        selected_name = lab.scene.track.name
        imgui.begin_child("joints", (0, max(imgui.get_content_region_avail().y, _MIN_VISIBLE_JOINTS * _row_pitch())))
        if selected_name != self._scrolled_to_track:
            row_top = [clip.track_names[node] for node, _ in rows].index(selected_name) * _row_pitch()
            if not 0 <= row_top - imgui.get_scroll_y() < imgui.get_window_height() - _ROW_HEIGHT:
                imgui.set_scroll_y(max(row_top - 2 * _ROW_HEIGHT, 0))
            # A new list cannot scroll until it has been laid out once, so keep trying until the diagnosis arrives.
            self._scrolled_to_track = selected_name if diagnosis else ""
        for row in widgets.visible_rows(len(rows)):
            node, depth = rows[row]
            name = clip.track_names[node]
            margin = ""
            colour = None
            if diagnosis and name in diagnosis.edited:
                distance = diagnosis.edited[name].closest_to_lock.distance
                margin = number_text.angle(distance, lab.preferences.radians, decimals=0)
                colour = ui.palette.lock_warning_colour(LockMargin.from_distance(distance), ui.palette.dim)
            label = "  " * min(depth - root_depth, _MAX_INDENT_LEVELS) + skeleton.names[node]
            tip = "Select this joint. The angle is the joint's smallest distance from gimbal lock in this clip"
            if widgets.list_row(ui, f"joint {row + 1}", label, name == selected_name, tip, margin, colour, _ROW_HEIGHT):
                ui.queue_edit(joints.select_joint, name)
        imgui.end_child()

    def draw(self, ui: Ui) -> None:
        """Draw the tab. The scene must have a character, and the selected track must be one of its joints."""
        character, clip, _ = selected_joint(ui.lab)
        if character is not self._character:
            self._character = character
            self._repairs_every_track = False
            self._scrolled_to_track = ""
        diagnosis = self._update_diagnosis(ui, character, clip)
        _draw_clip_controls(ui, character, clip)
        with widgets.font(size=theme.SMALL_FONT_SIZE + 1):
            tip = "The joints that come nearest to gimbal lock, or whose keys flip. Click a row to see that moment"
            if widgets.section(ui, "Worst joints", tip):
                if diagnosis:
                    _draw_findings(ui, character, diagnosis.findings)
                else:
                    widgets.note(ui, "Checking every joint…")
            if widgets.section(ui, "Repair", "Each repair can be undone"):
                self._draw_repair_section(ui, diagnosis)
            tip = "Click a joint in this list or on the character. Its dot is amber near gimbal lock, red at lock"
            if widgets.section(ui, "Joints", tip):
                self._draw_joint_tree(ui, character, clip, diagnosis)
