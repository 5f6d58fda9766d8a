"""Which curves the plot shows, their names and colours, and the readout of their values under the mouse."""

from imgui_bundle import imgui

from viewer.motion.analysis.plot_series import Plotter, Quantity
from viewer.motion.motion import Motion
from viewer.notation import number_text
from viewer.render.camera import Rect
from viewer.scene.mesh import Colour
from viewer.scene.scene import Drive
from viewer.state.lab import Lab
from viewer.ui.context import Ui
from viewer.ui.kit import theme, widgets
from viewer.ui.kit.theme import packed_colour
from viewer.ui.timeline.axis import ValueAxis

ANGLE_PLOTS = (Quantity.ANGLES, Quantity.WRAPPED)
_MAX_TRACK_NAME_LENGTH = 16
_ENTRY_GAP = 26
"""The space before each name in the legend, which holds its colour swatch."""
_READOUT_GAP = 10
_READOUT_HEIGHT = 17


def plotted_motions(lab: Lab) -> list[Motion]:
    """Return the motion that is plotted in full, followed by any second motion that is plotted faintly."""
    if lab.view.plot is Quantity.ERROR:
        return [lab.motion]
    if lab.drive is Drive.BOTH:
        return list(lab.derived.left_and_right_motions)
    return [motion for motion in (lab.motion, lab.derived.compared_motion) if motion]


def plots_angles_in_degrees(lab: Lab) -> bool:
    """Return whether the plot shows Euler angles, and shows them in degrees."""
    return lab.view.plot in ANGLE_PLOTS and not lab.preferences.radians


def _single_curve_unit(lab: Lab) -> str:
    """Return the unit of the speed, acceleration or error plot, such as "°/s"."""
    angle_unit = "rad" if lab.preferences.radians else "°"
    per_time = {Quantity.ERROR: "", Quantity.SPEED: "/s", Quantity.ACCELERATION: "/s²"}[lab.view.plot]
    return angle_unit + per_time


def curve_names_and_colours(ui: Ui) -> list[tuple[str, Colour]]:
    """Return the (name, colour) of each curve of the current plot, in channel order."""
    lab, palette = ui.lab, ui.palette
    scene = lab.scene
    if lab.view.plot in ANGLE_PLOTS:
        return list(zip(scene.convention.angle_names(scene.order), palette.angle_colours(scene.order), strict=True))
    if lab.view.plot is Quantity.QUATERNION:
        return list(zip("wxyz", palette.component_colours, strict=True))
    if lab.view.plot is Quantity.ERROR:
        return [(f"error, {_single_curve_unit(lab)}", palette.ghost)]
    return [(f"{lab.derived.left_and_right_motions[0].method.title}, {_single_curve_unit(lab)}", palette.violet)]


def _legend_entries(ui: Ui) -> list[tuple[str, Colour]]:
    """Return the legend's (text, colour) entries: one for each curve, and one for any second motion."""
    entries = curve_names_and_colours(ui)
    motions = plotted_motions(ui.lab)
    if len(motions) == 1:
        return entries
    comparison_track = ui.lab.scene.comparison_track
    name = comparison_track.name[:_MAX_TRACK_NAME_LENGTH] if comparison_track else motions[-1].method.title
    if len(entries) == 1:
        return [*entries, (name, ui.palette.ghost)]
    return [*entries, (f"faint: {name}", ui.palette.dim)]


def draw(ui: Ui) -> None:
    """Draw the legend at the right end of the current line.

    If it does not fit there, it is left out, or in a lesson takes a line of its own.
    """
    entries = _legend_entries(ui)
    top = imgui.get_item_rect_min().y + 6
    x = imgui.get_window_pos().x + imgui.get_window_width() - theme.PADDING
    width = sum(widgets.text_width(text) + _ENTRY_GAP for text, _ in entries)
    if x - width < imgui.get_item_rect_max().x - theme.GAP:
        if not ui.lesson:
            return
        top = imgui.get_cursor_screen_pos().y
        imgui.dummy((0, 12))
    draw_list = imgui.get_window_draw_list()
    for text, colour in reversed(entries):
        text_width = widgets.text_width(text)
        x -= text_width
        draw_list.add_text((x, top), packed_colour(colour), text)
        draw_list.add_rect_filled((x - 15, top + 6), (x - 4, top + 8), packed_colour(colour))
        ui.label_rects["plot", text] = Rect(x, top, text_width, 13)
        x -= _ENTRY_GAP


def _readout_entries(ui: Ui, time: float, value_axis: ValueAxis) -> list[tuple[str, Colour]]:
    """Return the readout's (text, colour) entries: the time, and then each curve's value at that time."""
    lab = ui.lab
    motion = plotted_motions(lab)[0]
    inputs = motion, lab.view.plot, lab.derived.compared_motion
    plotter = lab.cached(_readout_entries, inputs, lambda: Plotter(*inputs))
    values = (plotter.value_at(time) * value_axis.display_factors).tolist()
    has_one_curve = len(values) == 1
    in_degrees = plots_angles_in_degrees(lab)
    decimals = 1 if in_degrees or has_one_curve else 3
    suffix = "°" if in_degrees else ""
    entries = [(f"{number_text.short(time, 3)} s", ui.palette.text)]
    for (name, colour), value in zip(curve_names_and_colours(ui), values, strict=True):
        prefix = _single_curve_unit(lab) if has_one_curve else name
        entries.append((f"{prefix} {number_text.fixed(value, decimals)}{suffix}", colour))
    return entries


def draw_readout(ui: Ui, time: float, value_axis: ValueAxis, graph: Rect) -> None:
    """Write each curve's value at `time` in the graph's top corner that is further from the mouse."""
    keys = ui.lab.scene.keys
    entries = _readout_entries(ui, widgets.clamp(time, keys.start, keys.end), value_axis)
    draw_list = imgui.get_window_draw_list()
    with widgets.font(size=theme.SMALL_FONT_SIZE):
        width = sum(widgets.text_width(text) + _READOUT_GAP for text, _ in entries)
        x = graph.x if imgui.get_io().mouse_pos.x > graph.centre[0] else graph.right - width
        rect = Rect(x, graph.y, width, _READOUT_HEIGHT)
        draw_list.add_rect_filled(*rect.corners, packed_colour(ui.palette.viewport, 0.9), 4)
        ui.label_rects["readout", " ".join(text for text, _ in entries)] = rect
        for text, colour in entries:
            draw_list.add_text((x + _READOUT_GAP / 2, graph.y + 2), packed_colour(colour), text)
            x += widgets.text_width(text) + _READOUT_GAP
