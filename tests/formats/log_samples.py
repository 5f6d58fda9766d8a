"""Writes ROS bags and a ULog for tests, all from the same known rotations."""

import struct

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from tests.formats.samples import POSES, TIMES

START_SECONDS = 1_700_000_000
_MESSAGE_TYPES = {"/imu": "sensor_msgs/msg/Imu", "/tf": "tf2_msgs/msg/TFMessage"}


def _messages_by_topic(store, time, wxyz, sequence_number):
    """Return the /imu and /tf messages for one pose. Only ROS 1 has a `sequence_number`, and ROS 2 gives None."""

    def make_message(message_type, *fields):
        return store.types[message_type.replace("/", "/msg/")](*fields)

    stamp = make_message("builtin_interfaces/Time", START_SECONDS + int(time), int(time % 1 * 1e9))
    if sequence_number is None:
        header = make_message("std_msgs/Header", stamp, "map")
    else:
        header = make_message("std_msgs/Header", sequence_number, stamp, "map")
    w, x, y, z = wxyz
    rotation = make_message("geometry_msgs/Quaternion", x, y, z, w)
    zero = make_message("geometry_msgs/Vector3", 0, 0, 0)
    covariance = np.ones(9)
    transform = make_message("geometry_msgs/Transform", zero, rotation)
    stamped_transform = make_message("geometry_msgs/TransformStamped", header, "/arm", transform)
    return {
        "/imu": make_message("sensor_msgs/Imu", header, rotation, covariance, zero, covariance, zero, covariance),
        "/tf": make_message("tf2_msgs/TFMessage", [stamped_transform]),
    }


def bag(path, storage=None, times=TIMES):
    """Write a bag with an IMU and /tf, and return its path. It is ROS 1 unless `storage` names a ROS 2 plugin.

    Each message is recorded later than its header's timestamp, and by a different delay each time.
    """
    store = get_typestore(Stores.LATEST if storage else Stores.ROS1_NOETIC)
    store.register(get_types_from_msg("geometry_msgs/TransformStamped[] transforms", "tf2_msgs/msg/TFMessage"))
    if storage:
        writer = rosbag2.Writer(path, version=9, storage_plugin=rosbag2.StoragePlugin[storage])
        serialise = store.serialize_cdr
    else:
        writer = rosbag1.Writer(path)
        serialise = store.serialize_ros1
    poses = np.resize(POSES, (len(times), 4)).tolist()
    with writer:
        connections = {
            topic: writer.add_connection(topic, message_type, typestore=store)
            for topic, message_type in _MESSAGE_TYPES.items()
        }
        for index, (time, wxyz) in enumerate(zip(times, poses, strict=True)):
            recorded_nanoseconds = (START_SECONDS + 9 + 3 * index) * 10**9
            for topic, message in _messages_by_topic(store, time, wxyz, None if storage else index).items():
                writer.write(connections[topic], recorded_nanoseconds, serialise(message, _MESSAGE_TYPES[topic]))
    return path


def ulog(times=TIMES):
    """Return the bytes of a ULog that starts at 5 s, with an attitude and a set-point that moves more than it."""

    def encode_message(message_type, payload):
        return struct.pack("<HB", len(payload), ord(message_type)) + payload

    topics = {b"vehicle_attitude": b"float[4] q;", b"vehicle_attitude_setpoint": b"float[4] q_d;"}
    chunks = [b"ULog\1\x125\1" + bytes(8)]
    chunks += [encode_message("F", name + b":uint64_t timestamp;" + fields) for name, fields in topics.items()]
    chunks += [encode_message("A", struct.pack("<BH", 0, topic_id) + name) for topic_id, name in enumerate(topics)]
    for row, time in enumerate(times):
        microseconds = 5_000_000 + int(time * 1e6)
        attitude, setpoint = POSES[row % 4], np.roll([1, 0, 0, 0], row)
        for topic_id, wxyz in enumerate((attitude, setpoint)):
            chunks.append(encode_message("D", struct.pack("<HQ4f", topic_id, microseconds, *wxyz)))
    return b"".join(chunks)
