"""The table of built-in models."""

from functools import cache

from viewer.scene.mesh import Model
from viewer.scene.models import aircraft, props

BUILT_IN_MODELS = {
    "aircraft": aircraft.build_aircraft,
    "capsule": props.build_capsule,
    "camera": props.build_camera,
    "cube": props.build_cube,
}
"""The function that builds each model's mesh, by the model's name."""


@cache
def built_in_model(name: str) -> Model:
    """Return the built-in model of this name. Each is built only once."""
    build_mesh = BUILT_IN_MODELS[name]
    return (build_mesh(),)
