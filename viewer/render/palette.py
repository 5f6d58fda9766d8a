"""The colours of the two themes, shared by the views and the panels."""

from dataclasses import dataclass
from functools import cached_property

from viewer.rotation.euler import Order
from viewer.rotation.gimbal import Margin
from viewer.scene.mesh import AXIS_COLOURS, Colour


def _hex(code: int) -> Colour:
    return (code >> 16) / 255, (code >> 8 & 255) / 255, (code & 255) / 255


def mix(a: Colour, b: Colour, share: float) -> Colour:
    red, green, blue = (x + (y - x) * share for x, y in zip(a, b, strict=True))
    return red, green, blue


@dataclass(frozen=True, eq=False)
class Palette:
    stage: Colour
    panel: Colour
    field: Colour
    line: Colour
    text: Colour
    dim: Colour
    accent: Colour
    axes: tuple[Colour, Colour, Colour]
    violet: Colour
    """The rotation's own axis and angle, and w."""
    trail: Colour
    ghost: Colour
    amber: Colour
    red: Colour
    metal: Colour
    shade: float
    """How much the models are darkened, so that white paint shows against the stage."""

    def margin(self, margin: Margin, free: Colour) -> Colour:
        return {Margin.FREE: free, Margin.NEAR: self.amber, Margin.LOCKED: self.red}[margin]

    def angles(self, order: Order) -> list[Colour]:
        """Each angle has its axis's colour. Where an axis returns, the inner ring's is paler."""
        colours = [self.axes[axis] for axis in order.axes]
        if order.repeats:
            colours[order.rings[2]] = mix(colours[0], self.text, 0.55)
        return colours

    @cached_property
    def inks(self) -> dict[str, Colour]:
        """By the names that formulas and captions use."""
        named = {"violet": self.violet, **dict(zip(("orange", "green", "blue"), self.axes, strict=True))}
        others = {"dim": self.dim, "pink": self.ghost, "amber": self.amber, "red": self.red, "bold": self.text}
        return {**dict(zip("wxyz", self.components, strict=True)), **named, **others}

    @property
    def components(self) -> tuple[Colour, ...]:
        """For w, x, y and z."""
        return (self.violet, *self.axes)


THEMES = {
    "dark": Palette(
        stage=_hex(0x11141B),
        panel=_hex(0x1B1F29),
        field=_hex(0x2A303E),
        line=_hex(0x39415A),
        text=_hex(0xE9ECF3),
        dim=_hex(0x9BA4B8),
        accent=_hex(0x4169D1),
        axes=AXIS_COLOURS,
        violet=_hex(0xC49BFF),
        trail=_hex(0xF2F4FA),
        ghost=_hex(0xFF9BD2),
        amber=_hex(0xFFCB38),
        red=_hex(0xFF4D61),
        metal=_hex(0x8C96AB),
        shade=0.0,
    ),
    "light": Palette(
        stage=_hex(0xFFFFFF),
        panel=_hex(0xEEF1F6),
        field=_hex(0xD9DEE9),
        line=_hex(0xB4BCCE),
        text=_hex(0x141822),
        dim=_hex(0x505A70),
        accent=_hex(0x2B55C4),
        axes=(_hex(0xC9560A), _hex(0x00856A), _hex(0x1F5FD6)),
        violet=_hex(0x7A35D6),
        trail=_hex(0x232A3A),
        ghost=_hex(0xC22A86),
        amber=_hex(0x9E7000),
        red=_hex(0xD6102C),
        metal=_hex(0x8791A6),
        shade=0.16,
    ),
}
