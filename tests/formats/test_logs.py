"""Reading ROS bags and ULogs."""

import pytest

from tests.formats import log_samples
from tests.formats.samples import POSES, TIMES
from tests.formats.test_damage import damage_randomly
from tests.formats.test_tables import assert_sample_keys
from tests.needs import make_link
from tests.oracles import assert_same_rotation
from viewer.errors import InputError
from viewer.formats.contract import ReadOptions
from viewer.formats.readers import open_file

CONTAINERS = [
    ("a.bag", None, ""),
    ("run", "SQLITE3", ""),
    ("run", "SQLITE3", "run.db3"),
    ("run", "MCAP", "run.mcap"),
    ("run", "MCAP", "metadata.yaml"),
]
"""The name of each bag, its ROS 2 storage plugin, and the file inside its folder to open, if any."""


@pytest.mark.parametrize(("name", "storage", "inner_file"), CONTAINERS)
@pytest.mark.parametrize("track", ["/imu", "arm", "/arm"])
def test_a_bag_is_timed_by_its_headers(tmp_path, name, storage, inner_file, track):
    opened = open_file(log_samples.bag(tmp_path / name, storage) / inner_file, ReadOptions(track))
    assert_sample_keys(opened)
    assert (opened.track.clock_offset, opened.scene.convention.name) == (log_samples.START_SECONDS, "ros")


def test_a_bag_file_that_links_outside_its_folder_is_refused(tmp_path):
    folder = log_samples.bag(tmp_path / "run", "SQLITE3")
    (folder / "run.db3").rename(tmp_path / "outside.db3")
    make_link(folder / "run.db3", tmp_path / "outside.db3")
    with pytest.raises(InputError) as caught:
        open_file(folder)
    assert caught.value.notice.kind == "bag-links-outside"


@pytest.mark.parametrize(("name", "storage", "inner_file"), [CONTAINERS[0], *CONTAINERS[2:4]])
def test_a_damaged_bag_gives_valid_keys_or_a_refusal(tmp_path, write, name, storage, inner_file):
    source = log_samples.bag(tmp_path / name, storage) / inner_file
    refusal_kinds = []
    for seed in range(25):
        try:
            keys = open_file(write(damage_randomly(source.read_bytes(), seed), f"damaged{source.suffix}")).scene.keys
        except InputError as error:
            refusal_kinds.append(error.notice.kind)
        else:
            assert (keys.times[1:] > keys.times[:-1]).all()
    assert refusal_kinds.count("damaged-bag") > 5


@pytest.mark.parametrize(("end", "count"), [(None, 4), (-40, 3)])
def test_a_ulog_selects_the_attitude_even_if_cut_short(write, end, count):
    opened = open_file(write(log_samples.ulog()[:end], "a.ulg"))
    assert (opened.track.name, opened.scene.convention.name, opened.track.clock_offset) == (
        "vehicle_attitude",
        "aerospace",
        5,
    )
    assert opened.scene.keys.times.tolist() == TIMES[:count]
    assert_same_rotation(opened.scene.keys.quaternions, POSES[:count], 1e-6)
