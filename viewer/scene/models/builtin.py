"""The table of built-in models."""

from functools import cache

from viewer.scene.mesh import Model
from viewer.scene.models import aircraft, props

BUILT_IN = {"aircraft": aircraft.build, "capsule": props.capsule, "camera": props.camera, "cube": props.cube}


@cache
def built_in(name: str) -> Model:
    return (BUILT_IN[name](),)
