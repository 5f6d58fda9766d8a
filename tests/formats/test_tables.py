"""Tables give the right keys however they are written, report what was assumed, and refuse to guess."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.formats.samples import ANGLES, POSES, TABLE, TIMES, XLSX, workbook, xyzw
from tests.oracles import about_z, assert_same_rotation, rotation
from viewer.cli.wording import for_command_line
from viewer.errors import InputError
from viewer.formats.contract import Position, ReadOptions, UnclearTable
from viewer.formats.readers import open_file
from viewer.rotation.forms import FORMS

POSITIONS = np.full((4, 3), 0.5)
MATRICES = rotation(POSES).as_matrix()


def table(header, *columns, separator=","):
    """Return the text of a table of these columns of numbers, under `header` unless that is empty."""
    lines = [separator.join(map(str, row)) for row in np.column_stack(columns).tolist()]
    if header:
        lines.insert(0, header)
    return "".join(line + "\n" for line in lines)


def notice_of_kind(opened, kind):
    """Return an opened file's notice of one kind, and check that there is exactly one."""
    matches = [notice for notice in opened.notices if notice.kind == kind]
    assert len(matches) == 1, [notice.kind for notice in opened.notices]
    return matches[0]


def open_error(path, error_class=InputError):
    """Return the error that opening a file raises."""
    with pytest.raises(error_class) as caught:
        open_file(path)
    return caught.value


def assert_sample_keys(opened, times=TIMES):
    """Check that the selected track has the sample poses, at `times`."""
    assert_allclose(opened.scene.keys.times, times, atol=1e-12)
    assert_same_rotation(opened.scene.keys.quaternions, POSES)


ONE_TABLE_SAVED_MANY_WAYS = {
    "marked": b"\xef\xbb\xbf" + TABLE.encode(),
    "utf-16": TABLE.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": TABLE.encode("utf-16-be"),
    "windows": TABLE.replace("yaw", "Yaw (°)").replace("\n", "\r\n").encode("cp1252"),
    "old mac": TABLE.replace("\n", "\r"),
    "german": "sep=;\n" + TABLE.replace(",", ";").replace(".", ","),
    "quoted decimal commas": "\n".join(
        ",".join(f'"{c.replace(".", ",")}"' for c in row.split(",")) for row in TABLE.split()
    ),
    "aligned": "# time [s]  yaw [deg]  pitch [deg]  roll [deg]\n" + TABLE.split("\n", 1)[1].replace(",", "    "),
    "pipes": TABLE.replace(",", " | ").upper(),
    "titled": "Flight 3, run 2,,\n,,,\n\n" + TABLE.replace("\n0.5", "\n\n# a pause\n,,,\n0.5") + "End of data\n",
    "units row": TABLE.replace("roll\n", "roll\ns,deg,deg,deg\n"),
    "trailing separators": TABLE.replace("\n", ",\n"),
    "typographic": TABLE.replace("-", "−").replace(",5\n", ",5°\n").rstrip("\n"),
    "notes column": TABLE.replace("roll", "roll,note").replace(",5\n", ',5,"slow, then fast"\n'),
    "a line break in a cell": TABLE.replace("t,", "note,t,")
    .replace("\n0,", '\n"first\nkey",0,')
    .replace("\n0.5", "\nb,0.5")
    .replace("\n1.25", "\nc\0,1.25")
    .replace("\n2", "\nd,2"),
    "a total": TABLE + "Total,230.5,54.75,-30.5\n",
    "header again": TABLE.replace("\n1.25", "\nt,yaw,pitch,roll\n1.25"),
}


@pytest.mark.parametrize("content", ONE_TABLE_SAVED_MANY_WAYS.values(), ids=ONE_TABLE_SAVED_MANY_WAYS)
def test_a_table_gives_the_same_keys_however_it_was_saved(write, content):
    assert_sample_keys(open_file(write(content)))


