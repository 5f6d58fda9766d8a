"""FBX: the skeleton and its takes. Meshes are not read."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.formats import files
from viewer.formats.contract import ReadOptions, with_distinct_names
from viewer.formats.fbx import channels, curves, tree
from viewer.formats.fbx.curves import Curve
from viewer.formats.fbx.objects import Object, Objects, Properties
from viewer.motion.loops import Loop
from viewer.notices import counted, quoted
from viewer.progress import Progress
from viewer.rotation import euler
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import TOOLS, Y_UP
from viewer.rotation.euler import Order, order_named
from viewer.scene.body import Body, Clip, Kind, Skin
from viewer.scene.bundle import Series
from viewer.scene.skeleton import NO_PARENT, Skeleton
from viewer.scene.track import Track

_ORDERS = dict(enumerate(order_named(f"extrinsic-{name}") for name in ("xyz", "xzy", "yzx", "yxz", "zxy", "zyx")))
_RATES = dict(
    enumerate((30, 120, 100, 60, 50, 48, 30, 30, 29.97, 29.97, 25, 24, 1000, 23.976, 0, 96, 72, 59.94, 119.88))
)
_TICKS, _NEWER_TICKS = 46_186_158_000, 141_120_000
_MOVE, _TURN, _SCALE = "Lcl Translation", "Lcl Rotation", "Lcl Scaling"
_IGNORES_PARENTS_SCALE = 2


def _turn(degrees: Floats, order: Order = _ORDERS[0]) -> Floats:
    return euler.to_quaternion(np.radians(degrees)[list(order.axes)], order)


@dataclass(frozen=True)
class _Node:
    """A model, standing at its rotation pivot."""

    model: Object
    parent: int
    shift: Floats
    """What pivots add to its translation."""
    shrink: Floats
    """What its scale is multiplied by, to take out its parent's."""

    @property
    def _is_active(self) -> bool:
        return bool(self.model.properties.number("RotationActive"))

    @property
    def order(self) -> Order:
        return _ORDERS.get(int(self.model.properties.number("RotationOrder")) * self._is_active, _ORDERS[0])

    def framed(self, track: Track) -> Track:
        before, after = (
            self.model.properties.vector(name) * self._is_active for name in ("PreRotation", "PostRotation")
        )
        frames = tuple(_turn(before).tolist()), tuple(quat.conjugate(_turn(after)).tolist())
        return replace(track, frames=frames) if before.any() or after.any() else track

    def rest(self, name: str) -> Floats:
        return self.model.properties.vector(name, float(name == _SCALE))


def _nodes(objects: Objects) -> list[_Node]:
    models = objects.every("Model")
    limits.NODES.check(len(models))
    places, found = {model: place for place, model in enumerate(models)}, []
    for model in models:
        parent = next((one for one, socket in objects.above(model, "Model") if not socket), None)
        own, above = model.properties, parent.properties if parent else Properties()
        scale = np.where((scale := above.vector(_SCALE, 1)) == 0, 1, scale)
        apart = above.vector("ScalingOffset") + above.vector("ScalingPivot") - above.vector("RotationPivot")
        shift = (
            own.vector("RotationOffset") + own.vector("RotationPivot") + apart / scale - above.vector("ScalingPivot")
        )
        shrink = 1 / scale if own.number("InheritType") == _IGNORES_PARENTS_SCALE else np.ones(3)
        found.append(_Node(model, places[parent] if parent else NO_PARENT, shift, shrink))
    return found


def _skeleton(nodes: list[_Node]) -> Skeleton:
    is_bone = np.array([node.model.kind in ("LimbNode", "Limb", "Root") for node in nodes])
    return Skeleton(
        tuple(node.model.name or f"node{place}" for place, node in enumerate(nodes)),
        np.array([node.parent for node in nodes], dtype=np.intp),
        np.array([node.rest(_MOVE) + node.shift for node in nodes]),
        np.array([node.framed(Track()).local(_turn(node.rest(_TURN), node.order)) for node in nodes]),
        np.array([node.rest(_SCALE) * node.shrink for node in nodes]),
        is_bone if is_bone.any() else ~is_bone,
    )


def _upright(settings: Properties) -> Floats:
    axes = [int(settings.number(f"{name}Axis", usual)) for name, usual in (("Front", 2), ("Coord", 0), ("Up", 1))]
    signs = [[-1 if settings.number(f"{name}AxisSign", 1) < 0 else 1] for name in ("Front", "Coord", "Up")]
    if sorted(axes) != [0, 1, 2]:
        raise tree.damaged("its up, front and side axes are not three different ones")
    return np.asarray(quat.BASIS[axes] * signs)


