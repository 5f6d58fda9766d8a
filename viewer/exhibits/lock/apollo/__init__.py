"""Apollo's gimbals: motors with a top speed, the warning lamps, and a fourth ring."""

from viewer.exhibits.kit import bound
from viewer.exhibits.kit.controls import Commands, Control, Figures, Heading, Note, Scale, Slider, Text
from viewer.exhibits.kit.exhibit import Clockwork, Exhibit, Measure, Topic
from viewer.exhibits.lock.apollo import flying, views
from viewer.exhibits.lock.apollo.flying import TOP_SPEED_RANGE, Settings
from viewer.motion.motors import STRETCH
from viewer.notation import number_text
from viewer.state.lab import Lab


def _motors(lab: Lab) -> list[Control]:
    settings = lab.stage.of(Settings)
    return [
        Slider(
            "top speed",
            "top speed",
            "The top speed of every ring's motor",
            settings.top_speed,
            Scale(*TOP_SPEED_RANGE, marks=(60,)),
            lambda lab, speed: lab.arrange(Settings, top_speed=float(round(speed))),
            "°/s",
            decimals=0,
        ),
        bound.switch(
            settings,
            "fourth_ring",
            "Add a fourth gimbal",
            "An outer ring that turns to keep the other three away from lock",
        ),
    ]


def _figures(lab: Lab) -> Figures:
    radians = lab.preferences.radians
    three, four = flying.flight(lab, fourth=False), flying.flight(lab, fourth=True)
    return Figures(
        [
            ("", "3 rings", "4 rings"),
            ("Largest error", *(number_text.angle(f.errors.max(), radians) for f in (three, four))),
            ("Fastest motor", *(number_text.angle(f.peak_speeds.max(), radians, 0) + "/s" for f in (three, four))),
            ("Turning, all motors", *(number_text.angle(f.travel, radians, 0) for f in (three, four))),
            ("Fourth ring's fastest", "none", number_text.angle(four.peak_speeds[0], radians, 0) + "/s"),
        ]
    )


def _panel(lab: Lab) -> list[Control]:
    keys = lab.scene.keys
    return [
        Note(
            "Apollo's guidance platform had three gimbals. Real motors have a top speed, and near lock the rings "
            "need more."
        ),
        Commands({"apollo example": "Fly a pitch over the top"}, "apollo example"),
        *_motors(lab),
        Heading("On this motion" if keys.end - keys.start <= STRETCH else f"On these {STRETCH:g} seconds"),
        _figures(lab),
        Text(views.outcome(lab)),
        Heading("What the fourth ring costs"),
        Note(
            "It is the largest and heaviest ring, with its own motor, bearings and wiring, and it leaves less room "
            "for the platform. Four angles for three freedoms need a controller, and no longer follow from the "
            "attitude alone. It is no cure for slow motors: lower the top speed and it falls behind too."
        ),
    ]


EXHIBITS = [
    Exhibit(
        "apollo",
        Topic("Lock", "Apollo", "Motors with a top speed, and a fourth gimbal", panel=_panel),
        views={"motors": views.mechanism, "platform": views.platform},
        presented=("motors",),
        settings=Settings,
        controls={"motors": _motors, "top speed": lambda lab: _motors(lab)[:1]},
        measures={
            "largest_error": Measure.angle(lambda lab: flying.flight(lab).errors.max()),
            "motor_lock_distance": Measure.angle(lambda lab: flying.rig(lab).lock_distance(flying.angles(lab))),
            "top_speed": Measure(1, lambda lab: lab.stage.of(Settings).top_speed),
        },
        clockwork=Clockwork(flying.advance, flying.is_chasing),
    )
]
