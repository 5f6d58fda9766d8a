"""The parts of glTF's JSON that this program uses, named as in the glTF 2.0 specification. The rest is ignored."""

from typing import Annotated, Any, Literal

import msgspec

Index = Annotated[int, msgspec.Meta(ge=0, le=2**53)]
Vec2 = tuple[float, float]
Vec3 = tuple[float, float, float]
Vec4 = tuple[float, float, float, float]


class _GltfObject(msgspec.Struct, rename="camel"):
    """A JSON object whose field names are in camelCase."""


class Buffer(_GltfObject):
    """A block of binary data. Without a `uri`, it is a GLB's binary chunk."""

    uri: str | None = None


class BufferView(_GltfObject):
    """A range of bytes within a buffer."""

    buffer: Index
    byte_length: Index
    byte_offset: Index = 0
    byte_stride: Index = 0
    extensions: dict[str, msgspec.Raw] = {}


class _SparseArray(_GltfObject):
    """Where the indices or the values of a sparse accessor are stored."""

    buffer_view: Index
    byte_offset: Index = 0
    component_type: int = 0


class _Sparse(_GltfObject):
    """The elements of an accessor that override its stored, or zero, values."""

    count: Index
    indices: _SparseArray
    values: _SparseArray


class Accessor(_GltfObject):
    """A typed array of scalars, vectors or matrices within a buffer view."""

    component_type: int
    count: Index
    type: str
    buffer_view: Index | None = None
    byte_offset: Index = 0
    sparse: _Sparse | None = None
    normalized: bool = False


class Target(_GltfObject):
    """The node that a channel animates, and which property (`path`) of it."""

    path: str
    node: Index | None = None
    extensions: dict[str, Any] = {}


class Channel(_GltfObject):
    """The link from a sampler to the property that it animates."""

    sampler: Index
    target: Target


class Sampler(_GltfObject):
    """The accessors of some keys' times (`input`) and values (`output`), and how they are interpolated."""

    input: Index
    output: Index
    interpolation: Literal["STEP", "LINEAR", "CUBICSPLINE"] = "LINEAR"


class Animation(_GltfObject):
    """One clip, made of channels and the samplers that they use."""

    channels: list[Channel]
    samplers: list[Sampler]
    name: str = ""


class Node(_GltfObject):
    """A node of the hierarchy, placed by a column-major matrix, or by a translation, an xyzw rotation and a scale."""

    name: str = ""
    extras: Any = None
    children: list[Index] = []
    translation: Vec3 = (0, 0, 0)
    rotation: Vec4 = (0, 0, 0, 1)
    scale: Vec3 = (1, 1, 1)
    matrix: Annotated[list[float], msgspec.Meta(min_length=16, max_length=16)] | None = None
    mesh: Index | None = None
    skin: Index | None = None


class Skin(_GltfObject):
    """The joints that deform a mesh, and their inverse bind matrices."""

    joints: Annotated[list[Index], msgspec.Meta(min_length=1)]
    inverse_bind_matrices: Index | None = None


class _Scene(_GltfObject):
    """A list of root nodes."""

    nodes: list[Index] = []


class Primitive(_GltfObject):
    """A part of a mesh with one material. `mode` 4 is a list of triangles, and `targets` are morph targets."""

    attributes: dict[str, Index]
    indices: Index | None = None
    material: Index | None = None
    mode: int = 4
    targets: list[msgspec.Raw] = []


class _Mesh(_GltfObject):
    """A mesh, made of primitives."""

    primitives: list[Primitive]


class _TextureTransform(_GltfObject):
    """KHR_texture_transform: a scale, rotation and offset of texture coordinates."""

    offset: Vec2 = (0, 0)
    rotation: float = 0
    scale: Vec2 = (1, 1)
    tex_coord: Index | None = None


class _TextureExtensions(msgspec.Struct):
    """The supported extensions of a reference to a texture."""

    transform: _TextureTransform | None = msgspec.field(default=None, name="KHR_texture_transform")


class TextureInfo(_GltfObject):
    """A material's reference to a texture, and the set of texture coordinates to use with it."""

    index: Index
    tex_coord: Index = 0
    extensions: _TextureExtensions | None = None


class BaseColour(_GltfObject):
    """A material's colour and texture, under their metallic-roughness names or their specular-glossiness ones."""

    base_color_factor: Vec4 | None = None
    base_color_texture: TextureInfo | None = None
    diffuse_factor: Vec4 | None = None
    diffuse_texture: TextureInfo | None = None


class _MaterialExtensions(msgspec.Struct):
    """The supported extensions of a material."""

    specular_glossiness: BaseColour | None = msgspec.field(default=None, name="KHR_materials_pbrSpecularGlossiness")


class _Material(_GltfObject):
    """A material, of which only the base colour is used."""

    pbr_metallic_roughness: BaseColour | None = None
    extensions: _MaterialExtensions | None = None


class _Texture(_GltfObject):
    """A texture, which refers to an image."""

    source: Index | None = None


class Image(_GltfObject):
    """An encoded picture, stored at a URI or in a buffer view."""

    uri: str | None = None
    buffer_view: Index | None = None


class _Asset(_GltfObject):
    """The file's metadata."""

    version: str


class Root(_GltfObject):
    """The top-level object of a glTF file."""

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
