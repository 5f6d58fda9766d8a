"""The Lock tab and its topics."""

from viewer.ui.tabs import apollo, build_up, lost_turn
from viewer.ui.tabs.exhibits import Topic, Topics
from viewer.ui.tabs.motion_check import MotionCheck


def tab() -> Topics:
    return Topics(
        {
            "Lost turn": Topic("axles", "See and measure what lock takes away", lost_turn.draw),
            "Build up": Topic("build", "The three turns one after another", build_up.draw),
            "Apollo": Topic("apollo", "Motors with a top speed, and a fourth gimbal", apollo.draw),
            "Motion": Topic("none", "Where these keys come near lock, and which order avoids it", MotionCheck().draw),
        }
    )
