"""Small files of each kind, written from known rotations."""

import base64
import io
import json
import struct

import numpy as np
import openpyxl
from PIL import Image

from tests.oracles import rotation, zyx

TIMES = [0, 0.5, 1.25, 2]
ANGLES = [(0, 0, 0), (30.5, -10.25, 5), (80, 20, -45.5), (120, 45, 10)]
POSES = zyx(*ANGLES)
TABLE = "t,yaw,pitch,roll\n" + "".join(f"{t},{a},{b},{c}\n" for t, (a, b, c) in zip(TIMES, ANGLES, strict=True))

BVH = """HIERARCHY
ROOT rig:Base
{
\tOFFSET 0 0 0
\tCHANNELS 6 Xposition Yposition Zposition Zrotation Xrotation Yrotation
\tJOINT Upper Arm
\t{
\t\tOFFSET 0 1 0
\t\tCHANNELS 3 Yrotation Zrotation Xrotation
\t\tJOINT Hinge {
\t\t\tOFFSET 0 1 0
\t\t\tCHANNELS 1 Xrotation
\t\t\tEnd Site
\t\t\t{
\t\t\t\tOFFSET 0 1 0
\t\t\t}
\t\t}
\t}
}
MOTION
Frames: 3
Frame Time: 0.25
9 9 9 1 2 3 0 0 0 5
9 9 9 4 5 6 200 100 -30 15
9 9 9 7 8 9 400 110 -60 25
"""

OBJ = "mtllib paint.mtl\nusemtl coat\nv 0 0 0\nv 4 0 0\nv 4 2 0\nv 0 2 0\n"
OBJ += "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n"
PLY = (
    "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n"
    "property uchar red\nproperty uchar green\nproperty uchar blue\nelement face 1\n"
    "property list uchar int vertex_indices\nend_header\n0 0 0 255 0 0\n1 0 0 255 0 0\n0 1 0 255 0 0\n3 0 1 2\n"
)
STL = bytes(80) + struct.pack("<I12fH", 1, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0)


def png(top, bottom):
    """Return an 8x8 PNG whose upper half has the colour `top`, and whose lower half has the colour `bottom`."""
    pixels = np.array([[top] * 8] * 4 + [[bottom] * 8] * 4, dtype=np.uint8)
    data = io.BytesIO()
    Image.fromarray(pixels).save(data, "PNG")
    return data.getvalue()


def workbook(**sheets):
    """Return an .xlsx file with a sheet for each keyword, whose value is the sheet's rows."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


XLSX = workbook(
    Notes=[["Flight 3"]],
    Keys=[["My keys"], [], ["t", "yaw", "pitch", "roll"], *([t, *a] for t, a in zip(TIMES, ANGLES, strict=True))],
)


def xyzw(poses):
    """Reorder quaternions from w x y z to x y z w."""
    return np.roll(poses, -1, axis=-1)


_DTYPE_BY_COMPONENT = {5126: "<f4", 5122: "<i2", 5120: "i1"}


def gltf(values=None, interpolation="LINEAR", component=5126, stride=0):
    """Return the JSON and the binary buffer of a glTF file with one animated node.

    `values` are the rotations as the file stores them, and `component` is glTF's code for their number type.
    """
    if values is None:
        values = xyzw(POSES)
    values = np.asarray(values, _DTYPE_BY_COMPONENT[component])
    rows = b"".join(row.tobytes().ljust(stride, b"\xff") for row in values)
    binary = (np.array(TIMES, "<f4") + 3).tobytes() + rows
    root = {
        "asset": {"version": "2.0"},
        "nodes": [{}, {"name": "Rotor"}],
        "buffers": [{"byteLength": len(binary)}],
        "bufferViews": [
            {"buffer": 0, "byteLength": 16},
            {"buffer": 0, "byteOffset": 16, "byteLength": len(rows), "byteStride": stride},
        ],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 4, "type": "SCALAR"},
            {"bufferView": 1, "componentType": component, "count": len(values), "type": "VEC4"},
        ],
        "animations": [
            {
                "name": "Spin",
                "samplers": [{"input": 0, "output": 1, "interpolation": interpolation}],
                "channels": [{"sampler": 0, "target": {"node": 1, "path": "rotation"}}],
            }
        ],
    }
    return root, binary


def embedded_gltf(root, binary):
    """Return the text of a .gltf file with its buffer embedded as base64. The buffer is also added to `root`."""
    root["buffers"][0]["uri"] = "data:application/octet-stream;base64," + base64.b64encode(binary).decode()
    return json.dumps(root)


def glb(root, binary):
    """Pack a glTF file's JSON and binary buffer into the bytes of a .glb file."""
    text = json.dumps(root).encode()
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(binary), b"BIN\0") + binary
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


