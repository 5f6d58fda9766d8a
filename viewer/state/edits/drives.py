"""Edits to how the keys are played and read: the drive, the method, the Euler order and the convention."""

from dataclasses import replace

import numpy as np

from viewer.arrays import Floats
from viewer.motion.methods import method_named
from viewer.rotation import quaternion as quat
from viewer.rotation.conventions import Convention
from viewer.rotation.euler import Order
from viewer.scene.scene import Drive, Scene
from viewer.state.edits.posing import SAME_POSE_RADIANS
from viewer.state.lab import Lab

_NEXT_DRIVE = {Drive.QUATERNION: Drive.EULER, Drive.EULER: Drive.BOTH, Drive.BOTH: Drive.QUATERNION}


def _commit_without_moving_model(lab: Lab, label: str, scene: Scene) -> None:
    """Commit a change to how the keys are played. If paused, keep the old pose on screen as a hand-set pose."""
    old_pose = lab.pose.with_order(lab.scene.order, scene.order)
    old_method = lab.method
    was_posed_by_hand = lab.editor.pose_override is not None
    has_same_rings = scene.order in (lab.scene.order, lab.scene.order.reversed_equivalent)

    lab.commit(label, scene)
    if old_method.is_euler != lab.method.is_euler:
        lab.editor.remember_other_drive_method(old_method.name)
    lab.dismiss_message()

    model_moved = quat.distance(lab.pose.quaternion, old_pose.quaternion) > SAME_POSE_RADIANS
    rings_moved = has_same_rings and not np.allclose(lab.pose.angles, old_pose.angles)
    if not lab.playback.playing and (was_posed_by_hand or model_moved or rings_moved):
        lab.editor.override_pose(old_pose)


def with_drive(scene: Scene, drive: Drive, remembered_method: str | None = None) -> Scene:
    """Return the scene set to play by this drive. If that needs another method, `remembered_method` may serve."""
    if drive is Drive.BOTH:
        return replace(
            scene,
            split_view_method=scene.method_for_other_drive(
                scene.split_view_method, scene.ghost_method, remembered_method
            ),
        )
    unsplit = replace(scene, split_view_method=None)
    if unsplit.drive is drive:
        return unsplit
    return unsplit.with_track_changes(
        method=scene.method_for_other_drive(scene.split_view_method, remembered_method, "euler", "slerp")
    )


def set_drive(lab: Lab, drive: Drive) -> None:
    """Play the timeline by Euler angles, by a quaternion, or by both side by side."""
    if drive is lab.drive:
        return
    scene = with_drive(lab.scene, drive, lab.editor.other_drive_method)
    if drive is Drive.BOTH:
        lab.commit_keeping_pose("drive", scene)
    else:
        _commit_without_moving_model(lab, "drive", scene)


def next_drive(lab: Lab) -> None:
    """Switch to the next drive in the cycle: quaternion, Euler angles, both."""
    set_drive(lab, _NEXT_DRIVE[lab.drive])


def set_order(lab: Lab, order: Order) -> None:
    """Change the rig's Euler order. The model stays where it is, so the angles change."""
    if order != lab.scene.order:
        _commit_without_moving_model(lab, "order", lab.scene.with_track_changes(order=order))


def set_method(lab: Lab, name: str) -> None:
    """Choose the interpolation method. In the split view it goes to the side whose drive it belongs to."""
    is_of_other_drive = method_named(name).is_euler != lab.method.is_euler
    if is_of_other_drive and lab.drive is Drive.BOTH:
        lab.commit_keeping_pose("method", replace(lab.scene, split_view_method=name))
    elif is_of_other_drive:
        _commit_without_moving_model(lab, "method", lab.scene.with_track_changes(method=name))
    elif name != lab.scene.method:
        lab.commit_keeping_pose("method", lab.scene.with_track_changes(method=name))


def set_ghost_method(lab: Lab, name: str | None) -> None:
    """Show a ghost that plays the same keys by this method, or no ghost. It ends any comparison with a recording."""
    if name != lab.scene.ghost_method or lab.scene.alignment:
        lab.commit_keeping_pose("comparison", replace(lab.scene, ghost_method=name, alignment=None))


def set_convention(lab: Lab, convention: Convention) -> None:
    """Read the keys in another tool's axes and Euler order. Their numbers do not change.

    Choosing a convention that was only inferred confirms it, and exports then convert from its axes.
    """
    is_stated = convention == lab.scene.convention and not lab.scene.track.is_convention_inferred
    if not is_stated or convention.order != lab.scene.order:
        scene = lab.scene.with_track_changes(
            convention=convention, order=convention.order, is_convention_inferred=False
        )
        _commit_without_moving_model(lab, "convention", scene)


def set_order_and_angles(lab: Lab, order: Order, angles: Floats) -> None:
    """Change the Euler order, set the angles (in radians), and pause. Unlike with `set_order`, the model moves."""
    pose = lab.pose.with_order(lab.scene.order, order).with_angles(angles, order)
    lab.commit("order", lab.scene.with_track_changes(order=order), pose)
    lab.playback.pause()
