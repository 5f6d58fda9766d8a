"""The Lock tab's topic of motors with a top speed."""

from imgui_bundle import imgui

from viewer.formats import number_text
from viewer.formats.stage import TOP_SPEED_RANGE
from viewer.motion.motors import STRETCH
from viewer.state import motors
from viewer.state.lab import Lab
from viewer.ui import actions, fields, widgets
from viewer.ui.context import Ui
from viewer.ui.tabs import exhibits


def motor_controls(ui: Ui) -> None:
    scale = fields.Scale(*TOP_SPEED_RANGE, marks=(60,))
    tip = "The top speed of every ring's motor"
    if (
        speed := fields.plain_slider(
            ui, "top speed", "top speed", ui.lab.stage.top_speed, scale, ui.palette.violet, tip, "°/s", 0
        )
    ) is not None:
        ui.do(Lab.arrange, top_speed=float(round(speed)))
    exhibits.switch(
        ui, "Add a fourth gimbal", "fourth_ring", "An outer ring that turns to keep the other three away from lock"
    )


def draw(ui: Ui) -> None:
    lab, radians = ui.lab, ui.lab.preferences.radians
    widgets.note(
        ui,
        "Apollo's guidance platform had three gimbals. Real motors have a top speed, and near lock the rings "
        "need more.",
    )
    actions.button(ui, "apollo example", "Fly a pitch over the top", on=True, width=widgets.room())
    motor_controls(ui)
    widgets.heading(
        ui,
        "On this motion" if lab.scene.keys.end - lab.scene.keys.start <= STRETCH else f"On these {STRETCH:g} seconds",
    )
    three, four = motors.flight(lab, fourth=False), motors.flight(lab, fourth=True)
    rows = [
        ("", "3 rings", "4 rings"),
        ("Largest error", *(number_text.angle(f.errors.max(), radians) for f in (three, four))),
        ("Fastest motor", *(number_text.angle(f.peak_speeds.max(), radians, 0) + "/s" for f in (three, four))),
        ("Turning, all motors", *(number_text.angle(f.travel, radians, 0) for f in (three, four))),
        ("Fourth ring's fastest", "none", number_text.angle(four.peak_speeds[0], radians, 0) + "/s"),
    ]
    edge = imgui.get_cursor_pos_x() + widgets.room()
    for number, (label, *cells) in enumerate(rows):
        widgets.text(label, ui.palette.dim, wrap=-1)
        for offset, cell in zip((82, 0), cells, strict=True):
            imgui.same_line(edge - offset - widgets.width_of(cell))
            widgets.text(cell, None if number else ui.palette.dim, wrap=-1)
    widgets.heading(ui, "What the fourth ring costs")
    widgets.note(
        ui,
        "It is the largest and heaviest ring, with its own motor, bearings and wiring, and it leaves less room "
        "for the platform. Four angles for three freedoms need a controller, and no longer follow from the "
        "attitude alone. It is no cure for slow motors: lower the top speed and it falls behind too.",
    )
