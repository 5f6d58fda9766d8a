"""The parts of glTF's JSON that matter here. Other fields are ignored."""

from typing import Annotated, Any, Literal

import msgspec

Index = Annotated[int, msgspec.Meta(ge=0, le=2**53)]
Pair = tuple[float, float]
Three = tuple[float, float, float]
Four = tuple[float, float, float, float]


class _Part(msgspec.Struct, rename="camel"):
    pass


class Buffer(_Part):
    uri: str | None = None


class BufferView(_Part):
    buffer: Index
    byte_length: Index
    byte_offset: Index = 0
    byte_stride: Index = 0
    extensions: dict[str, msgspec.Raw] = {}


class _Slice(_Part):
    buffer_view: Index
    byte_offset: Index = 0
    component_type: int = 0


class _Sparse(_Part):
    count: Index
    indices: _Slice
    values: _Slice


class Accessor(_Part):
    component_type: int
    count: Index
    type: str
    buffer_view: Index | None = None
    byte_offset: Index = 0
    sparse: _Sparse | None = None
    normalized: bool = False


class Target(_Part):
    path: str
    node: Index | None = None
    extensions: dict[str, Any] = {}


class Channel(_Part):
    sampler: Index
    target: Target


class Sampler(_Part):
    input: Index
    output: Index
    interpolation: Literal["STEP", "LINEAR", "CUBICSPLINE"] = "LINEAR"


class Animation(_Part):
    channels: list[Channel]
    samplers: list[Sampler]
    name: str = ""


class Node(_Part):
    name: str = ""
    extras: Any = None
    children: list[Index] = []
    translation: Three = (0, 0, 0)
    rotation: Four = (0, 0, 0, 1)
    scale: Three = (1, 1, 1)
    matrix: Annotated[list[float], msgspec.Meta(min_length=16, max_length=16)] | None = None
    mesh: Index | None = None
    skin: Index | None = None


class Skin(_Part):
    joints: Annotated[list[Index], msgspec.Meta(min_length=1)]
    inverse_bind_matrices: Index | None = None


class _Scene(_Part):
    nodes: list[Index] = []


class Primitive(_Part):
    attributes: dict[str, Index]
    indices: Index | None = None
    material: Index | None = None
    mode: int = 4
    targets: list[msgspec.Raw] = []


class _Mesh(_Part):
    primitives: list[Primitive]


class _Transform(_Part):
    offset: Pair = (0, 0)
    rotation: float = 0
    scale: Pair = (1, 1)
    tex_coord: Index | None = None


class _TextureExtensions(msgspec.Struct):
    transform: _Transform | None = msgspec.field(default=None, name="KHR_texture_transform")


class TextureUse(_Part):
    index: Index
    tex_coord: Index = 0
    extensions: _TextureExtensions | None = None


class _Surface(_Part):
    base_color_factor: Four | None = None
    base_color_texture: TextureUse | None = None
    diffuse_factor: Four | None = None
    diffuse_texture: TextureUse | None = None


class _MaterialExtensions(msgspec.Struct):
    older: _Surface | None = msgspec.field(default=None, name="KHR_materials_pbrSpecularGlossiness")


class _Material(_Part):
    pbr_metallic_roughness: _Surface | None = None
    extensions: _MaterialExtensions | None = None


class _Texture(_Part):
    source: Index | None = None


class Image(_Part):
    uri: str | None = None
    buffer_view: Index | None = None


class _Asset(_Part):
    version: str


class Root(_Part):
    asset: _Asset
    accessors: list[Accessor] = []
    animations: list[Animation] = []
    buffers: list[Buffer] = []
    buffer_views: list[BufferView] = []
    images: list[Image] = []
    materials: list[_Material] = []
    meshes: list[_Mesh] = []
    nodes: list[Node] = []
    scene: Index = 0
    scenes: list[_Scene] = []
    skins: list[Skin] = []
    textures: list[_Texture] = []
