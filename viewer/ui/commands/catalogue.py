"""Everything that has a name and a shortcut. Menus, buttons, keys and the shortcut sheet come from here."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from viewer.exhibits import showing
from viewer.exhibits.drives import aiming
from viewer.formats.settings import TEXT_SCALE_RANGE
from viewer.lessons import running
from viewer.motion.keys import EASE_IN, EASE_OUT
from viewer.scene.view import Pane, Repeat
from viewer.state.edits import curves, drives, keying, posing, viewing
from viewer.state.files import exporting, opening
from viewer.state.lab import NOTHING, Lab
from viewer.state.messages import Tone
from viewer.state.playing import demonstrations, transport
from viewer.state.stage import NO_EXHIBIT
from viewer.ui.commands import chords, clipboard, file_flow, teaching
from viewer.ui.context import LARGEST_ON_A_SLIDE, Mode, Tool, Ui
from viewer.ui.dialogs.export_motion import ExportCharacter, ExportTable, Reduce
from viewer.ui.dialogs.export_picture import ExportPicture
from viewer.ui.dialogs.shortcut_sheet import ShortcutSheet
from viewer.ui.dialogs.track_picker import TrackPicker

_PANES: dict[Pane, str] = {"rig": "Gimbal rig", "model": "Model", "sphere": "3-sphere"}
_NEXT_REPEAT: dict[Repeat, Repeat] = {"loop": "ping-pong", "ping-pong": "once", "once": "loop"}


@dataclass(frozen=True)
class Action:
    label: str
    keys: str
    """Alternatives are separated by a comma and a space."""
    run: Callable[[Ui], object]
    tip: str = ""
    enabled: Callable[[Lab], bool] = lambda _: True
    checked: Callable[[Ui], bool] | None = None
    repeats: bool = False

    @property
    def shortcut(self) -> str:
        return chords.shown(self.keys.split(", ")[0])

    @property
    def tooltip(self) -> str:
        return (self.tip or self.label.rstrip("…")) + (f"  [{self.shortcut}]" if self.keys else "")


def _toggle(label: str, keys: str, option: str, tip: str) -> Action:
    def is_on(ui: Ui) -> bool:
        return bool(getattr(ui.lab.view, option))

    return Action(label, keys, lambda ui: ui.lab.look(**{option: not is_on(ui)}), tip, checked=is_on)


def _fit(ui: Ui) -> None:
    ui.time_range = None


def _scale_text(ui: Ui, change: float) -> None:
    low, high = TEXT_SCALE_RANGE
    high = LARGEST_ON_A_SLIDE if ui.lesson or ui.mode is Mode.PRESENTING else high
    now = min(ui.lab.preferences.text_scale, high)
    if (new := min(max(now + change, low), high)) == now:
        ui.lab.say(f"The text is as {'large' if change > 0 else 'small'} as it goes here.", tone=Tone.HINT)
    else:
        ui.lab.prefer(text_scale=new)


def _has_keys(lab: Lab) -> bool:
    return len(lab.scene.keys) > 0


def _has_chosen(lab: Lab) -> bool:
    return len(keying.chosen(lab)) > 0


def _example(title: str, keys: str, tip: str, play: bool) -> Action:
    def show(ui: Ui) -> None:
        opening.open_example(ui.lab, title, play)
        if title in (opening.SWERVE, opening.TUMBLE, opening.WHIP):
            ui.do(showing.show, NO_EXHIBIT)
            ui.do(viewing.reset_view if title == opening.WHIP else aiming.look_along_the_path)
            ui.tab = "Pose"
        else:
            ui.do(viewing.reset_view)

    return Action(f"Example: {title.lower()}", keys, lambda ui: file_flow.replace_scene(ui, partial(show, ui)), tip)


def _fly(ui: Ui) -> None:
    from viewer.exhibits.drives import same_stick

    ui.lab.end_detour()
    showing.show(ui.lab, NO_EXHIBIT)
    same_stick.fly(ui.lab)
    ui.tab = "Pose"


def _tool(tool: Tool, label: str, keys: str, tip: str) -> Action:
    def take(ui: Ui) -> None:
        ui.tool = Tool.HAND if ui.tool is tool or ui.mode is not Mode.PRESENTING else tool

    return Action(label, keys, take, tip)


def _orbit(direction: str, right: float, up: float) -> Action:
    return Action(
        f"Orbit {direction.lower()}", f"Shift+{direction}", lambda ui: viewing.orbit(ui.lab, right, up), repeats=True
    )


def _show_shortcuts(ui: Ui) -> None:
    def rows(group: dict[str, Action]) -> list[tuple[str, str]]:
        return [
            (action.label.rstrip("…"), action.shortcut) for action in group.values() if action.keys and action.label
        ]

    ui.show(ShortcutSheet({title: rows(group) for title, group in GROUPS.items()}))


def _nudges(label: str, keys: str, back: str, edit: Callable[[Lab, float], None]) -> dict[str, Action]:
    """A turn of 5° and its opposite. Only the first is listed on the shortcut sheet."""
    step = math.radians(5)
    return {
        label: Action(label, keys, lambda ui: edit(ui.lab, step), repeats=True),
        f"{label} back": Action("", back, lambda ui: edit(ui.lab, -step), repeats=True),
    }


def _turns(index: int) -> dict[str, Action]:
    number, letter = str(index + 1), "XYZ"[index]
    return {
        **_nudges(
            f"Turn angle {number} (Shift: back)",
            number,
            f"Shift+{number}",
            lambda lab, by: posing.turn_ring(lab, index, by),
        ),
        **_nudges(
            f"Turn about world {letter} (Shift: back)",
            letter,
            f"Shift+{letter}",
            lambda lab, by: posing.turn_model(lab, by * np.eye(3)[index]),
        ),
    }


def _toggle_presenting(ui: Ui) -> None:
    ui.mode = Mode.WORKING if ui.mode is Mode.PRESENTING else Mode.PRESENTING
    ui.tool, ui.is_blank = Tool.HAND, False


def _pane(name: Pane, label: str, keys: str) -> Action:
    def toggle(ui: Ui) -> None:
        shown = set(ui.lab.view.panes) ^ {name}
        ui.lab.look(panes=tuple(pane for pane in _PANES if pane in shown) or (name,))

    return Action(
        label,
        keys,
        toggle,
        "Show or hide this view",
        lambda lab: showing.current(lab) is None,
        lambda ui: name in ui.lab.view.panes,
    )


FILE = {
    "new": Action(
        "New",
        "Ctrl+N",
        lambda ui: file_flow.replace_scene(ui, lambda: opening.new(ui.lab)),
        "Start a scene with no keys",
    ),
    "open": Action(
        "Open…",
        "Ctrl+O",
        file_flow.ask_to_open,
        "Open a scene, a table or an animation. Dropping a file on the window does the same",
    ),
    "save": Action("Save", "Ctrl+S", file_flow.save, "Save the keys, method, order, model and view as a scene"),
    "save as": Action("Save as…", "Ctrl+Shift+S", file_flow.save_as, "Save the scene under a new name"),
    "tracks": Action(
        "Tracks…",
        "Ctrl+T",
        lambda ui: ui.show(TrackPicker()),
        "Show another of the scene's tracks. Edits to every track are kept",
        lambda lab: len(lab.scene.tracks) > 1,
    ),
    "reread": Action(
        "Read the table differently…",
        "",
        file_flow.read_differently,
        "Choose the columns, form, units and rate",
        lambda lab: bool(lab.document.source and lab.document.source.is_table),
    ),
    "compare file": Action(
        "Compare with a file…",
        "",
        file_flow.ask_to_compare,
        "Play a second recording as a ghost, and plot the error",
        _has_keys,
    ),
    "model": Action("Model…", "M", file_flow.pick_model, "Choose a built-in model or your own mesh, and its axes"),
    "export table": Action(
        "Export a table…",
        "Ctrl+E",
        lambda ui: ui.show(
            ExportTable(
                partial(file_flow.ask_where, ui),
                ui.lab.view.frame_rate,
                ui.lab.preferences.radians,
                at_keys=len(ui.lab.scene.keys) > 200,
            )
        ),
        "CSV in any form, at the keys or at any rate",
        _has_keys,
    ),
    "export character": Action(
        "Export the character…",
        "Ctrl+Shift+E",
        lambda ui: ui.show(ExportCharacter(partial(file_flow.ask_where, ui))),
        "The whole file, with the edited joints replaced and everything else kept",
        lambda lab: lab.scene.body is not None,
    ),
    "export glb": Action(
        "Export this track as a GLB…",
        "",
        lambda ui: file_flow.ask_where(ui, ".glb", partial(exporting.export_glb, ui.lab)),
        "The model with its motion baked in, for any glTF player",
        _has_keys,
    ),
    "export picture": Action(
        "Export a picture or a clip…",
        "Ctrl+P",
        lambda ui: ui.show(ExportPicture(partial(file_flow.ask_where, ui))),
        "PNG, GIF or MP4, at any size",
    ),
    "demo": _example("Demo keys", "Ctrl+1", "Four keys, two of whose steps are half turns", False),
    "swerve example": _example(
        opening.SWERVE, "Ctrl+4", "Both drives make a plain quarter turn, and Euler angles swerve", True
    ),
    "tumble example": _example(
        opening.TUMBLE, "Ctrl+5", "Both drives join two close poses, and Euler angles tumble", True
    ),
    "lock example": _example(opening.WHIP, "Ctrl+2", "What rings must do to follow a smooth motion past lock", True),
    "fly": Action("Fly both drives", "Ctrl+6", _fly, "Steer Euler angles and a quaternion with one stick"),
    "apollo example": _example(
        "Pitch over the top", "Ctrl+3", "A steady 20° a second that passes within 4° of lock", True
    ),
    "quit": Action("Quit", "Ctrl+Q", file_flow.ask_to_quit),
}
EDIT = {
    "undo": Action(
        "Undo", "Ctrl+Z", lambda ui: ui.lab.undo(), enabled=lambda lab: bool(lab.history.past), repeats=True
    ),
    "redo": Action(
        "Redo",
        "Ctrl+Shift+Z, Ctrl+Y",
        lambda ui: ui.lab.undo(back=False),
        enabled=lambda lab: bool(lab.history.future),
        repeats=True,
    ),
    "set key": Action("Set key", "K", lambda ui: keying.set_key(ui.lab), "Key the pose on screen at the playhead"),
    "delete": Action(
        "Delete keys",
        "Delete, Backspace",
        lambda ui: keying.delete(ui.lab),
        "Delete the selected keys, or the one at the playhead",
        _has_chosen,
    ),
    "cut": Action("Cut keys", "Ctrl+X", clipboard.cut, enabled=_has_chosen),
    "copy": Action("Copy", "Ctrl+C", clipboard.copy, "Copy the selected keys, or else the pose"),
    "paste": Action(
        "Paste", "Ctrl+V", clipboard.paste, "Paste keys at the playhead, or a rotation copied from anywhere"
    ),
    "select all": Action(
        "Select all keys",
        "Ctrl+A",
        lambda ui: keying.select(ui.lab, np.arange(len(ui.lab.scene.keys))),
        enabled=_has_keys,
    ),
    "deselect": Action(
        "Select no keys", "Esc", lambda ui: keying.select(ui.lab, NOTHING), enabled=lambda lab: len(lab.selection) > 0
    ),
    "ease": Action(
        "Ease in and out",
        "E",
        lambda ui: curves.toggle_ease(ui.lab, EASE_IN | EASE_OUT),
        "Come to rest at the selected keys",
        _has_chosen,
        lambda ui: curves.has_shape(ui.lab, EASE_IN | EASE_OUT),
    ),
    "loop": Action(
        "Loop the curve",
        "Shift+L",
        lambda ui: curves.toggle_loop(ui.lab),
        "Shape the curve as a cycle, so that its speed carries on from the last key into the first",
        lambda lab: len(lab.scene.keys) > 1,
        lambda ui: curves.is_looping(ui.lab),
    ),
    "retime": Action(
        "Retime for even speed",
        "",
        lambda ui: keying.retime_evenly(ui.lab),
        "Move the inner keys in time so that every segment has the same mean speed",
        lambda lab: len(lab.scene.keys) > 2,
    ),
    "reduce": Action(
        "Reduce the keys…",
        "",
        lambda ui: ui.show(Reduce()),
        "Thin a dense log to the few keys that stay within an angle of it",
        lambda lab: len(lab.scene.keys) > 2,
    ),
    "euler filter": Action(
        "Euler filter",
        "",
        lambda ui: keying.euler_filter(ui.lab),
        "Give each key the angles nearest to those of the key before. No pose changes",
        _has_keys,
    ),
    "snap": _toggle("Snap to frames", "S", "snap", "Keep the playhead and dragged keys on whole frames"),
}
POSE = {
    "drive": Action("Switch drive", "D", lambda ui: drives.next_drive(ui.lab)),
    "reset pose": Action("Reset the pose", "0", lambda ui: posing.reset(ui.lab), "Return to no rotation"),
    "go to lock": Action(
        "Go to lock",
        "G",
        lambda ui: demonstrations.go_to_lock(ui.lab),
        "Turn the middle ring until the other two axles line up",
    ),
    "spin both": Action(
        "Spin both rings",
        "B",
        lambda ui: demonstrations.spin_both_rings(ui.lab),
        "Turn the outer and inner rings against each other",
    ),
    **dict(sorted((_turns(0) | _turns(1) | _turns(2)).items(), key=lambda entry: entry[1].keys)),
    **_nudges(
        "Swing the axis (Alt+Left: back)", "Alt+Right", "Alt+Left", lambda lab, by: posing.swing_axis(lab, by, 0)
    ),
    **_nudges("Raise the axis (Alt+Down: lower)", "Alt+Up", "Alt+Down", lambda lab, by: posing.swing_axis(lab, 0, by)),
    **_nudges(
        "Widen the angle θ ([ narrows)",
        "]",
        "[",
        lambda lab, by: posing.set_axis_angle(lab, lab.pose.axis, lab.pose.angle + by),
    ),
    "radians": Action(
        "Radians",
        "R",
        lambda ui: ui.lab.prefer(radians=not ui.lab.preferences.radians),
        "Show and type angles in radians or degrees",
        checked=lambda ui: ui.lab.preferences.radians,
    ),
}
TIME = {
    "play": Action("Play or pause", "Space", lambda ui: transport.toggle_play(ui.lab)),
    "previous key": Action(
        "Previous key", "Down", lambda ui: transport.jump_to_key(ui.lab, -1), enabled=_has_keys, repeats=True
    ),
    "next key": Action("Next key", "Up", lambda ui: transport.jump_to_key(ui.lab, 1), enabled=_has_keys, repeats=True),
    "previous frame": Action("Previous frame", "Left", lambda ui: transport.step_frames(ui.lab, -1), repeats=True),
    "next frame": Action("Next frame", "Right", lambda ui: transport.step_frames(ui.lab, 1), repeats=True),
    "start": Action("First key", "Home", lambda ui: transport.seek(ui.lab, ui.lab.scene.span[0])),
    "end": Action("Last key", "End", lambda ui: transport.pause_at(ui.lab, ui.lab.scene.span[1])),
    "repeat": Action(
        "Repeat, ping-pong or play once", "L", lambda ui: ui.lab.look(repeat=_NEXT_REPEAT[ui.lab.view.repeat])
    ),
    "play exhibit": Action("Play the exhibit", "P", lambda ui: demonstrations.play_exhibit(ui.lab)),
    "fit": Action(
        "Fit the timeline", "F", _fit, "Show all the keys. Scroll to zoom, and drag with the right button to pan"
    ),
}
VIEW = {
    "reset view": Action("Reset the camera", "V", lambda ui: viewing.reset_view(ui.lab)),
    "along path": Action(
        "Look along the path",
        "Shift+V",
        lambda ui: aiming.look_along_the_path(ui.lab),
        "From where the shortest turn between the first two keys looks straight",
        lambda lab: len(lab.scene.keys) > 1,
    ),
    "zoom in": Action("Zoom in", "=", lambda ui: viewing.zoom(ui.lab, 1.1), repeats=True),
    "zoom out": Action("Zoom out", "-", lambda ui: viewing.zoom(ui.lab, 1 / 1.1), repeats=True),
    **{
        f"orbit {name}": _orbit(name, *by)
        for name, by in {"Left": (5, 0), "Right": (-5, 0), "Up": (0, 5), "Down": (0, -5)}.items()
    },
    "axes": _toggle("Body and world axes", "A", "axes", "The model's own axes x′ y′ z′, and the world's X Y Z"),
    "rotation axis": _toggle(
        "Rotation axis and angle", "U", "rotation_axis", "The one turn that takes the model from rest to this pose"
    ),
    "trail": _toggle("Trail of the nose", "T", "trail", "The path that the nose takes through the keys"),
    "ticks": _toggle("Ticks at equal times", "I", "ticks", "Dots on the trail: the further apart, the faster"),
    "ghosts": _toggle("Ghosts at the keys", "H", "ghosts", "A faint model at each key, or at a dozen of them"),
    **{f"{name} view": _pane(name, label, f"F{n}") for n, (name, label) in enumerate(_PANES.items(), start=2)},
    "light": Action(
        "Light theme",
        "Ctrl+L",
        lambda ui: ui.lab.prefer(theme="dark" if ui.lab.preferences.theme == "light" else "light"),
        "Dark on white, for a washed-out projector",
        checked=lambda ui: ui.lab.preferences.theme == "light",
    ),
    "larger": Action(
        "Larger text", "Ctrl+=", lambda ui: _scale_text(ui, 0.125), "Text grows as far as the window has room for"
    ),
    "smaller": Action("Smaller text", "Ctrl+-", lambda ui: _scale_text(ui, -0.125)),
    "shortcuts": Action("Shortcuts…", "F1", _show_shortcuts),
}
TEACHING = {
    "present": Action(
        "Present", "F5", _toggle_presenting, "Full screen, with large text and only what the step needs. Esc ends it"
    ),
    "pointer": _tool(Tool.POINTER, "Pointer, while presenting", "O", "Show the mouse as a large red dot"),
    "pen": _tool(Tool.PEN, "Pen, while presenting", "N", "Draw on the views. Putting the pen down wipes them"),
    "blank": Action(
        "Blank screen, while presenting (or B)",
        ".",
        lambda ui: setattr(ui, "is_blank", ui.mode is Mode.PRESENTING),
        "Blank the screen, until the same key or a click",
    ),
    "next step": Action("Next step", "Page Down", lambda ui: running.turn_page(ui.lab, 1)),
    "previous step": Action("Previous step", "Page Up", lambda ui: running.turn_page(ui.lab, -1)),
    "open lesson": Action("Open a lesson file…", "", teaching.ask_for_lesson, "One that you or another teacher saved"),
    "add step": Action(
        "Add this view as a step…", "Ctrl+K", teaching.add_step, "Make what is on screen a step of your own lesson"
    ),
    "restore step": Action(
        "Start the step over",
        "Ctrl+R",
        lambda ui: running.restore(ui.lab),
        "Put the picture back as the caption describes it",
    ),
    "notes": Action("Speaker's notes", "Ctrl+J", lambda ui: setattr(ui, "shows_notes", not ui.shows_notes)),
    "handout": Action(
        "Write a handout…",
        "",
        lambda ui: teaching.hand_out(ui, ui.lesson.lesson) if ui.lesson else None,
        "This lesson as one web page",
    ),
    "leave lesson": Action(
        "Leave the lesson",
        "Ctrl+W",
        lambda ui: ui.lab.end_detour(),
        "Return to your own scene, as it was",
        lambda lab: running.current(lab) is not None,
    ),
}
GROUPS = {"Teaching": TEACHING, "Files": FILE, "Keys": EDIT, "Pose": POSE, "Time": TIME, "View": VIEW}
