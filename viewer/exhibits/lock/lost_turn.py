"""The rig's three axles on their own: how they fall into one plane at gimbal lock, and which turn is then lost."""

import math

import numpy as np

from viewer.arrays import Floats
from viewer.exhibits.kit import drawing
from viewer.exhibits.kit.controls import (
    Bar,
    Choice,
    CommandButtons,
    CommonControl,
    Control,
    Formula,
    Heading,
    Note,
    NumberFields,
)
from viewer.exhibits.kit.exhibit import Exhibit, Topic
from viewer.notation import number_text
from viewer.render.picture import ORIGIN, Picture, arc
from viewer.render.views import model, rig, scenery
from viewer.rotation import gimbal, matrix
from viewer.rotation import quaternion as quat
from viewer.rotation.euler import Order
from viewer.rotation.gimbal import LockMargin
from viewer.rotation.pose import Pose
from viewer.scene.mesh import Colour
from viewer.scene.record import Record, Vector
from viewer.state import lock_text
from viewer.state.lab import Lab

_AXLE_LENGTH = 1.15
_SPIN_AXES_BY_LABEL: dict[str, Vector | None] = {"Weak axis": None, "X": (1, 0, 0), "Y": (0, 1, 0), "Z": (0, 0, 1)}
_FULL_BAR_RATE = 100.0
"""The ring speed, as a multiple of the model's speed, that fills a bar."""
_MAX_PLOTTED_RATE = 15.0
_MAX_WRITTEN_RATE = 1e4
"""A ring speed above this is described as impossible, in place of being written as a number."""
_MIN_LOCK_SINE = 1e-12


class Settings(Record, frozen=True):
    """The turn for which the ring speeds are shown."""

    spin: Vector | None = None
    """The world axis to turn about, or None to follow the weak axis."""


def _draw_small_model(picture: Picture, lab: Lab) -> None:
    """Draw the model at half size as a draggable ball, with its body axes if the view shows axes."""
    attitude = matrix.from_quaternion(lab.pose.quaternion)
    picture.add_model(lab.model, attitude, size=0.5)
    picture.handles.append(model.trackball_handle(0.5))
    if lab.view.axes:
        for axis, letter in zip(attitude.T, "xyz", strict=True):
            picture.add_dashed_line(ORIGIN, 0.7 * axis, picture.palette.dim, width=1.2)
            picture.add_label(0.78 * axis, f"{letter}′", picture.palette.dim)


def _draw_axles(picture: Picture, lab: Lab, axles: Floats) -> None:
    """Draw the three axles as labelled arrows, and the disc that the outer and middle axles span.

    The columns of `axles` are unit vectors, one for each Euler angle.
    """
    palette = picture.palette
    order = lab.scene.order
    outer, middle, _ = (axles[:, angle_index] for angle_index in order.ring_angle_indices)
    rim = _AXLE_LENGTH * arc(outer, middle, 0, 2 * math.pi)
    picture.add_fan(ORIGIN, rim, palette.metal, opacity=0.2)
    picture.add_line(rim, palette.metal, width=1.2)
    for axle, name, colour in zip(
        axles.T, lab.scene.convention.angle_names(order), palette.angle_colours(order), strict=True
    ):
        picture.add_line([-_AXLE_LENGTH * axle, ORIGIN], colour, width=1.6, opacity=0.6)
        picture.add_arrow(ORIGIN, _AXLE_LENGTH * axle, colour, f"{name} axle", width=4.0, size=0.16)


def _draw_weak_axis(picture: Picture, lab: Lab, axles: Floats, colour: Colour) -> None:
    """Draw the weak axis, about which the rings can least easily turn, and the angle from gimbal lock.

    The weak axis is normal to the disc of the outer and middle axles, and the angle is the inner axle's tilt out of
    that disc. The columns of `axles` are unit vectors, one for each Euler angle.
    """
    order = lab.scene.order
    outer, _, inner = (axles[:, angle_index] for angle_index in order.ring_angle_indices)
    weak_axis = scenery.direction_facing_camera(lab, gimbal.weak_direction(lab.pose.angles, order))
    height_above_disc = float(inner @ weak_axis)
    foot_on_disc = inner - height_above_disc * weak_axis
    picture.add_dashed_line(_AXLE_LENGTH * inner, _AXLE_LENGTH * foot_on_disc, colour, width=1.6)
    wedge_start = math.copysign(1, inner @ outer) * outer
    wedge_up = math.copysign(1, height_above_disc) * weak_axis
    picture.add_fan(ORIGIN, 0.85 * arc(wedge_start, wedge_up, 0, lab.derived.lock_distance), colour, opacity=0.3)
    picture.add_arrow(
        ORIGIN,
        1.3 * weak_axis,
        colour,
        "lost axis" if lab.derived.lock_distance < gimbal.AXIS_LOST_RADIANS else "weak axis",
    )
    scenery.draw_rotation_arc(picture, weak_axis, 4.5, 1.0, 0.16, colour)


