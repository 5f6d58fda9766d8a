"""How the scene is shown, as opposed to what it holds. Changing any of this is not an edit, and has no undo."""

from dataclasses import dataclass, field

from viewer.scene.view import View
from viewer.state.exhibit_state import ExhibitState


@dataclass(frozen=True)
class Display:
    """The camera and view settings, the active exhibit, and the highlighted ring."""

    view: View = field(default_factory=View)
    exhibit_state: ExhibitState = field(default_factory=ExhibitState)
    highlighted_ring: int | None = None
    """The index of the ring that the mouse is over, or whose slider the mouse is over."""
