"""ROS bags and a ULog, written from the same known rotations."""

import struct

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from tests.formats.samples import POSES, TIMES

START = 1_700_000_000


def bag(path, storage=None, times=TIMES):
    """An IMU and /tf, each recorded later than its stamps and by a different wait each time."""
    store = get_typestore(Stores.LATEST if storage else Stores.ROS1_NOETIC)
    store.register(get_types_from_msg("geometry_msgs/TransformStamped[] transforms", "tf2_msgs/msg/TFMessage"))
    writer = (
        rosbag2.Writer(path, version=9, storage_plugin=rosbag2.StoragePlugin[storage])
        if storage
        else rosbag1.Writer(path)
    )

    def made(kind, *fields):
        return store.types[kind.replace("/", "/msg/")](*fields)

    with writer:
        kinds = {"/imu": "sensor_msgs/msg/Imu", "/tf": "tf2_msgs/msg/TFMessage"}
        links = {topic: writer.add_connection(topic, kind, typestore=store) for topic, kind in kinds.items()}
        for number, (t, (w, x, y, z)) in enumerate(zip(times, np.resize(POSES, (len(times), 4)).tolist(), strict=True)):
            stamp = made("builtin_interfaces/Time", START + int(t), int(t % 1 * 1e9))
            header = made("std_msgs/Header", *[number] * (not storage), stamp, "map")
            turn, zero, spread = (
                made("geometry_msgs/Quaternion", x, y, z, w),
                made("geometry_msgs/Vector3", 0, 0, 0),
                np.ones(9),
            )
            link = made("geometry_msgs/TransformStamped", header, "/arm", made("geometry_msgs/Transform", zero, turn))
            messages = (
                made("sensor_msgs/Imu", header, turn, spread, zero, spread, zero, spread),
                made("tf2_msgs/TFMessage", [link]),
            )
            for (topic, kind), message in zip(kinds.items(), messages, strict=True):
                data = (store.serialize_cdr if storage else store.serialize_ros1)(message, kind)
                writer.write(links[topic], (START + 9 + 3 * number) * 10**9, data)
    return path


def ulog(times=TIMES):
    def message(kind, body):
        return struct.pack("<HB", len(body), ord(kind)) + body

    topics = {b"vehicle_attitude": b"float[4] q;", b"vehicle_attitude_setpoint": b"float[4] q_d;"}
    data = [b"ULog\1\x125\1" + bytes(8)]
    data += [message("F", name + b":uint64_t timestamp;" + fields) for name, fields in topics.items()]
    data += [message("A", struct.pack("<BH", 0, number) + name) for number, name in enumerate(topics)]
    for row, t in enumerate(times):
        for number, q in enumerate((POSES[row % 4], np.roll([1, 0, 0, 0], row))):
            data.append(message("D", struct.pack("<HQ4f", number, 5_000_000 + int(t * 1e6), *q)))
    return b"".join(data)
