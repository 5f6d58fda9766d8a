"""Records of every kind give the same keys as the table that they stand for, and no line vanishes."""

import json

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from tests.formats.samples import ANGLES, POSES, RECORDS, TIMES, xyzw
from tests.formats.test_tables import MATRICES, POSITIONS, assert_sample_keys, notice_of_kind, open_error, table
from tests.oracles import assert_same_rotation, random_poses, wxyz
from viewer.cli.wording import for_command_line
from viewer.formats.contract import Position, ReadOptions, UnclearTable
from viewer.formats.readers import open_file
from viewer.rotation.forms import FORMS

TIMED_POSES = [(t, *q) for t, q in zip(TIMES, POSES.tolist(), strict=True)]
DATA_LINES = table("", TIMES, POSES).splitlines(keepends=True)


@pytest.mark.parametrize("name", RECORDS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_each_record_format_gives_the_sample_keys(write, name, line_end):
    assert_sample_keys(open_file(write(RECORDS[name].replace("\n", line_end), name)))


@pytest.mark.parametrize(
    "name", ["array.json", "lines.jsonl", "echo.txt", "ardupilot.log", "craft.aem", "wrapped.json"]
)
def test_a_log_that_is_cut_off_keeps_its_complete_records(write, name):
    text = RECORDS[name]
    last_quaternion_y = text.rfind(str(POSES[3, 2])[:6])
    last_pitch = text.rfind(", 45,")
    opened = open_file(write(text[: max(last_quaternion_y, last_pitch) + 3], name))
    assert_same_rotation(opened.scene.keys.quaternions, POSES[:3])
    assert any("cut short" in for_command_line(notice) for notice in opened.notices)


@pytest.mark.parametrize(
    ("name", "convention"), [("echo.txt", "ros"), ("ardupilot.log", "aerospace"), ("array.json", "z-up")]
)
def test_a_recognised_source_has_its_own_axes(write, name, convention):
    assert open_file(write(RECORDS[name], name)).scene.convention.name == convention


def test_four_unnamed_numbers_are_not_guessed(write):
    path = write(
        json.dumps([{"t": t, "orientation": q} for t, q in zip(TIMES, xyzw(POSES).tolist(), strict=True)]), "a.json"
    )
    assert open_error(path, UnclearTable).notice.kind == "unknown-quaternion-order"
    assert_sample_keys(open_file(path, ReadOptions(form=FORMS["xyzw"])))


def test_notices_count_the_files_own_lines(write):
    lines = RECORDS["serial.txt"].splitlines(keepends=True)
    opened = open_file(write("".join([*lines[:2], "reset 3 times\n", *lines[2:], lines[1]]), "a.txt"))
    assert notice_of_kind(opened, "dropped-unnamed-values").values["first"] == Position("line", 3)
    assert notice_of_kind(opened, "sorted-by-time").values == {"count": 1, "first": Position("line", 6)}


def test_messages_about_a_json_array_count_records(write):
    records = [dict(zip("twxyz", row, strict=True)) for row in TIMED_POSES]
    opened = open_file(write(json.dumps([*records, records[1]]), "a.json"))
    assert "first at record 5" in for_command_line(notice_of_kind(opened, "sorted-by-time"))
    records[2]["x"] = "0x"
    assert "Record 3, column 3" in for_command_line(open_error(write(json.dumps(records), "b.json")).notice)


def test_unreadable_records_report_the_list_that_may_hold_a_rotation(write):
    lists = {"gps": [{"a": 1, "b": 2, "c": 3}] * 9, "imu": [{"q": [1, 0, 0, 0]}] * 2}
    assert open_error(write(json.dumps(lists), "a.json")).notice.kind == "unknown-quaternion-order"


def test_each_transform_of_tf_is_a_body(write):
    item = (
        '  - \n    header: \n      stamp: \n        secs: {}\n        nsecs: {}\n    child_frame_id: "{}"\n    '
        "transform: \n"
    )
    item += "      rotation: \n        w: {}\n        x: {}\n        y: {}\n        z: {}\n"
    text = ""
    for t, *q in TIMED_POSES:
        stamp = (int(t), int(t % 1 * 1e9))
        text += "transforms: \n" + item.format(*stamp, "base", 1, 0, 0, 0) + item.format(*stamp, "arm", *q) + "---\n"
    opened = open_file(write(text, "tf.txt"))
    assert [track.name for track in opened.tracks] == ["base", "arm"]
    assert_sample_keys(opened)


@pytest.mark.parametrize("header", ["", "t,w,x,y,z\n"])
@pytest.mark.parametrize("remark_index", [1, 2, 3])
def test_rows_above_a_remark_are_read(write, header, remark_index):
    text = header + "".join([*DATA_LINES[:remark_index], "link,was,lost,and,found\n", *DATA_LINES[remark_index:]])
    opened = open_file(write(text), ReadOptions(form=None if header else FORMS["wxyz"]))
    assert_sample_keys(opened)
    assert notice_of_kind(opened, "dropped-text-rows").values["count"] == 1


def test_numbers_above_the_header_are_counted(write):
    opened = open_file(write("0.5,0.25,1.5,2.5,3.5\nt,w,x,y,z\n" + "".join(DATA_LINES)))
    assert_sample_keys(opened)
    assert notice_of_kind(opened, "dropped-above-header").values["first"] == Position("line", 1)


def test_a_later_header_that_moves_the_columns_is_refused(write):
    error = open_error(write("".join(["t,w,x,y,z\n", *DATA_LINES[:2], "t,x,y,z,w\n", *DATA_LINES[2:]])))
    assert error.notice.kind == "header-changes"
    assert error.notice.values["position"] == Position("line", 4)


@pytest.mark.parametrize(
    ("header", "first_column"),
    [
        ("pos_x,w,x,y,z", [1, 2, 3, 4]),
        ("t_x,qw,qx,qy,qz", [1, 2, 3, 4]),
        ("", [0.1, 0.3, 0.6, 0.7]),
        ("", [3, 1, 4, 2]),
    ],
)
def test_a_measurement_is_not_the_time(write, header, first_column):
    options = ReadOptions(form=None if header else FORMS["wxyz"], rate=10)
    assert_sample_keys(open_file(write(table(header, first_column, POSES)), options), [0, 0.1, 0.2, 0.3])


@pytest.mark.parametrize("columns", [(np.tile([0.5, 0.2, 0.9, 0.1], (12, 1)).T,), ([3, 1, 4, 2], POSITIONS, POSES)])
def test_the_number_of_columns_alone_does_not_make_a_table_tum_or_kitti(write, columns):
    assert open_error(write(table("", *columns)), UnclearTable).notice.kind == "no-header"


def test_any_label_that_tells_repeated_stamps_apart_is_a_body(write):
    text = "t,robot,w,x,y,z\n" + "".join(f"{t},7,1,0,0,0\n{t},9,{','.join(map(str, q))}\n" for t, *q in TIMED_POSES)
    assert_sample_keys(open_file(write(text)))
    assert len(open_file(write(text), ReadOptions(body_column="none")).tracks) == 1
    staggered = write(text.replace(",7,", "1,7,"))
    assert_sample_keys(open_file(staggered, ReadOptions(track="9", body_column="robot")))


@pytest.mark.parametrize(
    ("names", "values", "kind"),
    [
        (",".join(f"m{n}" for n in range(9)), MATRICES.transpose(0, 2, 1).reshape(4, 9), "matrix-read-by-columns"),
        (",".join(f"m{n}" for n in range(9)), MATRICES.reshape(4, 9), "assumed-matrix-by-rows"),
        ("q0,q1,q2,q3", xyzw(POSES), "quaternion-read-scalar-last"),
    ],
)
def test_angles_beside_a_rotation_settle_its_layout(write, names, values, kind):
    opened = open_file(write(table(f"t,yaw,pitch,roll,{names}", TIMES, ANGLES, values)))
    assert_sample_keys(opened)
    assert kind in [notice.kind for notice in opened.notices]


def test_two_rotations_that_disagree_are_reported(write):
    opened = open_file(write(table("t,yaw,pitch,roll,qw,qx,qy,qz", TIMES, ANGLES[::-1], POSES)))
    assert "other-columns-disagree" in [notice.kind for notice in opened.notices]


@pytest.mark.parametrize(("kind", "sequence"), [("EulerAngles\nSequence 312", "ZXY"), ("YPRAngles", "zyx")])
def test_stk_angles_are_applied_in_their_stated_sequence(write, kind, sequence):
    rows = table("", TIMES, ANGLES, separator=" ")
    opened = open_file(write(f"stk.v.11.0\nBEGIN Attitude\nAttitudeTime{kind}\n{rows}END Attitude\n", "a.a"))
    assert_same_rotation(opened.scene.keys.quaternions, wxyz(Rotation.from_euler(sequence, ANGLES, degrees=True)))


@pytest.mark.parametrize("seed", range(40))
def test_whatever_is_exported_reads_back_at_any_spacing(cli, write, tmp_path, seed):
    rng = np.random.default_rng(seed)
    count = rng.choice([2, 5, 80])
    form = rng.choice(list(FORMS))
    times = np.append(0, np.cumsum(rng.choice([1, 1, 2.5], count - 1))) * 10.0 ** rng.integers(-5, 7)
    poses = random_poses(seed, count)
    source = write(table("time (s),w,x,y,z", times, poses))
    out = tmp_path / rng.choice(["o.csv", "o.tsv"])
    option_sets = [["--radians"], ["--rates", "body"], ["--file-time", "--rates", "world"], []]
    options = option_sets[seed % len(option_sets)]
    assert cli("sample", source, "--keys", "--to", form, "-o", out, *options)[0] == 0
    keys = open_file(out).scene.keys
    assert keys.times.tolist() == times.tolist()
    assert_same_rotation(keys.quaternions, poses)
