"""What the two sides have in common, and the row of examples that leads from one to the next."""

from typing import Literal

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import Commands, Control
from viewer.render.palette import Palette
from viewer.render.picture import Picture
from viewer.render.views import scenery
from viewer.rotation import quaternion as quat
from viewer.scene.mesh import Colour
from viewer.scene.scene import Drive
from viewer.state.files import opening
from viewer.state.lab import Lab
from viewer.state.stage import Passing

RADIUS, DROP = 1.34, 0.1
_FOOTER = 92.0
_EXAMPLES = {"swerve example": "Swerve", "tumble example": "Tumble", "lock example": "Whip", "fly": "Fly"}

Start = Literal["no", "level", "nose-up"]


class Settings(Passing, frozen=True):
    flying: Start = "no"
    """Where the flight starts."""


def is_flying(lab: Lab) -> bool:
    return lab.drive is Drive.BOTH and lab.stage.of(Settings).flying != "no"


def blank(lab: Lab, is_euler: bool, subtitle: str) -> Picture:
    picture = scenery.blank(lab, "Euler angles" if is_euler else "Quaternion", RADIUS, DROP)
    picture.subtitle, picture.footer = subtitle, _FOOTER
    return picture


def colour(palette: Palette, is_euler: bool) -> Colour:
    return palette.ghost if is_euler else palette.trail


def apart(lab: Lab, left: Floats, right: Floats) -> str:
    return f"{drawing.degrees(lab, float(quat.distance(left, right)))} apart now"


BACK = Commands({"demo": "Back to the first scene"}, "")


def examples(lab: Lab) -> list[Control]:
    shown = {opening.SWERVE: "swerve example", opening.TUMBLE: "tumble example", opening.WHIP: "lock example"}
    return [Commands(_EXAMPLES, "fly" if is_flying(lab) else shown.get(lab.document.title, ""))]
