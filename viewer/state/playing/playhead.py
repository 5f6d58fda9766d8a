"""The playhead."""

from dataclasses import dataclass

from viewer.scene.view import Repeat


@dataclass
class Playback:
    time: float = 0.0
    playing: bool = False
    backwards: bool = False
    is_filmed: bool = False
    """Whether a clip is moving it, frame by frame."""

    def advance(self, seconds: float, start: float, end: float, repeat: Repeat) -> None:
        span = end - start
        if span <= 0:
            self.playing = False
        elif repeat == "ping-pong":
            gone = self.time - start
            phase = ((2 * span - gone if self.backwards else gone) + seconds) % (2 * span)
            self.backwards = phase > span
            self.time = start + (2 * span - phase if self.backwards else phase)
        elif repeat == "loop":
            self.time = start + (self.time - start + seconds) % span
        else:
            self.time = min(self.time + seconds, end)
            self.playing = self.time < end
