"""The three axles apart from the rig: the plane that they fall into at lock, and the turn that is lost."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import Bar, Choice, Commands, Common, Control, Formula, Heading, Note, Numbers
from viewer.exhibits.kit.exhibit import Exhibit, Topic
from viewer.notation import number_text
from viewer.render.picture import ORIGIN, Picture, arc
from viewer.render.views import model, rig, scenery
from viewer.rotation import gimbal, matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order
from viewer.rotation.gimbal import Margin
from viewer.rotation.pose import Pose
from viewer.scene.record import Record, Vector
from viewer.state import lock_text
from viewer.state.lab import Lab

_LENGTH = 1.15
_SPINS: dict[str, Vector | None] = {"Weak axis": None, "X": (1, 0, 0), "Y": (0, 1, 0), "Z": (0, 0, 1)}

_FULL_BAR = 100.0


class Settings(Record, frozen=True):
    spin: Vector | None = None
    """The world axis that the ring rates are shown for; None follows the weak axis."""


def view(lab: Lab) -> Picture:
    picture = scenery.blank(lab, "The three axles", 1.5, 0.0)
    palette, order, angles = picture.palette, lab.scene.order, lab.pose.angles
    jacobian, weak = gimbal.axles(angles, order), scenery.near_end(lab, gimbal.weak_direction(angles, order))
    outer, middle, inner = (jacobian[:, n] for n in order.rings)
    names, distance = lab.scene.convention.angle_names(order), lab.lock_distance
    warning = palette.margin(Margin.at(distance), palette.text)

    attitude = matrix.from_quaternion(lab.pose.quaternion)
    picture.model(lab.model, attitude, 0.5)
    picture.handles.append(model.ball_handle(0.5))
    for axis, letter in zip(attitude.T, "xyz", strict=True) if lab.view.axes else ():
        picture.dashed_line(ORIGIN, 0.7 * axis, palette.dim, 1.2)
        picture.label(0.78 * axis, f"{letter}′", palette.dim)
    rim = _LENGTH * arc(outer, middle, 0, 2 * math.pi)
    picture.fan(ORIGIN, rim, palette.metal, 0.2)
    picture.line(rim, palette.metal, 1.2)
    for axle, name, colour in zip(jacobian.T, names, palette.angles(order), strict=True):
        picture.line([-_LENGTH * axle, ORIGIN], colour, 1.6, 0.6)
        picture.arrow(ORIGIN, _LENGTH * axle, colour, f"{name} axle", 4.0, 0.16)

    lift = float(inner @ weak)
    picture.dashed_line(_LENGTH * inner, _LENGTH * (inner - lift * weak), warning, 1.6)
    wedge = 0.85 * arc(math.copysign(1, inner @ outer) * outer, math.copysign(1, lift) * weak, 0, distance)
    picture.fan(ORIGIN, wedge, warning, 0.3)
    picture.arrow(ORIGIN, 1.3 * weak, warning, "lost axis" if distance < gimbal.LOST else "weak axis")
    scenery.turn_arc(picture, weak, 4.5, 1.0, 0.16, warning)
    if (spin := lab.stage.of(Settings).spin) and any(spin):
        picture.arrow(ORIGIN, 1.3 * quat.safe_unit(np.array(spin, dtype=float)), palette.violet, "wanted turn")

    first, second, third = (names[n] for n in order.rings)
    if distance < gimbal.LOST:
        text = "All three axles lie in the disc, so no mix of them turns the model about the axis through it."
    else:
        tilt = number_text.angle(distance, lab.preferences.radians)
        text = (
            f"The {first} and {second} axles span the disc. Only the {third} axle leaves it, by {tilt}, to turn the "
            "model about the weak axis."
        )
    picture.caption.append((text, warning))
    return picture


def _wanted_spin(lab: Lab) -> Floats:
    return np.array(lab.stage.of(Settings).spin or gimbal.weak_direction(lab.pose.angles, lab.scene.order), dtype=float)


def _rate_unit(lab: Lab) -> str:
    return " rad/s" if lab.preferences.radians else "°/s"


def speeds(lab: Lab) -> Picture:
    """The inner ring's speed for a unit turn about the weak axis is 1 / sin of the distance from lock."""
    picture, top = drawing.sheet(lab, "Ring speed needed", 1.3), 15.0
    palette, names = picture.palette, lab.scene.convention.angle_names(lab.scene.order)

    def place(tilt: float, speed: float) -> Floats:
        return drawing.at(-0.85 + 1.9 * tilt / (math.pi / 2), -0.9 + 1.9 * min(speed, top) / top)

    picture.line([place(0, top), place(0, 0), place(math.pi / 2, 0)], palette.dim)
    for tilt in (0, 30, 60, 90):
        picture.write(place(math.radians(tilt), 0)[0], -1.02, f"{tilt}°", 0.14, palette.dim)
    for speed in (1, 5, 10, 15):
        picture.write(-1.05, place(0, speed)[1], f"{speed}°/s", 0.13, palette.dim)
    picture.write(0.1, -1.2, f"{names[1]}, up or down", 0.14, palette.angles(lab.scene.order)[1])
    picture.dashed_line(place(math.pi / 2, 0), place(math.pi / 2, top), palette.red)
    picture.line(
        [place(tilt, 1 / math.cos(tilt)) for tilt in np.linspace(0, math.acos(1 / top), 80)], palette.amber, 3.0
    )
    needed = 1 / max(math.sin(lab.lock_distance), 1e-12)
    spot = place(math.pi / 2 - lab.lock_distance, needed)
    picture.dots(spot, palette.text, 13)
    picture.label(
        spot + drawing.at(-0.2, 0.16), f"{needed:.1f}°/s" if needed < 1e4 else "no speed is enough", palette.text
    )
    return picture