ROTATION_HEADERS = {
    "scrambled": table("qz,t,qx,QW,qy", POSES[:, 3], TIMES, POSES[:, 1], POSES[:, 0], POSES[:, 2]),
    "after a position": table("time,x,y,z,qx,qy,qz,qw", TIMES, POSITIONS, xyzw(POSES)),
    "a bare w": table("time,x,y,z,qx,qy,qz,w", TIMES, POSITIONS, xyzw(POSES)),
    "repeated x y z": table("t,x,y,z,x,y,z,w", TIMES, POSITIONS, xyzw(POSES)),
    "indexed": table("t,q_d[0],q_d[1],q_d[2],q_d[3],q[0],q[1],q[2],q[3]", TIMES, POSES[::-1], POSES),
    "euroc": table(
        "#t [s], p_RS_R_x [m], p_RS_R_y [m], p_RS_R_z [m], q_RS_w [], q_RS_x [], q_RS_y [], q_RS_z []",
        TIMES,
        POSITIONS,
        POSES,
    ),
    "camel case": table("Seconds,attitudeQuatX,attitudeQuatY,attitudeQuatZ,attitudeQuatW", TIMES, xyzw(POSES)),
    "real and i j k": table("t,quat_i,quat_j,quat_k,quat_real", TIMES, xyzw(POSES)),
    "quaternion wins": table("t,yaw,pitch,roll,Quat_W,Quat_X,Quat_Y,Quat_Z", TIMES, POSITIONS, POSES),
    "empty quaternion loses": table("t,yaw,pitch,roll,qw,qx,qy,qz", TIMES, ANGLES, 0 * POSES),
    "look-alikes": table("t,yaw_rate,pitch_rate,roll_rate,Yaw,Pitch,Roll", TIMES, POSITIONS, ANGLES),
    "radians": table("t,roll (rad),pitch (rad),heading (rad)", TIMES, np.radians(ANGLES)[:, ::-1]),
    "axis and angle": table("t,ax,ay,az,angle", TIMES, POSES[:, 1:], np.degrees(rotation(POSES).magnitude())),
    "matrix": table(
        "t," + ",".join(f"R[{r}][{c}]" for c in range(3) for r in range(3)),
        TIMES,
        MATRICES.transpose(0, 2, 1).reshape(4, 9),
    ),
    "stacked": table(",Position,,,Rotation,,,\nTime,X,Y,Z,X,Y,Z,W", TIMES, POSITIONS, xyzw(POSES)),
    "slashes": table(
        "__time,/imu/gyro/x (rad/s),/imu/orientation/w,/imu/orientation/x,/imu/orientation/y,/imu/orientation/z",
        TIMES,
        TIMES,
        POSES,
    ),
    "a compass for yaw": table("t,compass_heading(degrees),pitch(degrees),roll(degrees)", TIMES, ANGLES),
    "milliradians": table("t,yaw (mrad),pitch (mrad),roll (mrad)", TIMES, 1000 * np.radians(ANGLES)),
    "a vector in degrees": table(
        "t,rotvec_x,rotvec_y,rotvec_z\ns,deg,deg,deg", TIMES, rotation(POSES).as_rotvec(degrees=True)
    ),
    "tum": table("", TIMES, POSITIONS, xyzw(POSES), separator=" "),
}


@pytest.mark.parametrize("content", ROTATION_HEADERS.values(), ids=ROTATION_HEADERS)
def test_rotation_columns_are_found(write, content):
    assert_sample_keys(open_file(write(content)))


def test_twelve_bare_columns_are_kitti(write):
    content = table("", np.concatenate([MATRICES, POSITIONS[..., None]], axis=2).reshape(4, 12), separator=" ")
    opened = open_file(write(content), ReadOptions(rate=10))
    assert_sample_keys(opened, [0, 0.1, 0.2, 0.3])
    assert opened.notices[0].kind == "assumed-kitti"