class _Take:
    def __init__(self, objects: Objects, stack: Object, root: tree.Record) -> None:
        header, self._objects = root["FBXHeaderExtension"], objects
        is_newer = (
            header["OtherFlags"]["TCDefinition"].value not in (None, 127) and header["FBXHeaderVersion"].value != 1003
        )
        self._second = _NEWER_TICKS if is_newer else _TICKS
        self.start = stack.properties.number("LocalStart") / self._second
        self.length = stack.properties.number("LocalStop") / self._second - self.start
        layers = [layer for layer, _ in objects.below(stack, "AnimationLayer")]
        heard = [
            one for one in layers[1:] if objects.below(one, "AnimationCurveNode") and not one.properties.number("Mute")
        ]
        self.notices = [
            f"The take {quoted(stack.name)} blends {counted(len(heard), 'more layer')} over its base layer, and only "
            f"the base is read. Bake the layers before exporting."
        ] * bool(heard)
        self.drivers = {
            (model, socket): driver
            for driver, _ in (objects.below(layers[0], "AnimationCurveNode") if layers else [])
            for model, socket in objects.above(driver, "Model")
        }

    def curves(self, node: _Node, name: str) -> list[Curve]:
        driver = self.drivers.get((node.model, name))
        own = {socket: one.record for one, socket in self._objects.below(driver, "AnimationCurve")} if driver else {}
        found = []
        for socket, rest in zip(("d|X", "d|Y", "d|Z"), node.rest(name).tolist(), strict=True):
            curve = curves.read(own[socket], self._second, self.start, self.length) if socket in own else None
            found.append(curve or Curve.still(driver.properties.number(socket, rest) if driver else rest))
        return found

    def series(self, nodes: list[_Node], name: str, rate: float) -> dict[int, Series]:
        found = {}
        for place, node in enumerate(nodes):
            if (node.model, name) in self.drivers:
                times, values = channels.series_of(self.curves(node, name), rate)
                found[place] = Series(times, values + node.shift if name == _MOVE else values * node.shrink)
        return found


def read(path: Path, _options: ReadOptions, progress: Progress) -> Body:
    data = files.read_bytes(path)
    with np.errstate(all="ignore"):
        return _body(path, data, progress)


def _body(path: Path, data: bytes, progress: Progress) -> Body:
    root = tree.parse(data)
    objects, settings = Objects(root), Properties(root["GlobalSettings"])
    nodes, stacks, upright = _nodes(objects), objects.every("AnimationStack"), _upright(settings)
    rate = float(_RATES.get(int(settings.number("TimeMode")), 30) or settings.number("CustomFrameRate"))
    rate, convention = rate if 1 <= rate <= 1e4 else 30.0, TOOLS["blender"] if upright[2, 2] else Y_UP
    tracks, clips, total, named = list[Track](), list[tuple[Clip, dict[int, int]]](), 0, set[str]()
    for number, stack in enumerate(stacks):
        take, title, places = _Take(objects, stack, root), stack.name or f"take{number}", {}
        for place, node in enumerate(nodes if take.drivers else []):
            progress((number + place / len(nodes)) / len(stacks))
            if node.model.kind == "LimbNode" or any((node.model, name) in take.drivers for name in (_TURN, _MOVE)):
                keys, method = channels.keys_of(take.curves(node, _TURN), node.order)
                limits.ROWS.check(total := total + len(keys) + 100)
                name = node.model.name or f"node{place}"
                # A node's bare name stands for its first take.
                bare = (name, name.split(":")[-1]) * (name not in named or number == 0)
                track = Track(
                    f"{title}/{name}",
                    keys,
                    method,
                    node.order,
                    convention,
                    tuple(take.notices),
                    aliases=(*bare, title, f"{number}/{name}"),
                    loop=Loop.OFF,
                    clock=take.start,
                    is_recognised=convention.is_tool,
                )
                places[place] = len(tracks)
                tracks.append(node.framed(track))
                named.add(name)
        moved, scaled = (take.series(nodes, name, rate) for name in (_MOVE, _SCALE))
        limits.ROWS.check(total := total + sum(len(one.times) for one in (*moved.values(), *scaled.values())))
        if places:
            end = take.length if take.length > 0 else max(tracks[row].keys.end for row in places.values())
            clips.append((Clip(title, 0.0, max(end, 0.0), rate, {}, moved, scaled), places))
    if not tracks:
        raise InputError("It has no take that moves anything, and the meshes of an FBX file are not read.")
    tracks = with_distinct_names(tracks)
    whole = tuple(
        replace(clip, turned={node: tracks[row].name for node, row in places.items()}) for clip, places in clips
    )
    metres = settings.number("UnitScaleFactor", 1) / 100
    skin = Skin(
        notices=("Only the bones of an FBX file are drawn.",) * any(node.model.kind == "Mesh" for node in nodes)
    )
    return Body(
        _skeleton(nodes),
        whole,
        tuple(tracks),
        Kind.FBX,
        path,
        data,
        upright,
        metres if metres > 0 else 0.01,
        lambda: skin,
    )
