"""The shared parts of the exhibits that show Euler angles on the left and a quaternion on the right."""

from typing import Literal, NamedTuple

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import CommandButtons, Control
from viewer.render.palette import Palette
from viewer.render.picture import Picture
from viewer.render.views import scenery
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import Colour
from viewer.scene.scene import Drive
from viewer.state.exhibit_state import SceneValues
from viewer.state.files import opening
from viewer.state.lab import Lab

CAMERA_RADIUS = 1.34
"""The radius of the sphere that the camera frames."""
CAMERA_TARGET_DROP = 0.1
"""How far below the origin the camera aims."""
TRAIL_WIDTH = 4.5
BACK_BUTTON = CommandButtons({"demo": "Back to the first scene"}, primary="")

_FOOTER_HEIGHT = 92.0
_EXAMPLE_LABELS = {"swerve example": "Swerve", "tumble example": "Tumble", "lock example": "Whip", "fly": "Fly"}
_COMMANDS_BY_TITLE = {opening.SWERVE: "swerve example", opening.TUMBLE: "tumble example", opening.WHIP: "lock example"}

FlightStart = Literal["no", "level", "nose-up"]


class Settings(SceneValues, frozen=True):
    """The setting of the joystick exhibit. It is cleared when another scene is opened."""

    flying: FlightStart = "no"
    """The pose in which the flight starts, or "no" if the user is not flying."""


class Verdict(NamedTuple):
    """The text under one side's picture, which says how that side is behaving."""

    headline: str
    reason: str
    is_wrong: bool = False


def is_flying(lab: Lab) -> bool:
    """Return whether the user is flying the Euler and quaternion aircraft by joystick, in place of playing keys."""
    return lab.drive is Drive.BOTH and lab.exhibit_state.get(Settings).flying != "no"


def blank_side(lab: Lab, title: str, subtitle: str) -> Picture:
    """Return an empty picture for one side, with room under it for a gauge and a verdict."""
    picture = scenery.blank_picture(lab, title, radius=CAMERA_RADIUS, target_drop=CAMERA_TARGET_DROP)
    picture.subtitle = subtitle
    picture.footer_height = _FOOTER_HEIGHT
    return picture


def side_colour(palette: Palette, *, is_euler: bool) -> Colour:
    """Return the colour of the trail and the gauge on the Euler side or on the quaternion side."""
    return palette.ghost if is_euler else palette.trail


def show_verdict(picture: Picture, verdict: Verdict, normal_colour: Colour) -> None:
    """Put a verdict under the picture. Its headline is pink if the side is wrong, and otherwise `normal_colour`."""
    picture.verdict = (verdict.headline, picture.palette.ghost if verdict.is_wrong else normal_colour)
    picture.caption.append((verdict.reason, picture.palette.text))


def gap_text(lab: Lab, left: Floats, right: Floats) -> str:
    """Return text such as "30° apart now" for the angle between the two sides' quaternions."""
    return f"{drawing.format_angle(lab, float(quat.distance(left, right)))} apart now"


def example_buttons(lab: Lab) -> list[Control]:
    """Return the row of buttons for the Swerve, Tumble, Whip and Fly examples, with the current one highlighted."""
    current = "fly" if is_flying(lab) else _COMMANDS_BY_TITLE.get(lab.editor.document.title, "")
    return [CommandButtons(_EXAMPLE_LABELS, primary=current)]
