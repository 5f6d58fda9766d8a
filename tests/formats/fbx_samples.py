"""FBX files in both encodings, written from one tree of (name, values, children)."""

import struct
import zlib

import numpy as np

SECOND = 46_186_158_000
CONSTANT, LINEAR, USER, AUTOMATIC, WEIGHTED = 0x2, 0x4, 0x408, 0x6108, 0x3000408


def properties(**named):
    rows = [("P", [name.replace("_", " "), "", "", "", *np.ravel(value).tolist()], []) for name, value in named.items()]
    return ("Properties70", [], rows)


def curve(times, values, flags=LINEAR, out=0.0, into=0.0, weights=(3333, 3333), after=None):
    """`into` is the slope into the next key, as the format has it."""
    data = np.zeros((len(times), 4), "<f4")
    data[:, 0], data[:, 1] = out, into
    data.view("<u4")[:, 2] = weights[0] | weights[1] << 16
    return [
        ("KeyTime", [np.round(np.multiply(times, SECOND)).astype("<i8")], []),
        ("KeyValueFloat", [np.array(values, "<f4")], []),
        ("KeyAttrFlags", [np.full(len(times), flags, "<i4")], []),
        ("KeyAttrDataFloat", [data.ravel()], []),
        ("KeyAttrRefCount", [np.ones(len(times), "<i4")], []),
        *[("Post-Extrapolation", [], [("Type", [after], []), ("Repetition", [-1], [])])] * bool(after),
    ]


def tree(curves, start=0, stop=4, layers=1, settings=None, **elbow):
    """An arm whose elbow has these curves, by axis."""
    objects = [
        ("Model", [1, "Model::arm", "LimbNode"], [properties(Lcl_Rotation=(0.0, 0.0, 90.0))]),
        (
            "Model",
            [2, "Model::elbow", "LimbNode"],
            [properties(RotationActive=1, Lcl_Translation=(2.0, 0.0, 0.0), **elbow)],
        ),
        ("Model", [3, "Model::hand", "LimbNode"], [properties(Lcl_Translation=(1.0, 0.0, 0.0))]),
        (
            "AnimationStack",
            [4, "AnimStack::wave", ""],
            [properties(LocalStart=start * SECOND, LocalStop=stop * SECOND)],
        ),
        ("AnimationCurveNode", [5, "AnimCurveNode::R", ""], []),
        *(("AnimationLayer", [10 + n, "AnimLayer::", ""], []) for n in range(layers)),
        *(("AnimationCurve", [ord(axis), "AnimCurve::", ""], parts) for axis, parts in curves.items()),
    ]
    links = [["OO", 1, 0], ["OO", 2, 1], ["OO", 3, 2], ["OP", 5, 2, "Lcl Rotation"]]
    links += [link for n in range(layers) for link in (["OO", 10 + n, 4], ["OO", 5, 10 + n])]
    links += [["OP", ord(axis), 5, f"d|{axis}"] for axis in curves]
    return [
        ("FBXHeaderExtension", [], [("FBXVersion", [7400], [])]),
        ("GlobalSettings", [], [properties(TimeMode=11, **settings or {})]),
        ("Objects", [], objects),
        ("Connections", [], [("C", link, []) for link in links]),
    ]


def as_text(records):
    def spelt(name, value):
        if isinstance(value, np.ndarray):
            numbers = value.view("<i4") if name == "KeyAttrDataFloat" else value
            return f"*{len(value)} {{\n a: {','.join(map(str, numbers.tolist()))}\n}}"
        return f'"{value}"' if isinstance(value, str) else repr(value)

    return "".join(
        f"{name}: {', '.join(spelt(name, value) for value in values)}"
        + (f" {{\n{as_text(inner)}}}\n" if inner else "\n")
        for name, values, inner in records
    )


def _packed(value):
    if isinstance(value, np.ndarray):
        data = zlib.compress(value.tobytes())
        return (
            {"i8": b"l", "i4": b"i", "f4": b"f"}[value.dtype.str[1:]]
            + struct.pack("<III", len(value), 1, len(data))
            + data
        )
    if isinstance(value, str):
        text = "\0\1".join(value.split("::")[::-1]).encode()
        return b"S" + struct.pack("<I", len(text)) + text
    return b"L" + struct.pack("<q", value) if isinstance(value, int) else b"D" + struct.pack("<d", value)


def as_binary(records, version=7400):
    head = struct.Struct("<QQQB" if version >= 7500 else "<IIIB")

    def laid_out(records, at):
        data = b""
        for name, values, inner in records:
            own = name.encode() + b"".join(map(_packed, values))
            body = own + (laid_out(inner, at + len(data) + head.size + len(own)) if inner else b"")
            data += (
                head.pack(at + len(data) + head.size + len(body), len(values), len(own) - len(name), len(name)) + body
            )
        return data + bytes(head.size)

    return b"Kaydara FBX Binary  \0\x1a\0" + struct.pack("<I", version) + laid_out(records, 27)


WAVE = tree(
    {"X": curve([0, 1, 2], [0, 40, 10], USER, 20, -5, after="R"), "Y": curve([0.5, 3], [0, 89], AUTOMATIC)},
    PreRotation=(0.0, 30.0, 0.0),
)
