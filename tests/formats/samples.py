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
    Image.fromarray(np.array([[top] * 8] * 4 + [[bottom] * 8] * 4, dtype=np.uint8)).save(data := io.BytesIO(), "PNG")
    return data.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


XLSX = workbook(
    Notes=[["Flight 3"]],
    Keys=[["My keys"], [], ["t", "yaw", "pitch", "roll"], *([t, *a] for t, a in zip(TIMES, ANGLES, strict=True))],
)


def xyzw(poses):
    return np.roll(poses, -1, axis=-1)


def gltf(values=None, interpolation="LINEAR", component=5126, stride=0):
    """The JSON and the bytes of one animated node. `values` are as stored."""
    values = np.asarray(xyzw(POSES) if values is None else values, {5126: "<f4", 5122: "<i2", 5120: "i1"}[component])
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


def embedded(root, binary):
    root["buffers"][0]["uri"] = "data:application/octet-stream;base64," + base64.b64encode(binary).decode()
    return json.dumps(root)


def glb(root, binary):
    text = json.dumps(root).encode()
    text += b" " * (-len(text) % 4)
    body = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(binary), b"BIN\0") + binary
    return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body


def _each(template, end="\n"):
    rows = zip(TIMES, POSES.tolist(), ANGLES, strict=True)
    return "".join(
        template.format(
            t=t,
            ms=int(1000 * t),
            sec=int(t),
            ns=int(t % 1 * 1e9),
            **dict(zip(["w", "x", "y", "z", "yaw", "pitch", "roll"], [*q, *a], strict=True)),
        )
        + end
        for t, q, a in rows
    )


def _matrices():
    matrices = np.tile(np.eye(4), (4, 1, 1))
    matrices[:, :3, :3] = rotation(POSES).as_matrix()
    return [{"time": t, "transform_matrix": one} for t, one in zip(TIMES, matrices.tolist(), strict=True)]


_JSON = '{{"t": {t}, "pose": {{"position": [1, 2, 3], "orientation": {{"x": {x}, "y": {y}, "z": {z}, "w": {w}}}}}}}'
_ECHO = 'header: \n  stamp: \n    secs: {sec}\n    nsecs: {ns}\n  frame_id: "imu"\n'
_ECHO += (
    "orientation_covariance: [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]\norientation: \n  x: {x}\n  y: "
    "{y}\n  z: {z}\n  w: {w}\n---"
)
RECORDS = {
    "array.json": "[" + _each(_JSON, ",\n")[:-2] + "]",
    "wrapped.json": '{"name": "run", "samples": [' + _each(_JSON, ",")[:-1] + "]}",
    "lines.jsonl": _each(_JSON),
    "matrices.json": json.dumps({"version": 2, "frames": _matrices()}, indent=1),
    "columns.json": json.dumps({"time": TIMES, "quat_xyzw": xyzw(POSES).tolist()}),
    "echo.txt": _each(_ECHO),
    "serial.txt": _each("[{ms} ms] Yaw={yaw} Pitch={pitch} Roll={roll}"),
    "monitor.txt": "Starting\n" + _each("10:00:0{t:.3f} -> Gyro x: 1 y: 2 z: 3 | Quat w: {w} x: {x} y: {y} z: {z}"),
    "stacked.txt": _each("Time: {ms} ms\nRoll: {roll}\nPitch: {pitch}\nYaw: {yaw}\n"),
    "printed.log": _each("{{'time': {t}, 'mode': 'auto', 'rpy': ({roll}, {pitch}, {yaw})}}"),
    "nested.log": _each("{t} INFO {{'imu': {{'w': {w}, 'x': {x}, 'y': {y}, 'z': {z}}}, 'ok': True}}"),
    "cells.csv": "t,position,quat_wxyz\n" + _each('{t},"(1, 2, 3)","[{w}, {x}, {y}, {z}]"'),
    "bare cells.csv": "t,rotation_xyzw,note\n" + _each("{t},({x}, {y}, {z}, {w}),ok"),
    "pose.sto": "DataType=Quaternion\nendheader\ntime\tarm_r\tarm_l\n" + _each("{t}\t{w},{x},{y},{z}\t1,0,0,0"),
    "ardupilot.log": "FMT, 1, 19, ATT, Iccc, TimeMS,Roll,Pitch,Yaw\nFMT, 2, 9, BARO, Iff, TimeMS,Alt,Press\n"
    + _each("BARO, {ms}, 1.5, 99000\nATT, {ms}, {roll}, {pitch}, {yaw}"),
    "kinds.txt": "#POSE,t,qw,qx,qy,qz\n#GPS,t,lat,lon\n" + _each("POSE,{t},{w},{x},{y},{z}\nGPS,{t},51.5,0.1"),
    "craft.aem": "CCSDS_AEM_VERS = 1.0\n"
    + _each(
        "META_START\nATTITUDE_TYPE = QUATERNION\nQUATERNION_TYPE = "
        "FIRST\nMETA_STOP\nDATA_START\n2025-060T00:00:0{t:.2f} {w} {x} {y} {z}\nDATA_STOP"
    ),
    "craft.a": "stk.v.11.0\nBEGIN Attitude\nAttitudeTimeQuaternions\n"
    + _each("{t:e} {x} {y} {z} {w}")
    + "END Attitude\n",
}
