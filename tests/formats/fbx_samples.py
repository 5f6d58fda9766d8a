"""Builds FBX files for tests, in both encodings, from one tree of (name, values, children) records."""

import struct
import zlib

import numpy as np

TICKS_PER_SECOND = 46_186_158_000
# The flags of a key.
CONSTANT = 0x2
LINEAR = 0x4
USER = 0x408
AUTOMATIC = 0x6108
WEIGHTED = 0x3000408
_ARRAY_TYPE_CODES = {"i8": b"l", "i4": b"i", "f4": b"f"}


def _properties_record(**properties):
    """Return a Properties70 record. An underscore in a keyword stands for a space."""
    rows = [
        ("P", [name.replace("_", " "), "", "", "", *np.ravel(value).tolist()], []) for name, value in properties.items()
    ]
    return ("Properties70", [], rows)


def curve(times, values, flags=LINEAR, slope_out=0.0, next_slope_in=0.0, weights=(3333, 3333), extrapolation=None):
    """Return the child records of an animation curve whose keys all have the same flags, slopes and weights."""
    data = np.zeros((len(times), 4), "<f4")
    data[:, 0] = slope_out
    data[:, 1] = next_slope_in
    data.view("<u4")[:, 2] = weights[0] | weights[1] << 16
    records = [
        ("KeyTime", [np.round(np.multiply(times, TICKS_PER_SECOND)).astype("<i8")], []),
        ("KeyValueFloat", [np.array(values, "<f4")], []),
        ("KeyAttrFlags", [np.full(len(times), flags, "<i4")], []),
        ("KeyAttrDataFloat", [data.ravel()], []),
        ("KeyAttrRefCount", [np.ones(len(times), "<i4")], []),
    ]
    if extrapolation:
        records.append(("Post-Extrapolation", [], [("Type", [extrapolation], []), ("Repetition", [-1], [])]))
    return records


def arm_records(curves, start=0, stop=4, layer_count=1, settings=None, **elbow_properties):
    """Return the top-level records of a file with an arm, whose elbow turns by `curves`, a dict by axis letter."""
    elbow = _properties_record(RotationActive=1, Lcl_Translation=(2.0, 0.0, 0.0), **elbow_properties)
    take = _properties_record(LocalStart=start * TICKS_PER_SECOND, LocalStop=stop * TICKS_PER_SECOND)
    objects = [
        ("Model", [1, "Model::arm", "LimbNode"], [_properties_record(Lcl_Rotation=(0.0, 0.0, 90.0))]),
        ("Model", [2, "Model::elbow", "LimbNode"], [elbow]),
        ("Model", [3, "Model::hand", "LimbNode"], [_properties_record(Lcl_Translation=(1.0, 0.0, 0.0))]),
        ("AnimationStack", [4, "AnimStack::wave", ""], [take]),
        ("AnimationCurveNode", [5, "AnimCurveNode::R", ""], []),
    ]
    connections = [["OO", 1, 0], ["OO", 2, 1], ["OO", 3, 2], ["OP", 5, 2, "Lcl Rotation"]]
    for layer_id in range(10, 10 + layer_count):
        objects.append(("AnimationLayer", [layer_id, "AnimLayer::", ""], []))
        connections += [["OO", layer_id, 4], ["OO", 5, layer_id]]
    for axis, curve_records in curves.items():
        objects.append(("AnimationCurve", [ord(axis), "AnimCurve::", ""], curve_records))
        connections.append(["OP", ord(axis), 5, f"d|{axis}"])
    return [
        ("FBXHeaderExtension", [], [("FBXVersion", [7400], [])]),
        ("GlobalSettings", [], [_properties_record(TimeMode=11, **(settings or {}))]),
        ("Objects", [], objects),
        ("Connections", [], [("C", connection, []) for connection in connections]),
    ]


def _value_as_text(record_name, value):
    """Return one value as an ASCII FBX file writes it."""
    if isinstance(value, np.ndarray):
        numbers = value.view("<i4") if record_name == "KeyAttrDataFloat" else value
        return f"*{len(value)} {{\n a: {','.join(map(str, numbers.tolist()))}\n}}"
    return f'"{value}"' if isinstance(value, str) else repr(value)


def as_text(records):
    """Encode records as an ASCII FBX file."""
    text = ""
    for name, values, children in records:
        text += f"{name}: {', '.join(_value_as_text(name, value) for value in values)}"
        text += f" {{\n{as_text(children)}}}\n" if children else "\n"
    return text


def _value_as_binary(value):
    """Return one value as a binary FBX file stores it, with its type code."""
    if isinstance(value, np.ndarray):
        data = zlib.compress(value.tobytes())
        return _ARRAY_TYPE_CODES[value.dtype.str[1:]] + struct.pack("<III", len(value), 1, len(data)) + data
    if isinstance(value, str):
        text = "\0\1".join(value.split("::")[::-1]).encode()
        return b"S" + struct.pack("<I", len(text)) + text
    if isinstance(value, int):
        return b"L" + struct.pack("<q", value)
    return b"D" + struct.pack("<d", value)


def _records_as_binary(records, offset, header):
    """Encode sibling records that start at `offset` in the file, followed by the empty record that ends them."""
    data = b""
    for name, values, children in records:
        contents_offset = offset + len(data) + header.size
        encoded_values = b"".join(map(_value_as_binary, values))
        contents = name.encode() + encoded_values
        if children:
            contents += _records_as_binary(children, contents_offset + len(contents), header)
        data += header.pack(contents_offset + len(contents), len(values), len(encoded_values), len(name)) + contents
    return data + bytes(header.size)


def as_binary(records, version=7400):
    """Encode records as a binary FBX file."""
    record_header = struct.Struct("<QQQB" if version >= 7500 else "<IIIB")
    file_header = b"Kaydara FBX Binary  \0\x1a\0" + struct.pack("<I", version)
    return file_header + _records_as_binary(records, len(file_header), record_header)


WAVE = arm_records(
    {
        "X": curve([0, 1, 2], [0, 40, 10], USER, slope_out=20, next_slope_in=-5, extrapolation="R"),
        "Y": curve([0.5, 3], [0, 89], AUTOMATIC),
    },
    PreRotation=(0.0, 30.0, 0.0),
)
