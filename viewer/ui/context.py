"""The `Ui` object that every panel is given: the state to read, and the queue through which to change it."""

import enum
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Concatenate, NamedTuple, ParamSpec, Protocol

from viewer.errors import GraphicsError, InputError
from viewer.formats.pictures import RenderRequest
from viewer.lessons import running
from viewer.lessons.drafting import Draft
from viewer.lessons.handout import HandoutRequest
from viewer.lessons.running import LessonRun
from viewer.render.camera import Camera, Rect
from viewer.render.compositor import Compositor
from viewer.render.palette import THEMES, Palette
from viewer.rotation.conventions import Axes, Convention
from viewer.rotation.euler import Order
from viewer.rotation.pose import Pose
from viewer.state.lab import Lab
from viewer.state.messages import Tone
from viewer.ui.kit.theme import Fonts

P = ParamSpec("P")

MAX_SLIDE_TEXT_SCALE = 1.125
"""The largest text scale in a lesson or a presentation, which is already scaled up to fill the screen."""
_LESSON_VIEW_TEXT_SCALE = 1.25


class Dialog(Protocol):
    """The contents of a modal dialog."""

    @property
    def title(self) -> str:
        """The heading at the top of the dialog."""

    @property
    def width(self) -> float:
        """The dialog's width, in UI units."""

    def draw(self, ui: "Ui") -> None:
        """Draw the dialog's controls for this frame."""


class Mode(enum.Enum):
    """Which panels the window shows."""

    WORKING = enum.auto()
    """The menus, the side panel, the timeline and the 3D views."""
    PRESENTING = enum.auto()
    """Large 3D views, with one bar of controls."""
    VIEWS_ONLY = enum.auto()
    """The 3D views and no panels, for exported pictures."""


class Tool(enum.Enum):
    """What the mouse does over the 3D views while presenting."""

    HAND = enum.auto()
    """Drags handles and orbits the camera, as usual."""
    POINTER = enum.auto()
    """Shows a red dot, like a laser pointer."""
    PEN = enum.auto()
    """Draws freehand lines."""


class PlacedText(NamedTuple):
    """A stretch of wrapped text that is on one line and has one colour."""

    x: float
    """The distance from the start of the line."""
    line: int
    text: str
    colour_name: str
    """A colour's name in the palette, or "" for the default colour."""


@dataclass
class Ui:
    """The lab, the window's own state that is not saved with a scene, and the queue of pending edits."""

    lab: Lab
    fonts: Fonts
    compositor: Compositor
    mode: Mode = Mode.WORKING
    tab: str = "Pose"
    """The side panel's open tab."""
    topics: dict[str, str] = field(default_factory=dict)
    """The topic chosen in each tab that has several."""
    render_request: RenderRequest | HandoutRequest | None = None
    """The picture, clip or handout being rendered. The app layer renders it, and stops if this is cleared."""
    render_progress: float = 0.0
    """How much of that render is done, from 0 to 1."""
    dialog: Dialog | None = None
    next_dialog: Dialog | None = None
    """A dialog that comes back once no other is open."""
    time_range: tuple[float, float] | None = None
    """The start and end of the visible timeline, in seconds. None makes the timeline fit the keys again."""
    scale: float = 1.0
    """Framebuffer pixels per UI unit."""
    ring_under_mouse: int | None = None
    """The gimbal ring that the mouse is on in this frame, or whose slider it is on. The next frame highlights it."""
    shows_tooltips: bool = True
    """False from a click or typing until the mouse moves, so that a tooltip never hides the result."""
    should_quit: bool = False
    """Set to close the window after this frame."""
    needs_redraw: bool = False
    """Set during a frame by anything that needs one more frame to be drawn."""
    rects: dict[str, Rect] = field(default_factory=dict)
    """Where each named control was in the last frame, which lets tests use the window as a person does."""
    label_rects: dict[tuple[str, str], Rect] = field(default_factory=dict)
    """Where each label was in the last frame, by (view name, text)."""
    cameras: dict[str, Camera] = field(default_factory=dict)
    """The camera of each 3D view in the last frame, by view name."""
    plot_points: dict[tuple[object, ...], tuple[float, float]] = field(default_factory=dict)
    """Where each draggable point of the plot was in the last frame, by (key index, channel, handle side)."""
    tool: Tool = Tool.HAND
    is_blank: bool = False
    """Whether the presenter has blanked the screen."""
    lesson_overflow: float = 0.0
    """How far a lesson's text runs past the bottom of its panel. Above zero, the reader has to scroll."""
    axes: Axes = Axes.WORLD
    """The axes in which rotations are copied, pasted and exported."""
    copied_pose: tuple[tuple[str, Convention, Order], Pose] | None = None
    """The last copy, as ((clipboard text, its convention, its order), the exact pose)."""
    timeline_height: float | None = None
    """The height that the user dragged the timeline to, or None for the default."""
    active_channel: int | None = None
    """The plot curve that was last touched, to which handle edits apply. None means all the curves."""
    shows_notes: bool = False
    """Whether a lesson shows its notes for the teacher."""
    results_folder: Path | None = None
    """Where a student's results were last saved."""
    lesson_draft: Draft | None = None
    """The lesson that the teacher is writing. None until it is first needed."""
    prose_cache: dict[object, list[PlacedText]] = field(default_factory=dict)
    """Wrapped text, kept because laying it out is slow."""
    typed_text: dict[int, str] = field(default_factory=dict)
    """The text typed so far into the active field, by ImGui id."""
    _queue: list[Callable[[], object]] = field(default_factory=list)

    @property
    def palette(self) -> Palette:
        """The colours of the chosen theme."""
        return THEMES[self.lab.preferences.theme]

    @property
    def lesson(self) -> LessonRun | None:
        """The lesson that is running, if any."""
        return running.current_run(self.lab)

    @property
    def view_text_scale(self) -> float:
        """The factor by which text in the 3D views and the plot is enlarged. It is above 1 during a lesson."""
        return _LESSON_VIEW_TEXT_SCALE if self.lesson else 1.0

    def queue_edit(self, edit: Callable[Concatenate[Lab, P], object], *args: P.args, **kwargs: P.kwargs) -> None:
        """Queue `edit(lab, *args, **kwargs)` to run after the panels are drawn, so that they all see one state."""
        self._queue.append(lambda: edit(self.lab, *args, **kwargs))

    def queue_action(self, action: Callable[[], object]) -> None:
        """Queue a function of no arguments, to run in order with the queued edits."""
        self._queue.append(action)

    def apply_edits(self) -> None:
        """Run the queued edits and actions in order, and show any error that the user can fix as a message."""
        while self._queue:
            self.needs_redraw = True
            action = self._queue.pop(0)
            try:
                action()
            except (InputError, GraphicsError) as error:
                self.lab.show_message(error.notice, tone=Tone.ERROR)

    def show_dialog(self, dialog: Dialog | None) -> None:
        """Open a modal dialog in place of any that is open. None closes the open dialog."""
        self.dialog = dialog
        self.needs_redraw = True
