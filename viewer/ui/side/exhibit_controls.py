"""Drawing of the controls that exhibits and lessons describe as data, in `exhibits.kit.controls`."""

from collections.abc import Callable, Iterable
from functools import partial

from imgui_bundle import imgui

from viewer.exhibits import runtime
from viewer.exhibits.kit import controls
from viewer.exhibits.kit.controls import PROGRESS_RANGE, CommonControl, Control
from viewer.state.playing import demonstrations
from viewer.ui import menu
from viewer.ui.commands import dispatch
from viewer.ui.context import Ui
from viewer.ui.kit import fields, formula, theme, thumbnails, widgets
from viewer.ui.kit.theme import Icon, packed_colour
from viewer.ui.side import pose, stick
from viewer.ui.timeline import toolbar

_GALLERY_COLUMNS = 3
_SUGGESTION_HEIGHT = 17
_BAR_VALUE_WIDTH = 86
_TABLE_COLUMN_WIDTH = 82
_MAX_CARET_FRACTION = 0.7
"""How far across the panel a caret may be. The start of a longer text is cut off."""


def _draw_player(ui: Ui) -> None:
    """Draw the play or pause button and the progress slider for the exhibit's own animation."""
    label = f"{Icon.PAUSE} Pause" if demonstrations.is_exhibit_playing(ui.lab) else f"{Icon.PLAY} Play"
    tip = "Play or pause the animation  [P]"
    if widgets.button(ui, "play exhibit", label, tip, on=True, width=fields.LABEL_WIDTH + 6):
        ui.queue_edit(demonstrations.toggle_exhibit)
    imgui.same_line()
    tip = "How far the animation has run, from 0 to 1"
    progress = fields.clamped_slider(
        ui, "progress", "", ui.lab.exhibit_state.progress, PROGRESS_RANGE, ui.palette.violet, tip
    )
    if progress is not None:
        ui.queue_edit(demonstrations.scrub_exhibit, progress)


_DRAW_COMMON_CONTROL: dict[CommonControl, Callable[[Ui], None]] = {
    CommonControl.ANGLES: pose.draw_euler_sliders,
    CommonControl.ORDER: pose.draw_order_picker,
    CommonControl.AXIS: pose.draw_axis_sliders,
    CommonControl.ANGLE: pose.draw_angle_slider,
    CommonControl.DRIVE: menu.draw_drive_switch,
    CommonControl.TIME: toolbar.draw_scrubber,
    CommonControl.METHOD: toolbar.draw_method_pickers,
    CommonControl.PLAYER: _draw_player,
}
"""`CommonControl.PLOT` is left out, since it only asks the workspace to keep the timeline on screen."""


def _draw_slider(ui: Ui, slider: controls.Slider) -> None:
    """Draw an exhibit's slider with its number field, and queue the slider's edit when the value changes."""
    colour = slider.colour or ui.palette.violet
    value = fields.clamped_slider(
        ui, slider.name, slider.label, slider.value, slider.scale, colour, slider.tooltip, slider.unit, slider.decimals
    )
    if value is not None:
        ui.queue_edit(slider.edit, value)


def _draw_number_fields(ui: Ui, numbers: controls.NumberFields) -> None:
    """Draw a row of fields for the numbers of a vector, after its label if it has one."""
    if numbers.label:
        left = imgui.get_cursor_pos_x()
        widgets.inline_text(numbers.label)
        imgui.same_line(left + fields.LABEL_WIDTH)
    if typed := fields.vector_field(ui, numbers.name, numbers.values, numbers.tooltip):
        ui.queue_edit(numbers.edit, typed)


def _draw_choice(ui: Ui, choice: controls.Choice) -> None:
    """Draw a row of buttons, of which the chosen one is highlighted."""
    options = {label: (label, tip) for label, tip in choice.options.items()}
    if picked := widgets.segmented_buttons(ui, choice.name, options, choice.chosen, fill=True):
        ui.queue_edit(choice.edit, picked)


def _draw_entry(ui: Ui, entry: controls.TextEntry) -> None:
    """Draw a labelled text field that applies its text when editing ends."""
    widgets.inline_text(entry.label, entry.colour)
    imgui.same_line()
    typed = fields.text_field(ui, entry.name, entry.text, entry.tooltip, widgets.available_width())
    if typed is not None:
        ui.queue_edit(entry.edit, typed)


def _draw_live_entry(ui: Ui, entry: controls.LiveTextEntry) -> None:
    """Draw a text field that applies its text on every keystroke, and queues `entry.on_enter` when editing ends."""
    imgui.set_next_item_width(widgets.available_width())
    has_changed, text = imgui.input_text_with_hint(f"##{entry.name}", entry.placeholder, entry.text)
    if has_changed:
        ui.queue_edit(entry.edit, text)
    if imgui.is_item_deactivated_after_edit():
        ui.queue_edit(entry.on_enter)
    widgets.register_item(ui, entry.name, entry.tooltip)


def _run_button(ui: Ui, button: controls.Button) -> None:
    """Apply a button's edit. If the button leaves the exhibit, then switch to the Pose tab."""
    button.edit(ui.lab)
    if button.opens_pose_tab:
        ui.tab = "Pose"


def _draw_action_buttons(ui: Ui, row: controls.CommandButtons) -> None:
    """Draw a row of equally wide buttons, each of which runs one of the window's actions."""
    width = (widgets.available_width() + theme.GAP) / len(row.labels) - theme.GAP
    for index, (name, label) in enumerate(row.labels.items()):
        if index > 0:
            imgui.same_line()
        dispatch.button(ui, name, label, on=name == row.primary, width=width)


