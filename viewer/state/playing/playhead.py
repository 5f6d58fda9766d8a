"""The playhead: the current time on the timeline, and how it moves during playback."""

from dataclasses import dataclass

from viewer.scene.view import Repeat


@dataclass
class Playback:
    """The playhead's time, in seconds, and whether it is playing."""

    time: float = 0.0
    playing: bool = False
    backwards: bool = False
    """Whether ping-pong playback is on its way back to the start."""
    is_recording: bool = False
    """Whether the recording of a video clip is moving the playhead, frame by frame."""

    def play(self) -> None:
        """Start playing forwards from the current time."""
        self.playing = True
        self.backwards = False

    def pause(self) -> None:
        """Stop playing, and stay at the current time."""
        self.playing = False

    def move_to(self, time: float) -> None:
        """Set the playhead's time and nothing else. `transport.seek` also drops a pose that was set by hand."""
        self.time = time

    def advance(self, seconds: float, start: float, end: float, repeat: Repeat) -> None:
        """Move the playhead on by `seconds` between `start` and `end`. At the end it bounces, loops or stops."""
        duration = end - start
        if duration <= 0:
            self.playing = False
        elif repeat == "ping-pong":
            self._advance_ping_pong(seconds, start, duration)
        elif repeat == "loop":
            self.time = start + (self.time - start + seconds) % duration
        else:
            self.time = min(self.time + seconds, end)
            self.playing = self.time < end

    def _advance_ping_pong(self, seconds: float, start: float, duration: float) -> None:
        """Move the playhead on by `seconds` along a round trip from `start` to `start + duration` and back."""
        round_trip = 2 * duration
        offset = self.time - start
        phase = round_trip - offset if self.backwards else offset
        phase = (phase + seconds) % round_trip
        self.backwards = phase > duration
        self.time = start + (round_trip - phase if self.backwards else phase)