def _lock_buttons(lab: Lab) -> list[Control]:
    labels = {"go to lock": "Go to lock", "spin both": "Spin both rings"}
    return [Commands(labels, "go to lock" if lab.lock_distance > gimbal.LOST else "spin both")]


def _spin_chooser(lab: Lab) -> list[Control]:
    chosen = next((name for name, spin in _SPINS.items() if spin == lab.stage.of(Settings).spin), None)
    options = dict.fromkeys(_SPINS, "The world axis to turn the model about. Type any other below")
    tip = "The world axis to turn about, of any length"
    return [
        Heading(f"Ring speeds to turn at 1{_rate_unit(lab)} about"),
        Choice("spin", options, chosen, lambda lab, name: lab.arrange(Settings, spin=_SPINS[name])),
        Numbers("spin", "", tip, _wanted_spin(lab), lambda lab, typed: lab.arrange(Settings, spin=typed)),
    ]


def _rates(lab: Lab) -> list[Control]:
    order, convention = lab.scene.order, lab.scene.convention
    rates = gimbal.ring_rates(lab.pose.angles, order, quat.safe_unit(_wanted_spin(lab))) * convention.angle_signs(order)
    colours = scenery.palette_of(lab).angles(order)
    return [
        Bar(
            name,
            min(math.log1p(abs(rate)) / math.log1p(_FULL_BAR), 1),
            number_text.fixed(rate, 2) + _rate_unit(lab) if math.isfinite(rate) else "infinite",
            colour,
        )
        for name, rate, colour in zip(convention.angle_names(order), rates.tolist(), colours, strict=True)
    ]


def _combination(lab: Lab) -> list[Control]:
    (mix, value), palette = lock_text.combination(lab), scenery.palette_of(lab)
    is_locked = Margin.at(lab.lock_distance) is Margin.LOCKED
    text = f"{mix} = {number_text.angle(value, lab.preferences.radians)}"
    return [
        Heading("All that is left" if is_locked else "At lock, all that will be left"),
        Formula(text, 20, palette.red if is_locked else palette.dim, centred=True),
    ]


def _panel(lab: Lab) -> list[Control]:
    return [
        Common.ANGLES,
        *_lock_buttons(lab),
        *_spin_chooser(lab),
        *_rates(lab),
        Note("The bars are logarithmic. About the weak axis, the speeds grow without bound as lock nears."),
        *_combination(lab),
        Note(
            "Spin both rings turns the outer and inner rings against each other. "
            "At lock the model does not move at all."
        ),
    ]


def everyday_pose(rest: Pose, order: Order) -> Pose:
    return rest.with_angles(np.radians([100.0, -30.0, 35.0]), order)


EXHIBITS = [
    Exhibit(
        "axles",
        Topic("Lock", "Lost turn", "See and measure what lock takes away", panel=_panel),
        views={"rig": rig.view, "axles": view},
        presented=("angles", "lock"),
        settings=Settings,
        controls={"lock": _lock_buttons, "rates": _rates, "combination": _combination},
        everyday_pose=everyday_pose,
        extras={"ring speeds": speeds},
    )
]