def test_each_body_in_a_motion_capture_header_is_a_track(write):
    header = (
        "Format Version,1.23,Capture Frame Rate,120.0,Total Frames,4\n\n"
        + ",Type" + ",Rigid Body" * 11 + "\n,Name" + ",Wand" * 7 + ",Head" * 4 + "\n,ID" + ",1" * 7 + ",2" * 4
        + "\n," + ",Rotation" * 4 + ",Position" * 3 + ",Rotation" * 4 + "\nFrame,Time (Seconds),X,Y,Z,W,X,Y,Z,X,Y,Z,W"
    )  # fmt: skip
    path = write(table(header, range(4), TIMES, xyzw(about_z([0, 1, 2, 3])), POSITIONS, xyzw(POSES)))
    opened = open_file(path)
    assert [track.name for track in opened.tracks] == ["Wand", "Head"]
    assert opened.notices[0].kind == "chose-most-moving-track"
    assert_sample_keys(opened)
    assert_same_rotation(open_file(path, ReadOptions(track="wand")).scene.keys.quaternions, about_z([0, 1, 2, 3]))


def timed_table(name, stamps, preamble=""):
    """Return the text of a table of the sample poses, with a time column called `name` that holds `stamps`."""
    return (
        preamble
        + f"{name},w,x,y,z\n"
        + "".join(f"{stamp},{','.join(map(str, q))}\n" for stamp, q in zip(stamps, POSES, strict=True))
    )


@pytest.mark.parametrize(
    ("content", "times"),
    [
        (timed_table("%time", [1700000000123456789 + n for n in (0, 1, 3, 10**9)]), [0, 1e-9, 3e-9, 1]),
        (
            timed_table("stamp", [f"1700000000.{n:09d}" for n in (1, 2, 500000001, 999999999)]),
            [0, 1e-9, 0.5, 0.999999998],
        ),
        (
            timed_table("t", ["1.700000000100000000e+09", "1.7000000002e9", "1700000000.4", "1700000001"]),
            [0, 0.1, 0.3, 0.9],
        ),
        (timed_table("Time (µs)", [10, 500010, 1250010, 2000010]), TIMES),
        (timed_table("millis", [0, 500, 1250, 2000]), TIMES),
        (timed_table("timestamp", [1700000000000 + n for n in (0, 500, 1250, 2000)]), TIMES),
        (
            timed_table(
                "header.stamp.sec,header.stamp.nanosec",
                ["1700000000,750000000", "1700000001,250000000", "1700000002,0", "1700000002,750000000"],
            ),
            TIMES,
        ),
        (
            timed_table(
                "date",
                [
                    "2024-02-29T23:59:59Z",
                    "2024-02-29T23:59:59.5Z",
                    "2024-03-01T01:00:00.25+01:00",
                    "2024-03-01 00:00:01",
                ],
            ),
            TIMES,
        ),
        (timed_table("time", ["23:59:59", "23:59:59.500", "00:00:00.250", "00:00:01"]), TIMES),
        (
            timed_table(
                "when",
                [
                    "1/13/2024 11:59:59 AM",
                    "1/13/2024 11:59:59.5 AM",
                    "1/13/2024 12:00:00.25 PM",
                    "1/13/2024 12:00:01 PM",
                ],
            ),
            TIMES,
        ),
        (timed_table("frame", [10, 12, 15, 18], "// Sample rate: 4.0Hz\n"), TIMES),
        (timed_table("time", [45365.5 + n / 2**16 for n in range(4)]), np.arange(4) * 86_400 / 2**16),
        (timed_table("time", ["13:0:0:0", "13:0:0:20", "13:0:0:200", "13:0:1:5"]), [0, 0.02, 0.2, 1.005]),
        (timed_table("time", ["59:59.0", "59:59.5", "00:00.25", "00:01.0"]), TIMES),
        (timed_table("SampleTimeFine", [0, 20_000, 40_000, 60_000]), [0, 0.02, 0.04, 0.06]),
        (timed_table("SampleTimeFine", [0, 200, 400, 600]), [0, 0.02, 0.04, 0.06]),
        (timed_table("Time (h)", [0, 0.5, 1, 2]), [0, 1800, 3600, 7200]),
        (timed_table("Frame", [0, 2, 5, 8], "Objects\n4\n"), TIMES),
        (timed_table("label", "abcd"), [0, 1, 2, 3]),
    ],
)
def test_time_columns_are_converted_to_seconds(write, content, times):
    assert_sample_keys(open_file(write(content)), times)


