"""The description of one action: its label, its shortcuts and what it does."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

from viewer.state.lab import Lab
from viewer.ui.commands import chords
from viewer.ui.context import Ui


@dataclass(frozen=True)
class Action:
    """Something that the user can do from a menu, a button or the keyboard."""

    label: str
    """The text in menus. An action with no label is left off the shortcut sheet."""
    keys: str
    """The shortcuts, separated by a comma and a space, as in "Ctrl+Shift+Z, Ctrl+Y". Empty if there is none."""
    run: Callable[[Ui], object]
    _: KW_ONLY
    tip: str = ""
    enabled: Callable[[Lab], bool] = lambda _: True
    checked: Callable[[Ui], bool] | None = None
    """For an action that toggles something: whether its menu item has a tick."""
    repeats: bool = False
    """Whether holding the shortcut down runs the action again and again."""

    @property
    def all_shortcuts(self) -> list[str]:
        """Each key chord that runs the action."""
        return self.keys.split(", ") if self.keys else []

    @property
    def shortcut(self) -> str:
        """The first shortcut as it is shown on this platform, or "" if there is none."""
        return chords.display_text(self.all_shortcuts[0]) if self.keys else ""

    @property
    def tooltip(self) -> str:
        """The tip, or the label if there is no tip, followed by the shortcut in brackets."""
        text = self.tip or self.label.rstrip("…")
        return f"{text}  [{self.shortcut}]" if self.keys else text


def view_toggle(label: str, keys: str, field_name: str, tip: str) -> Action:
    """Make an action that switches the named boolean field of `lab.view` on and off."""

    def is_on(ui: Ui) -> bool:
        return bool(getattr(ui.lab.view, field_name))

    def toggle(ui: Ui) -> None:
        ui.lab.update_view(**{field_name: not is_on(ui)})

    return Action(label, keys, toggle, tip=tip, checked=is_on)


def has_keys(lab: Lab) -> bool:
    """Return whether the selected track has at least one key."""
    return len(lab.scene.keys) > 0
