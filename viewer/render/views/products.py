"""p q beside q p, as two models that each make both turns."""

from viewer.formats import markup, number_text
from viewer.render.picture import Picture
from viewer.render.views import scenery
from viewer.rotation import matrix
from viewer.rotation import quaternion as quat
from viewer.state import exhibits
from viewer.state.lab import Lab


def _view(lab: Lab, second_name: str, first_name: str) -> Picture:
    picture = scenery.blank(lab, f"{second_name}{first_name}: first {first_name}, then {second_name}", 1.3, 0.0)
    factors = dict(zip("pq", exhibits.factors(lab.stage), strict=True))
    first, second, palette = factors[first_name], factors[second_name], picture.palette
    picture.model(lab.model, matrix.from_quaternion(exhibits.one_after_another(first, second, lab.stage)))
    picture.model(lab.model, quat.BASIS, 0.99, palette.dim, 0.16)
    for name, done in zip((first_name, second_name), exhibits.halves(lab.stage), strict=True):
        axis, angle = quat.to_axis_angle(quat.facing(factors[name]))
        colour = palette.violet if name == "p" else palette.ghost
        picture.dashed_line(-1.1 * axis, 0 * axis, colour)
        picture.arrow(0 * axis, 1.3 * axis, colour, name, 3.0 if 0 < done < 1 else 1.6)
        scenery.turn_arc(picture, axis, float(angle) * done, 1.0, 0.22, colour)
    product = quat.multiply(second, first)
    picture.formulas.append(f"{second_name}{first_name} = {markup.quaternion(product)}")
    if first_name == "q":
        gap = float(quat.distance(product, quat.multiply(first, second)))
        apart = f"{number_text.angle(gap, lab.preferences.radians)} apart" if gap > 1e-9 else "in the same pose"
        picture.caption.append((f"The two models end {apart}.", palette.text))
    return picture


def pq(lab: Lab) -> Picture:
    return _view(lab, "p", "q")


def qp(lab: Lab) -> Picture:
    return _view(lab, "q", "p")
