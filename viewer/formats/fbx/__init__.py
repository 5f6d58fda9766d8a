"""Reads an FBX file's skeleton and takes as a character. Its meshes are not read."""

from pathlib import Path

import numpy as np

from viewer import limits
from viewer.arrays import Floats
from viewer.errors import InputError
from viewer.formats import files
from viewer.formats.clips import ClipWithTracks, link_clips_to_tracks
from viewer.formats.contract import ReadOptions
from viewer.formats.fbx import channels, tree
from viewer.formats.fbx.nodes import ROTATION, FbxNode, read_nodes, skeleton_of
from viewer.formats.fbx.objects import FbxObject, ObjectGraph, Properties
from viewer.formats.fbx.takes import Take, ticks_per_second_of
from viewer.motion.keys.loops import Loop
from viewer.notices import Notice
from viewer.progress import Progress
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import TOOLS, Y_UP, Convention
from viewer.scene.character import Character, CharacterFormat, Clip, Skin
from viewer.scene.source import SourceCopy
from viewer.scene.track import Track

_FPS_BY_TIME_MODE = dict(
    enumerate((30, 120, 100, 60, 50, 48, 30, 30, 29.97, 29.97, 25, 24, 1000, 23.976, 0, 96, 72, 59.94, 119.88))
)
"""The frame rate for each value of the TimeMode setting. Zero stands for the CustomFrameRate setting."""
_DEFAULT_FPS = 30.0
_MIN_FPS = 1
_MAX_FPS = 1e4
_CENTIMETRES_PER_METRE = 100
_TRACK_COST_IN_KEYS = 100
"""Each track counts as so many more keys against the limit, which thus also limits the number of tracks."""


def _frame_rate(settings: Properties) -> float:
    """Return the file's frames a second, or the default if the file's own is implausible."""
    time_mode = int(settings.number("TimeMode"))
    rate = float(_FPS_BY_TIME_MODE.get(time_mode, _DEFAULT_FPS) or settings.number("CustomFrameRate"))
    return rate if _MIN_FPS <= rate <= _MAX_FPS else _DEFAULT_FPS


def _metres_per_unit(settings: Properties) -> float:
    """Return the length of the file's unit in metres. It is a centimetre unless the file gives a valid other one."""
    metres = settings.number("UnitScaleFactor", default=1) / _CENTIMETRES_PER_METRE
    return metres if metres > 0 else 1 / _CENTIMETRES_PER_METRE


def _upright_matrix(settings: Properties) -> Floats:
    """Return the (3, 3) matrix whose rows are the front, side and up directions in the file's axes."""
    axes, signs = [], []
    for direction, default_axis in (("Front", 2), ("Coord", 0), ("Up", 1)):
        axes.append(int(settings.number(f"{direction}Axis", default_axis)))
        signs.append(-1 if settings.number(f"{direction}AxisSign", default=1) < 0 else 1)
    if sorted(axes) != [0, 1, 2]:
        raise tree.damaged_fbx_error(Notice("fbx-bad-axes", "the up, front and side axes are not all different."))
    return np.asarray(quat.BASIS[axes] * np.array(signs)[:, None])