def test_every_dropped_row_is_counted_with_its_first_line(write):
    rows = ["2,0,0,0,1", "0,1,0,0,0", "0.5,,,,", "0.6,nan,0,0,0", "0.7,0,0,0,0", "1,0,1,0,0", "1,0,0,3,0", "3,0.5,0."]
    opened = open_file(write("t (s),w,x,y,z\n" + "\n".join(rows)))
    assert opened.scene.keys.quaternions.tolist() == [[1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
    assert tuple(map(for_command_line, opened.notices)) == (
        "Dropped 2 rows with an empty or NaN value, first at line 4.",
        "Dropped 1 row that held only zeros, first at line 6.",
        "Sorted the rows by time, because the time goes backwards in 1 place, first at line 3.",
        "Dropped 1 row with a repeated time, first at line 7. Of rows with the same time, the last is kept.",
        "The quaternion in columns 'w', 'x', 'y', 'z' is far from unit length in 1 row, first at line 8. "
        "Each such quaternion was normalised.",
        "Dropped 1 row that had been cut short, first at line 9.",
    )


def test_a_last_row_is_dropped_only_if_its_last_number_is_cut(write):
    content = "t,yaw,pitch,roll\n" + "".join(f"{n},1.0000,2.0000,33.3333\n" for n in range(30))
    assert len(open_file(write(content[:-1])).scene.keys) == 30
    assert len(open_file(write(content[:-7])).scene.keys) == 29


def test_line_numbers_stay_true_far_down_a_long_file(write):
    rows = [f"{n},1,0,0,0,padding to make the file long\n" for n in range(90_000)]
    rows[70_000] = "70000,1,0,zero,0,\n"
    error = open_error(write("t,w,x,y,z,note\n\n" + "".join(rows)))
    assert "Line 70003, column 4: 'zero'" in for_command_line(error.notice)


def test_assumptions_name_their_options(write):
    opened = open_file(write(table("yaw,pitch,roll", np.radians(ANGLES))))
    assert "--from" in for_command_line(notice_of_kind(opened, "euler-columns"))
    assert "--rate" in for_command_line(notice_of_kind(opened, "assumed-row-rate"))
    assert "--radians" in for_command_line(notice_of_kind(opened, "angles-may-be-radians"))


@pytest.mark.parametrize(
    ("content", "phrase", "options"),
    [
        (table("", xyzw(POSES)), "--from", {"form": FORMS["xyzw"]}),
        (table("q1,q2,q3,q4", xyzw(POSES)), "first or last", {"form": FORMS["xyzw"]}),
        (table("rx,ry,rz", np.array(ANGLES)[:, ::-1]), "which order", {"form": FORMS["intrinsic-zyx"]}),
        (
            table("x,y,z,d,e,f,g", POSITIONS, POSES),
            "--columns",
            {"form": FORMS["wxyz"], "columns": ("d", "e", "f", "7")},
        ),
        (
            table("a,b,w,x,y,z", POSES),
            "names 6 columns and the rows hold 4",
            {"form": FORMS["wxyz"], "columns": tuple("1234")},
        ),
    ],
)
def test_an_unclear_table_is_refused_with_options_to_try(write, content, phrase, options):
    with pytest.raises(UnclearTable) as refusal:
        open_file(write(content))
    assert phrase in for_command_line(refusal.value.notice)
    assert options["form"] in [suggestion.form for suggestion in refusal.value.suggestions]
    assert_sample_keys(open_file(write(content), ReadOptions(**options)), range(4))


@pytest.mark.parametrize(
    ("content", "pattern"),
    [
        ("", "empty"),
        ("t,w,x,y,z\n", "no rows"),
        (TABLE.replace("30.5", "30,5"), "Line 3 holds 5 values"),
        (table("", TIMES, POSES, [(1, 2, 3), (4, 5, 6), (7, 8, 9), (2, 2, 2)]), "far from unit length"),
        (
            timed_table("date", ["01/02/2024 10:00", "01/03/2024 10:00", "01/04/2024 10:00", "01/05/2024 10:00"]),
            "day or the month",
        ),
        (b"\x89PNG\r\n\x1a\n\0\0\0\r", r"\.gltf.*\.bvh"),
    ],
)
def test_refusals_name_the_cause(write, content, pattern):
    assert re.search(pattern, for_command_line(open_error(write(content)).notice))


def test_each_readable_sheet_of_a_workbook_gives_a_track(write):
    opened = open_file(write(XLSX, "keys.xlsx"))
    assert_sample_keys(opened)
    assert notice_of_kind(opened, "skipped-sheet").values["sheet"] == "Notes"
    rows = [["w", "x", "y", "z"], [1, 0, 0, 0]]
    assert [track.name for track in open_file(write(workbook(A=rows, B=rows), "two.xlsx")).tracks] == [
        "A/rotation",
        "B/rotation",
    ]


def test_an_unreadable_workbook_reports_the_sheet_that_came_closest(write):
    notes = [["Flight 3"]]
    unclear = [["a", "b", "c"], [1, 2, 3]]
    invalid = [["t", "w", "x", "y", "z"], [0, 1, 0, 0, 0], [1, 1, "0x", 0, 0]]
    error = open_error(write(workbook(A=notes, B=unclear, C=invalid), "three.xlsx"))
    assert error.notice.kind == "cell-not-a-number"
    assert error.notice.values["position"] == Position("line", 3)
    assert open_error(write(workbook(A=notes, B=unclear), "two.xlsx")).notice.kind == "no-rotation-columns"


@pytest.mark.parametrize(
    ("header", "first_column", "second_column"),
    [
        ("frame,t_s", [0, 1, 2, 3], TIMES),
        ("index,seconds", [0, 1, 2, 3], TIMES),
        ("time,seconds", [7, 7, 7, 7], TIMES),
        ("delta time,uptime_s", [1, 2, 3, 4], TIMES),
    ],
)
def test_the_best_of_two_possible_time_columns_is_chosen(write, header, first_column, second_column):
    assert_sample_keys(open_file(write(table(f"{header},w,x,y,z", first_column, second_column, POSES))))


def test_a_unit_in_the_header_overrules_radians(write):
    assert_sample_keys(open_file(write(TABLE.replace("yaw", "yaw (deg)")), ReadOptions(radians=True)))


def test_a_timecode_needs_its_rate(write):
    path = write(timed_table("time", ["01:00:00:00", "01:00:00:12", "01:00:01:06", "01:00:02:00"]))
    assert_sample_keys(open_file(path, ReadOptions(rate=24)))
    assert "--rate" in for_command_line(open_error(path).notice)


def test_a_microsecond_clock_keeps_counting_after_it_wraps(write):
    content = table("time (us),yaw,pitch,roll", (2**32 - 500_000 + 20_000 * np.arange(60)) % 2**32, np.ones((60, 3)))
    assert_allclose(open_file(write(content)).scene.keys.times, np.arange(60) / 50)


def test_interleaved_bodies_become_separate_tracks(write):
    text = "t,child_frame_id,yaw,pitch,roll\n"
    for t, (yaw, pitch, roll) in zip(TIMES, ANGLES, strict=True):
        text += f"{t},base,1,2,3\n{t},arm,{yaw},{pitch},{roll}\n"
    opened = open_file(write(text))
    assert [track.name for track in opened.tracks] == ["base", "arm"]
    assert_sample_keys(opened)


def test_rows_may_start_with_a_word(write):
    path = write("".join(f"ypr\t{yaw}\t{pitch}\t{roll}\n" for yaw, pitch, roll in ANGLES))
    assert_sample_keys(open_file(path, ReadOptions(form=FORMS["intrinsic-zyx"])), range(4))