def _axles_caption(lab: Lab) -> str:
    """Return a caption that says how far the inner axle tilts out of the plane of the other two, if at all."""
    if lab.derived.lock_distance < gimbal.AXIS_LOST_RADIANS:
        return "All three axles lie in the disc, so the rings cannot turn the model about the lost axis."
    order = lab.scene.order
    names = lab.scene.convention.angle_names(order)
    outer, middle, inner = (names[angle_index] for angle_index in order.ring_angle_indices)
    tilt = number_text.angle(lab.derived.lock_distance, lab.preferences.radians)
    return (
        f"The {outer} and {middle} axles lie in the disc. Only the {inner} axle, {tilt} out of the disc, turns the "
        "model about the weak axis."
    )


def _axles_view(lab: Lab) -> Picture:
    """Return a picture of the three axles without their rings, with the weak axis and any axis chosen by the user."""
    picture = scenery.blank_picture(lab, "The three axles", radius=1.5, target_drop=0.0)
    palette = picture.palette
    axles = gimbal.axle_matrix(lab.pose.angles, lab.scene.order)
    warning_colour = palette.lock_warning_colour(LockMargin.from_distance(lab.derived.lock_distance), palette.text)
    _draw_small_model(picture, lab)
    _draw_axles(picture, lab, axles)
    _draw_weak_axis(picture, lab, axles, warning_colour)
    spin_axis = lab.exhibit_state.get(Settings).spin
    if spin_axis and any(spin_axis):
        picture.add_arrow(ORIGIN, 1.3 * quat.safe_unit(np.array(spin_axis, dtype=float)), palette.violet, "wanted turn")
    picture.caption.append((_axles_caption(lab), warning_colour))
    return picture


def _plot_position(tilt: float, rate: float) -> Floats:
    """Return the diagram point of the ring speed graph for a middle ring `tilt` in radians and a ring speed `rate`.

    `rate` is a multiple of the model's speed, and is clamped to the top of the graph.
    """
    x = -0.85 + 1.9 * tilt / (math.pi / 2)
    y = -0.9 + 1.9 * min(rate, _MAX_PLOTTED_RATE) / _MAX_PLOTTED_RATE
    return drawing.xy_point(x, y)


def _draw_plot_axes(picture: Picture, lab: Lab) -> None:
    """Draw the speed graph's axes and their labels, and a dashed red line at gimbal lock."""
    palette = picture.palette
    order = lab.scene.order
    at_lock = _plot_position(math.pi / 2, 0)
    picture.add_line([_plot_position(0, _MAX_PLOTTED_RATE), _plot_position(0, 0), at_lock], palette.dim)
    for degrees in (0, 30, 60, 90):
        picture.add_diagram_formula(
            _plot_position(math.radians(degrees), 0)[0], -1.02, f"{degrees}°", 0.14, palette.dim
        )
    for rate in (1, 5, 10, 15):
        picture.add_diagram_formula(-1.05, _plot_position(0, rate)[1], f"{rate}°/s", 0.13, palette.dim)
    middle_name = lab.scene.convention.angle_names(order)[1]
    picture.add_diagram_formula(0.1, -1.2, f"{middle_name}, up or down", 0.14, palette.angle_colours(order)[1])
    picture.add_dashed_line(at_lock, _plot_position(math.pi / 2, _MAX_PLOTTED_RATE), palette.red)


def _ring_speeds_view(lab: Lab) -> Picture:
    """Return a graph of the inner ring's speed needed to turn at 1°/s about the weak axis, with the pose marked.

    That speed is 1 / sin of the distance from lock, and is plotted against the middle ring's tilt. The weak axis is the
    direction about which the rings can least easily turn the model.
    """
    picture = drawing.flat_diagram(lab, "Ring speed needed", extent=1.3)
    palette = picture.palette
    _draw_plot_axes(picture, lab)
    tilts = np.linspace(0, math.acos(1 / _MAX_PLOTTED_RATE), 80)
    picture.add_line([_plot_position(tilt, 1 / math.cos(tilt)) for tilt in tilts], palette.amber, width=3.0)

    needed_rate = 1 / max(math.sin(lab.derived.lock_distance), _MIN_LOCK_SINE)
    marker = _plot_position(math.pi / 2 - lab.derived.lock_distance, needed_rate)
    label = f"{needed_rate:.1f}°/s" if needed_rate < _MAX_WRITTEN_RATE else "no speed is enough"
    picture.add_dots(marker, palette.text, size=13)
    picture.add_label(marker + drawing.xy_point(-0.2, 0.16), label, palette.text)
    return picture


