"""The colours of the two themes, shared by the views and the panels."""

from dataclasses import dataclass
from functools import cached_property

from viewer.rotation.euler import Order
from viewer.rotation.gimbal import LockMargin
from viewer.scene.mesh import AXIS_COLOURS, Colour

_REPEATED_AXIS_FADE = 0.55


def _from_hex(code: int) -> Colour:
    """Convert 0xRRGGBB to red, green and blue from 0 to 1."""
    red, green, blue = code.to_bytes(3, "big")
    return red / 255, green / 255, blue / 255


def mix(a: Colour, b: Colour, fraction: float) -> Colour:
    """Blend two colours linearly: a `fraction` of 0 gives `a`, and 1 gives `b`."""
    red, green, blue = (x + (y - x) * fraction for x, y in zip(a, b, strict=True))
    return red, green, blue


@dataclass(frozen=True, eq=False)
class Palette:
    """The colours of one theme."""

    viewport: Colour
    """The background of the 3D views."""
    panel: Colour
    """The background of the panels."""
    field: Colour
    """The background of input fields and dials."""
    line: Colour
    """Borders and grid lines."""
    text: Colour
    dim: Colour
    """Less important text and lines."""
    accent: Colour
    axes: tuple[Colour, Colour, Colour]
    """X, Y and Z."""
    violet: Colour
    """The rotation's own axis and angle, and a quaternion's w."""
    trail: Colour
    ghost: Colour
    """The method or track that is being compared with the selected one."""
    amber: Colour
    red: Colour
    metal: Colour
    """The rig's stand."""
    model_darkening: float
    """How much the models are darkened, from 0 to 1, so that white paint shows against the background."""

    def lock_warning_colour(self, margin: LockMargin, free: Colour) -> Colour:
        """Return the warning colour for a margin from gimbal lock: amber if near, red if locked, or else `free`."""
        return {LockMargin.FREE: free, LockMargin.NEAR: self.amber, LockMargin.LOCKED: self.red}[margin]

    def angle_colours(self, order: Order) -> list[Colour]:
        """Return the colours of an order's three Euler angles, which are those of their axes.

        In an order that repeats an axis, such as ZXZ, the inner ring's colour is faded to tell the two apart.
        """
        colours = [self.axes[axis] for axis in order.axes]
        if order.repeats_axis:
            colours[order.ring_angle_indices[2]] = mix(colours[0], self.text, _REPEATED_AXIS_FADE)
        return colours

    @cached_property
    def markup_colours(self) -> dict[str, Colour]:
        """The colours that the markup of formulas and captions can ask for, by name."""
        x, y, z = self.axes
        return {
            "w": self.violet,
            "x": x,
            "y": y,
            "z": z,
            "violet": self.violet,
            "orange": x,
            "green": y,
            "blue": z,
            "dim": self.dim,
            "pink": self.ghost,
            "amber": self.amber,
            "red": self.red,
            "bold": self.text,
        }

    @property
    def component_colours(self) -> tuple[Colour, ...]:
        """The colours of a quaternion's w, x, y and z."""
        return (self.violet, *self.axes)


THEMES = {
    "dark": Palette(
        viewport=_from_hex(0x11141B),
        panel=_from_hex(0x1B1F29),
        field=_from_hex(0x2A303E),
        line=_from_hex(0x39415A),
        text=_from_hex(0xE9ECF3),
        dim=_from_hex(0x9BA4B8),
        accent=_from_hex(0x4169D1),
        axes=AXIS_COLOURS,
        violet=_from_hex(0xC49BFF),
        trail=_from_hex(0xF2F4FA),
        ghost=_from_hex(0xFF9BD2),
        amber=_from_hex(0xFFCB38),
        red=_from_hex(0xFF4D61),
        metal=_from_hex(0x8C96AB),
        model_darkening=0.0,
    ),
    "light": Palette(
        viewport=_from_hex(0xFFFFFF),
        panel=_from_hex(0xEEF1F6),
        field=_from_hex(0xD9DEE9),
        line=_from_hex(0xB4BCCE),
        text=_from_hex(0x141822),
        dim=_from_hex(0x505A70),
        accent=_from_hex(0x2B55C4),
        axes=(_from_hex(0xC9560A), _from_hex(0x00856A), _from_hex(0x1F5FD6)),
        violet=_from_hex(0x7A35D6),
        trail=_from_hex(0x232A3A),
        ghost=_from_hex(0xC22A86),
        amber=_from_hex(0x9E7000),
        red=_from_hex(0xD6102C),
        metal=_from_hex(0x8791A6),
        model_darkening=0.16,
    ),
}