class _ClipReader:
    """Reads a file's takes as clips, keeping count of their keys and of the node names already used as aliases."""

    def __init__(self, nodes: list[FbxNode], frame_rate: float, convention: Convention) -> None:
        self._nodes = nodes
        self._frame_rate = frame_rate
        self._convention = convention
        self._key_count = 0
        self._aliased_names: set[str] = set()

    def _count_keys(self, count: int) -> None:
        """Add to the number of keys read so far, raising `InputError` if that passes the limit."""
        self._key_count += count
        limits.ROWS.check(self._key_count)

    def _read_track(self, take: Take, take_name: str, take_index: int, node: FbxNode) -> Track:
        """Build one node's rotation track for a take. It is named "take/node"."""
        keys, method = channels.rotation_keys(take.curves(node, ROTATION), node.order)
        self._count_keys(len(keys) + _TRACK_COST_IN_KEYS)
        aliases = [take_name, f"{take_index}/{node.name}"]
        # A node's name alone, with or without its namespace, selects the first take that has the node.
        if take_index == 0 or node.name not in self._aliased_names:
            aliases = [node.name, node.name.split(":")[-1], *aliases]
        self._aliased_names.add(node.name)
        track = Track(
            name=f"{take_name}/{node.name}",
            keys=keys,
            method=method,
            order=node.order,
            convention=self._convention,
            notices=tuple(take.notices),
            aliases=tuple(aliases),
            loop=Loop.OFF,
            clock_offset=take.start,
            is_convention_inferred=self._convention.is_tool,
        )
        return node.with_pre_post_rotation(track)

    def read_clips(
        self, graph: ObjectGraph, stacks: list[FbxObject], ticks_per_second: int, progress: Progress
    ) -> list[ClipWithTracks]:
        """Read each take (animation stack) as a clip with its tracks, skipping the takes that give no track."""
        clips = []
        for take_index, stack in enumerate(stacks):
            take = Take(graph, stack, ticks_per_second)
            if take.is_empty:
                continue
            name = stack.name or f"take{take_index}"
            node_tracks = []
            for node_index, node in enumerate(self._nodes):
                progress((take_index + node_index / len(self._nodes)) / len(stacks))
                if take.needs_track(node):
                    node_tracks.append((node_index, self._read_track(take, name, take_index, node)))
            translations = take.translations(self._nodes, self._frame_rate)
            scales = take.scales(self._nodes, self._frame_rate)
            self._count_keys(sum(len(series.times) for series in (*translations.values(), *scales.values())))
            if node_tracks:
                end = take.duration if take.duration > 0 else max(track.keys.end for _, track in node_tracks)
                clip = Clip(
                    name, 0.0, max(end, 0.0), self._frame_rate, track_names={}, translations=translations, scales=scales
                )
                clips.append(ClipWithTracks(clip, node_tracks))
        return clips


def _empty_skin(nodes: list[FbxNode]) -> Skin:
    """Return a skin with no meshes, which has a notice if the file does have meshes."""
    if any(node.model.subtype == "Mesh" for node in nodes):
        return Skin(notices=(Notice("fbx-meshes-not-drawn", "Only the bones of an FBX file are drawn."),))
    return Skin()


def _parse_character(path: Path, data: bytes, progress: Progress) -> Character:
    """Build a character from the contents, `data`, of the FBX file at `path`."""
    root = tree.parse(data)
    graph = ObjectGraph(root)
    settings = Properties(root["GlobalSettings"])
    nodes = read_nodes(graph)
    upright = _upright_matrix(settings)
    is_z_up = bool(upright[2, 2])
    reader = _ClipReader(nodes, _frame_rate(settings), convention=TOOLS["blender"] if is_z_up else Y_UP)
    entries = reader.read_clips(graph, graph.of_type("AnimationStack"), ticks_per_second_of(root), progress)
    if not entries:
        raise InputError(
            "fbx-no-animation", "The file has no take that moves anything, and the meshes of an FBX file are not read."
        )
    clips, tracks = link_clips_to_tracks(entries)
    metres = _metres_per_unit(settings)
    skin = _empty_skin(nodes)
    return Character(
        skeleton_of(nodes), clips, tracks, CharacterFormat.FBX, path, data, upright, metres, read_skin=lambda: skin
    )


def read(path: Path, options: ReadOptions, progress: Progress) -> Character:
    """Read an FBX 7 file as a character that has a clip for each take, and no skin."""
    return read_copy(SourceCopy(files.read_bytes(path), {}), path, options, progress)


def read_copy(copy: SourceCopy, path: Path, _options: ReadOptions, progress: Progress) -> Character:
    """Like `read`, but from bytes in memory that were once the file at `path`."""
    with np.errstate(all="ignore"):
        return _parse_character(path, copy.content, progress)
