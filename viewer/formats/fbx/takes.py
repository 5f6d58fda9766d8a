"""One animation of an FBX file, which FBX calls a take or an animation stack."""

from viewer.formats.fbx import channels
from viewer.formats.fbx.curves import HermiteCurve, read_curve
from viewer.formats.fbx.nodes import ROTATION, SCALE, TRANSLATION, FbxNode
from viewer.formats.fbx.objects import FbxObject, ObjectGraph
from viewer.formats.fbx.tree import FbxRecord
from viewer.notices import Notice
from viewer.scene.time_series import TimeSeries

_LEGACY_TICKS_PER_SECOND = 46_186_158_000
_NEWER_TICKS_PER_SECOND = 141_120_000
_LEGACY_TIME_DEFINITION = 127
_LEGACY_HEADER_VERSION = 1003
_AXIS_PROPERTIES = ("d|X", "d|Y", "d|Z")


def ticks_per_second_of(root: FbxRecord) -> int:
    """Return how many of a file's units of time make a second, which depends on its header."""
    header = root["FBXHeaderExtension"]
    has_legacy_definition = header["OtherFlags"]["TCDefinition"].value in (None, _LEGACY_TIME_DEFINITION)
    if has_legacy_definition or header["FBXHeaderVersion"].value == _LEGACY_HEADER_VERSION:
        return _LEGACY_TICKS_PER_SECOND
    return _NEWER_TICKS_PER_SECOND


class Take:
    """The curves of a take's base layer. `start` and `duration` are in seconds, and the curves count from `start`."""

    def __init__(self, graph: ObjectGraph, stack: FbxObject, ticks_per_second: int) -> None:
        """Collect the curves of the take `stack`. Only its base layer is read, with a notice if others matter."""
        self._graph = graph
        self._ticks_per_second = ticks_per_second
        self.start = stack.properties.number("LocalStart") / ticks_per_second
        self.duration = stack.properties.number("LocalStop") / ticks_per_second - self.start
        layers = [layer for layer, _ in graph.children(stack, "AnimationLayer")]

        self.notices: list[Notice] = []
        if ignored_layer_count := sum(map(self._has_effect, layers[1:])):
            self.notices.append(
                Notice(
                    "fbx-layers-ignored",
                    "The animation {name:quoted} has {count:counted extra layer}, but only its base layer was read. "
                    "Bake the layers before you export the FBX file.",
                    name=stack.name,
                    count=ignored_layer_count,
                )
            )

        self._curve_nodes: dict[tuple[FbxObject, str], FbxObject] = {}
        """The AnimationCurveNode that animates each (model, property name)."""
        if layers:
            for curve_node, _ in graph.children(layers[0], "AnimationCurveNode"):
                for model, property_name in graph.parents(curve_node, "Model"):
                    self._curve_nodes[model, property_name] = curve_node

    def _has_effect(self, layer: FbxObject) -> bool:
        """Return whether an animation layer has curves and is not muted."""
        return bool(self._graph.children(layer, "AnimationCurveNode")) and not layer.properties.number("Mute")

    @property
    def is_empty(self) -> bool:
        """Whether the take animates no property of any model."""
        return not self._curve_nodes

    def _animates(self, node: FbxNode, property_name: str) -> bool:
        """Return whether the take animates this property of a node."""
        return (node.model, property_name) in self._curve_nodes

    def needs_track(self, node: FbxNode) -> bool:
        """Return whether a node gets a rotation track: every joint does, and any node that the take turns or moves."""
        return node.model.subtype == "LimbNode" or self._animates(node, ROTATION) or self._animates(node, TRANSLATION)

    def curves(self, node: FbxNode, property_name: str) -> list[HermiteCurve]:
        """Return the X, Y and Z curves of a node's property. An axis that has no keys gets a constant curve."""
        rest_values = node.rest_value(property_name).tolist()
        curve_node = self._curve_nodes.get((node.model, property_name))
        if not curve_node:
            return [HermiteCurve.constant(value) for value in rest_values]
        records = {axis: curve.record for curve, axis in self._graph.children(curve_node, "AnimationCurve")}
        curves = []
        for axis, rest_value in zip(_AXIS_PROPERTIES, rest_values, strict=True):
            curve = None
            if axis in records:
                curve = read_curve(records[axis], self._ticks_per_second, self.start, self.duration)
            curves.append(curve or HermiteCurve.constant(curve_node.properties.number(axis, rest_value)))
        return curves

    def translations(self, nodes: list[FbxNode], frame_rate: float) -> dict[int, TimeSeries]:
        """Return, by node index, the offset over time of each node whose translation is animated."""
        series_by_node = {}
        for index, node in enumerate(nodes):
            if self._animates(node, TRANSLATION):
                times, values = channels.sample_vector_curves(self.curves(node, TRANSLATION), frame_rate)
                series_by_node[index] = TimeSeries(times, values + node.pivot_offset)
        return series_by_node

    def scales(self, nodes: list[FbxNode], frame_rate: float) -> dict[int, TimeSeries]:
        """Return, by node index, the scale over time of each node whose scale is animated."""
        series_by_node = {}
        for index, node in enumerate(nodes):
            if self._animates(node, SCALE):
                times, values = channels.sample_vector_curves(self.curves(node, SCALE), frame_rate)
                series_by_node[index] = TimeSeries(times, values * node.scale_compensation)
        return series_by_node