def _draw_gallery(ui: Ui, cards: list[controls.Card]) -> None:
    """Draw a grid of clickable thumbnails, each showing the model in one card's pose."""
    width = thumbnails.card_width(_GALLERY_COLUMNS)
    for index, card in enumerate(cards):
        if index % _GALLERY_COLUMNS != 0:
            imgui.same_line()
        if thumbnails.pose_card(ui, card.name, card.pose, card.label, card.tooltip, width, chosen=card.is_chosen):
            ui.queue_edit(card.edit)


def _draw_text_with_caret(ui: Ui, text: str, position: int) -> None:
    """Draw one line of text with a red marker under the character at `position`, cutting the line to fit."""
    corner = imgui.get_cursor_screen_pos()
    start = position
    while (
        start > 0 and widgets.text_width(text[start - 1 : position]) < widgets.available_width() * _MAX_CARET_FRACTION
    ):
        start -= 1
    widgets.text(widgets.elided_text(text[start:] + " ", widgets.available_width()), wrap=-1)
    x = corner.x + widgets.text_width(text[start:position]) + 4
    y = corner.y + theme.FONT_SIZE
    imgui.get_window_draw_list().add_triangle_filled(
        (x, y), (x + 5, y + 7), (x - 5, y + 7), packed_colour(ui.palette.red)
    )
    imgui.dummy((0, 3))


def _draw_bar(ui: Ui, bar: controls.Bar) -> None:
    """Draw a horizontal gauge, with its label on the left and its value on the right."""
    draw_list = imgui.get_window_draw_list()
    corner = imgui.get_cursor_screen_pos()
    width = widgets.available_width()
    widgets.text(bar.label, bar.colour, wrap=-1)
    left = corner.x + fields.LABEL_WIDTH
    length = width - fields.LABEL_WIDTH - _BAR_VALUE_WIDTH
    top, bottom = corner.y + 3, corner.y + 12
    draw_list.add_rect_filled((left, top), (left + length, bottom), packed_colour(ui.palette.field))
    draw_list.add_rect_filled((left, top), (left + length * bar.fraction, bottom), packed_colour(bar.colour))
    draw_list.add_text(
        (corner.x + width - widgets.text_width(bar.text), corner.y), packed_colour(ui.palette.text), bar.text
    )


def _draw_table(ui: Ui, rows: list[tuple[str, ...]]) -> None:
    """Draw a table of right-aligned cells. The first row holds the headings, and the first column the labels."""
    right = imgui.get_cursor_pos_x() + widgets.available_width()
    for row, (label, *cells) in enumerate(rows):
        widgets.text(label, ui.palette.dim, wrap=-1)
        colour = ui.palette.dim if row == 0 else None
        for column, cell in enumerate(cells, start=1):
            imgui.same_line(right - _TABLE_COLUMN_WIDTH * (len(cells) - column) - widgets.text_width(cell))
            widgets.text(cell, colour, wrap=-1)


def _draw_control(ui: Ui, control: Control) -> None:
    """Draw one control of any type, and queue its edit if the user changes or clicks it."""
    match control:
        case CommonControl() if control in _DRAW_COMMON_CONTROL:
            _DRAW_COMMON_CONTROL[control](ui)
        case controls.Slider():
            _draw_slider(ui, control)
        case controls.NumberFields():
            _draw_number_fields(ui, control)
        case controls.Checkbox():
            if widgets.checkbox(ui, control.label, control.value, control.tooltip):
                ui.queue_edit(control.edit, not control.value)
        case controls.Choice():
            _draw_choice(ui, control)
        case controls.TextEntry():
            _draw_entry(ui, control)
        case controls.LiveTextEntry():
            _draw_live_entry(ui, control)
        case controls.Button():
            if widgets.button(
                ui, control.name, control.label, control.tooltip, control.is_primary, widgets.available_width()
            ):
                ui.queue_action(partial(_run_button, ui, control))
        case controls.CommandButtons():
            _draw_action_buttons(ui, control)
        case controls.Suggestions():
            for option in control.options:
                if widgets.list_row(
                    ui, f"{control.name} {option}", option, tip=control.tooltip, height=_SUGGESTION_HEIGHT
                ):
                    ui.queue_edit(control.edit, option)
        case controls.Stick():
            stick.draw(ui, control)
        case controls.Text(text):
            widgets.text(text)
        case controls.Gallery(cards):
            _draw_gallery(ui, cards)
        case controls.Heading(text):
            widgets.heading(ui, text)
        case controls.Note(text, colour):
            widgets.note(ui, text, colour)
        case controls.Formula(source, size, colour, centred):
            formula.draw(ui, source, size, colour, centred)
        case controls.Caret(text, position):
            _draw_text_with_caret(ui, text, position)
        case controls.Bar():
            _draw_bar(ui, control)
        case controls.TextTable(rows):
            _draw_table(ui, rows)


def draw(ui: Ui, descriptions: Iterable[Control]) -> None:
    """Draw the described controls, one below another."""
    for control in descriptions:
        _draw_control(ui, control)


def draw_by_name(ui: Ui, names: Iterable[str]) -> None:
    """Draw the controls that have these names, as an exhibit or a lesson page lists them."""
    draw(ui, runtime.build_controls(ui.lab, names))
