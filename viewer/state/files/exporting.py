"""Exporting from the window. Each function starts a job that writes the file and then reports what it wrote."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from viewer.formats import character_export, files, source_files, table_export
from viewer.formats.table_export import ExportLayout
from viewer.notices import Notice, counted
from viewer.progress import Progress
from viewer.scene import world_space
from viewer.state.edits.keyframes import require_keys
from viewer.state.lab import Lab
from viewer.state.work.jobs import Job

Report = Sequence[Notice | str]
"""The lines of the message that follows an export."""


def check_target(lab: Lab, path: Path) -> None:
    """Raise `InputError` if an export to `path` would replace the scene's own file or anything it was read from."""
    scene_path = lab.users_work.editor.document.path
    files.refuse_to_overwrite(path, [*lab.files_read, scene_path] if scene_path else lab.files_read)


def _start_export(lab: Lab, path: Path, write: Callable[[Progress], Report]) -> None:
    """Run `write` as a job, and show the lines that it returns. It is refused if `path` is one of the inputs."""
    check_target(lab, path)
    lab.add_job(Job(f"Writing {path.name}", write, lambda lines: lab.show_message(*lines)))


def export_table(lab: Lab, path: Path, layout: ExportLayout, rate: float | None) -> None:
    """Write the selected track as CSV: `rate` rows a second, or a row for each key if `rate` is None."""
    require_keys(lab)
    motion, scene = lab.derived.exact_motion, lab.scene

    def write(progress: Progress) -> Report:
        """Sample the track, write the table, and return the lines to report."""
        times = table_export.frame_times(motion.keys.start, motion.keys.end, rate) if rate else None
        table, notices = table_export.sample_table(scene, motion, times, layout)
        table_export.write(path, table, layout, progress)
        return [
            f"Wrote {counted(len(table), 'row')} to {path.name}.",
            *notices,
            *character_export.single_track_notices(scene),
            *source_files.outside_content_notices(scene),
        ]

    _start_export(lab, path, write)


def export_errors(lab: Lab, path: Path) -> None:
    """Write the comparison's error at each sample to a CSV file. With no comparison, nothing is written."""
    errors = lab.derived.comparison_errors
    if errors is None:
        return

    def write(progress: Progress) -> Report:
        """Write the errors, and return the line to report."""
        table_export.write_comparison_errors(path, errors.times, errors.angles, progress)
        return [f"Wrote the error at {counted(len(errors.times), 'sample')} to {path.name}."]

    _start_export(lab, path, write)


def export_glb(lab: Lab, path: Path) -> None:
    """Write the model, animated by the selected track, as a binary glTF file."""
    from viewer.formats.gltf import export

    require_keys(lab)
    scene, model = lab.scene, lab.model

    def write(progress: Progress) -> Report:
        """Bake the track, write the GLB, and return the lines to report."""
        data, notices = export.encode(
            world_space.standalone_track(scene, False).motion(), model, scene.convention, progress
        )
        progress(1)
        files.write_bytes(path, data)
        return [
            f"Wrote {path.name}.",
            *notices,
            *character_export.single_track_notices(scene),
            *source_files.outside_content_notices(scene, has_model=True),
        ]

    _start_export(lab, path, write)


def export_character(lab: Lab, path: Path) -> None:
    """Write the whole character with its edited tracks, as BVH or glTF according to the path's suffix."""
    _start_export(lab, path, partial(character_export.write, path, lab.scene))