def _spin_axis(lab: Lab) -> Floats:
    """Return the world axis for which ring speeds are shown: the user's, of any length, or else the weak axis.

    The weak axis is the direction about which the rings can least easily turn the model.
    """
    chosen_axis = lab.exhibit_state.get(Settings).spin
    if chosen_axis is None:
        return gimbal.weak_direction(lab.pose.angles, lab.scene.order)
    return np.array(chosen_axis, dtype=float)


def _rate_unit(lab: Lab) -> str:
    """Return the text that follows an angular speed in the user's preferred unit."""
    return " rad/s" if lab.preferences.radians else "°/s"


def _lock_buttons(lab: Lab) -> list[Control]:
    """Return the "Go to lock" and "Spin both rings" buttons. The second is highlighted once the rig is at lock."""
    labels = {"go to lock": "Go to lock", "spin both": "Spin both rings"}
    return [
        CommandButtons(
            labels, primary="go to lock" if lab.derived.lock_distance > gimbal.AXIS_LOST_RADIANS else "spin both"
        )
    ]


def _spin_axis_controls(lab: Lab) -> list[Control]:
    """Return the buttons and number boxes that choose the world axis for which ring speeds are shown."""

    def choose_axis(lab: Lab, label: str) -> None:
        lab.update_exhibit(Settings, spin=_SPIN_AXES_BY_LABEL[label])

    def type_axis(lab: Lab, axis: tuple[float, ...]) -> None:
        lab.update_exhibit(Settings, spin=axis)

    current_axis = lab.exhibit_state.get(Settings).spin
    chosen_label = next((label for label, axis in _SPIN_AXES_BY_LABEL.items() if axis == current_axis), None)
    options = dict.fromkeys(_SPIN_AXES_BY_LABEL, "The world axis to turn the model about. Type any other axis below")
    return [
        Heading(f"Ring speeds to turn at 1{_rate_unit(lab)} about"),
        Choice("spin", options, chosen_label, choose_axis),
        NumberFields("spin", "", "The world axis to turn about, of any length", _spin_axis(lab), type_axis),
    ]


def _ring_speed_bars(lab: Lab) -> list[Control]:
    """Return a logarithmic bar for each ring's speed when the model turns at unit speed about the chosen axis."""
    order = lab.scene.order
    convention = lab.scene.convention
    rates = gimbal.ring_rates(lab.pose.angles, order, quat.safe_unit(_spin_axis(lab))) * convention.angle_signs(order)
    colours = scenery.palette_of(lab).angle_colours(order)
    bars: list[Control] = []
    for name, rate, colour in zip(convention.angle_names(order), rates.tolist(), colours, strict=True):
        fraction = min(math.log1p(abs(rate)) / math.log1p(_FULL_BAR_RATE), 1)
        text = f"{number_text.fixed(rate, 2)}{_rate_unit(lab)}" if math.isfinite(rate) else "infinite"
        bars.append(Bar(name, fraction, text, colour))
    return bars


def _combined_angle_readout(lab: Lab) -> list[Control]:
    """Return a readout of the sum or difference of the outer and inner angles, which is all that matters at lock."""
    combination, angle = lock_text.locked_angle_combination(lab)
    palette = scenery.palette_of(lab)
    is_locked = LockMargin.from_distance(lab.derived.lock_distance) is LockMargin.LOCKED
    text = f"{combination} = {number_text.angle(angle, lab.preferences.radians)}"
    return [
        Heading("Only this angle matters" if is_locked else "At lock, only this angle matters"),
        Formula(text, size=20, colour=palette.red if is_locked else palette.dim, centred=True),
    ]


def _panel_controls(lab: Lab) -> list[Control]:
    """Return the exhibit's side panel: the angles, the lock buttons, the ring speeds and the combined angle."""
    return [
        CommonControl.ANGLES,
        *_lock_buttons(lab),
        *_spin_axis_controls(lab),
        *_ring_speed_bars(lab),
        Note("The bars are logarithmic. For a turn about the weak axis, ring speeds grow without limit near lock."),
        *_combined_angle_readout(lab),
        Note(
            "The button 'Spin both rings' turns the outer and inner rings against each other. "
            "At gimbal lock, the model then does not move at all."
        ),
    ]


def starting_pose(identity: Pose, order: Order) -> Pose:
    """Return the pose to show in place of the identity: one in which all three Euler angles are clearly non-zero."""
    return identity.with_angles(np.radians([100.0, -30.0, 35.0]), order)


EXHIBITS = [
    Exhibit(
        "axles",
        Topic("Lock", "Lost turn", "See and measure the rotation that is lost at gimbal lock", panel=_panel_controls),
        views={"rig": rig.view, "axles": _axles_view},
        presenter_controls=("angles", "lock"),
        settings=Settings,
        controls={"lock": _lock_buttons, "rates": _ring_speed_bars, "combination": _combined_angle_readout},
        starting_pose=starting_pose,
        extra_views={"ring speeds": _ring_speeds_view},
    )
]
