"""Apollo's gimbals: motors with a top speed, the warning lamps, and a fourth ring."""

from viewer.exhibits.kit import drawing, setting_controls
from viewer.exhibits.kit.controls import CommandButtons, Control, Heading, Note, Slider, SliderRange, Text, TextTable
from viewer.exhibits.kit.exhibit import Exhibit, Measure, Topic
from viewer.exhibits.lock.apollo import motorised_rig, views
from viewer.exhibits.lock.apollo.motorised_rig import MAX_DEGREES_PER_SECOND, MIN_DEGREES_PER_SECOND, Settings
from viewer.motion.analysis.motor_simulation import INTERVAL_SECONDS
from viewer.notation import number_text
from viewer.state.lab import Lab


def _top_speed_slider(lab: Lab) -> Slider:
    """Return the slider for the motors' top speed, in whole degrees per second."""

    def set_top_speed(lab: Lab, degrees_per_second: float) -> None:
        lab.update_exhibit(Settings, top_speed=float(round(degrees_per_second)))

    return Slider(
        name="top speed",
        label="top speed",
        tooltip="The top speed of every ring's motor",
        value=lab.exhibit_state.get(Settings).top_speed,
        scale=SliderRange(MIN_DEGREES_PER_SECOND, MAX_DEGREES_PER_SECOND, marks=(60,)),
        edit=set_top_speed,
        unit="°/s",
        decimals=0,
    )


def _motor_controls(lab: Lab) -> list[Control]:
    """Return the top speed slider, and the checkbox that adds a fourth ring."""
    tooltip = "Add an outer ring that turns to keep the other three rings away from gimbal lock"
    checkbox = setting_controls.checkbox(lab.exhibit_state.get(Settings), "fourth_ring", "Add a fourth gimbal", tooltip)
    return [_top_speed_slider(lab), checkbox]


def _comparison_table(lab: Lab) -> TextTable:
    """Return a table that compares three rings with four on this motion: error, motor speed and total turning."""
    three_rings = motorised_rig.simulated_flight(lab, has_fourth_ring=False)
    four_rings = motorised_rig.simulated_flight(lab, has_fourth_ring=True)
    flights = (three_rings, four_rings)
    errors = [number_text.angle(flight.errors.max(), lab.preferences.radians) for flight in flights]
    speeds = [f"{drawing.format_angle(lab, flight.peak_speeds.max())}/s" for flight in flights]
    travels = [drawing.format_angle(lab, flight.travel) for flight in flights]
    return TextTable(
        [
            ("", "3 rings", "4 rings"),
            ("Largest error", *errors),
            ("Fastest motor", *speeds),
            ("Turning, all motors", *travels),
            ("Fourth ring's fastest", "none", f"{drawing.format_angle(lab, four_rings.peak_speeds[0])}/s"),
        ]
    )


def _panel_controls(lab: Lab) -> list[Control]:
    """Return the exhibit's side panel: an example, the motor settings, and three rings compared with four."""
    keys = lab.scene.keys
    is_simulated_whole = keys.end - keys.start <= INTERVAL_SECONDS
    return [
        Note(
            "Apollo's guidance platform had three gimbals. Real motors have a top speed, and near gimbal lock the "
            "rings need more than that speed."
        ),
        CommandButtons({"apollo example": "Pitch up and past vertical"}, primary="apollo example"),
        *_motor_controls(lab),
        Heading("On this motion" if is_simulated_whole else f"On these {INTERVAL_SECONDS:g} seconds"),
        _comparison_table(lab),
        Text(views.fourth_ring_summary(lab)),
        Heading("What the fourth ring costs"),
        Note(
            "The fourth ring is the largest and heaviest, has its own motor, bearings and wiring, and leaves less "
            "room for the platform. Four angles for three degrees of freedom need a controller, because the attitude "
            "alone no longer decides the angles. Slow motors are still a problem: at a low top speed, four rings fall "
            "behind too."
        ),
    ]


EXHIBITS = [
    Exhibit(
        "apollo",
        Topic("Lock", "Apollo", "Motors with a top speed, and a fourth gimbal", panel=_panel_controls),
        views={"motors": views.gimbals_view, "platform": views.platform_view},
        presenter_controls=("motors",),
        settings=Settings,
        controls={"motors": _motor_controls, "top speed": lambda lab: [_top_speed_slider(lab)]},
        measures={
            "largest_error": Measure.from_radians(lambda lab: motorised_rig.simulated_flight(lab).errors.max()),
            "motor_lock_distance": Measure.from_radians(motorised_rig.lock_distance),
            "top_speed": Measure(1, lambda lab: lab.exhibit_state.get(Settings).top_speed),
        },
        simulation=motorised_rig.SIMULATION,
    )
]