def _format_keys(template, end="\n"):
    """Fill in a template for each sample key, and join the results with `end` after each."""
    text = ""
    for t, (w, x, y, z), (yaw, pitch, roll) in zip(TIMES, POSES.tolist(), ANGLES, strict=True):
        times = {"t": t, "ms": int(1000 * t), "sec": int(t), "ns": int(t % 1 * 1e9)}
        text += template.format(**times, w=w, x=x, y=y, z=z, yaw=yaw, pitch=pitch, roll=roll) + end
    return text


def _matrix_records():
    """Return the sample poses as records, each with a time and a 4x4 matrix."""
    matrices = np.tile(np.eye(4), (4, 1, 1))
    matrices[:, :3, :3] = rotation(POSES).as_matrix()
    return [{"time": t, "transform_matrix": matrix} for t, matrix in zip(TIMES, matrices.tolist(), strict=True)]


_JSON_RECORD = (
    '{{"t": {t}, "pose": {{"position": [1, 2, 3], "orientation": {{"x": {x}, "y": {y}, "z": {z}, "w": {w}}}}}}}'
)
_ECHO_MESSAGE = 'header: \n  stamp: \n    secs: {sec}\n    nsecs: {ns}\n  frame_id: "imu"\n'
_ECHO_MESSAGE += (
    "orientation_covariance: [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]\norientation: \n  x: {x}\n  y: "
    "{y}\n  z: {z}\n  w: {w}\n---"
)
RECORDS = {
    "array.json": "[" + _format_keys(_JSON_RECORD, ",\n")[:-2] + "]",
    "wrapped.json": '{"name": "run", "samples": [' + _format_keys(_JSON_RECORD, ",")[:-1] + "]}",
    "lines.jsonl": _format_keys(_JSON_RECORD),
    "matrices.json": json.dumps({"version": 2, "frames": _matrix_records()}, indent=1),
    "columns.json": json.dumps({"time": TIMES, "quat_xyzw": xyzw(POSES).tolist()}),
    "echo.txt": _format_keys(_ECHO_MESSAGE),
    "serial.txt": _format_keys("[{ms} ms] Yaw={yaw} Pitch={pitch} Roll={roll}"),
    "monitor.txt": "Starting\n"
    + _format_keys("10:00:0{t:.3f} -> Gyro x: 1 y: 2 z: 3 | Quat w: {w} x: {x} y: {y} z: {z}"),
    "stacked.txt": _format_keys("Time: {ms} ms\nRoll: {roll}\nPitch: {pitch}\nYaw: {yaw}\n"),
    "printed.log": _format_keys("{{'time': {t}, 'mode': 'auto', 'rpy': ({roll}, {pitch}, {yaw})}}"),
    "nested.log": _format_keys("{t} INFO {{'imu': {{'w': {w}, 'x': {x}, 'y': {y}, 'z': {z}}}, 'ok': True}}"),
    "cells.csv": "t,position,quat_wxyz\n" + _format_keys('{t},"(1, 2, 3)","[{w}, {x}, {y}, {z}]"'),
    "bare cells.csv": "t,rotation_xyzw,note\n" + _format_keys("{t},({x}, {y}, {z}, {w}),ok"),
    "pose.sto": "DataType=Quaternion\nendheader\ntime\tarm_r\tarm_l\n" + _format_keys("{t}\t{w},{x},{y},{z}\t1,0,0,0"),
    "ardupilot.log": "FMT, 1, 19, ATT, Iccc, TimeMS,Roll,Pitch,Yaw\nFMT, 2, 9, BARO, Iff, TimeMS,Alt,Press\n"
    + _format_keys("BARO, {ms}, 1.5, 99000\nATT, {ms}, {roll}, {pitch}, {yaw}"),
    "kinds.txt": "#POSE,t,qw,qx,qy,qz\n#GPS,t,lat,lon\n" + _format_keys("POSE,{t},{w},{x},{y},{z}\nGPS,{t},51.5,0.1"),
    "craft.aem": "CCSDS_AEM_VERS = 1.0\n"
    + _format_keys(
        "META_START\nATTITUDE_TYPE = QUATERNION\nQUATERNION_TYPE = "
        "FIRST\nMETA_STOP\nDATA_START\n2025-060T00:00:0{t:.2f} {w} {x} {y} {z}\nDATA_STOP"
    ),
    "craft.a": "stk.v.11.0\nBEGIN Attitude\nAttitudeTimeQuaternions\n"
    + _format_keys("{t:e} {x} {y} {z} {w}")
    + "END Attitude\n",
}
"""The sample keys in each record format, by file name."""
