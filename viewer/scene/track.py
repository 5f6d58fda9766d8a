"""A track: one body's keys, and how they are played."""

from dataclasses import dataclass, field

import numpy as np

from viewer.arrays import Floats
from viewer.motion.keys import Keys
from viewer.rotation.conventions import DEFAULT, Convention
from viewer.rotation.euler import DEFAULT_ORDER, Order


@dataclass(frozen=True)
class Track:
    """One body's rotation, and how its file means it to be played."""

    name: str
    keys: Keys
    method: str = "slerp"
    order: Order = DEFAULT_ORDER
    convention: Convention = DEFAULT
    notices: tuple[str, ...] = ()
    non_unit: Floats = field(default_factory=lambda: np.empty(0), compare=False)
    """The times of keys that were far from unit length in the file."""
    aliases: tuple[str, ...] = ()
    """Shorter names that --track accepts."""
    has_mesh: bool = False
