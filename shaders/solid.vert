#version 330 core
// Meshes, lit in view space so that the light follows the camera.

uniform mat4 view_from_model;
uniform mat4 clip_from_view;
uniform vec4 tint; // a colour, and how much of it replaces the mesh's own

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec3 colour;
layout(location = 3) in vec2 uv;

#ifdef SKINNED
layout(location = 4) in vec4 joints;
layout(location = 5) in vec4 weights;
uniform sampler2D bones; // three texels to a bone, which are its matrix's rows, and 256 bones to a line

mat3x4 bone(float joint) {
    ivec2 at = ivec2(3 * (int(joint) & 255), int(joint) >> 8);
    return mat3x4(texelFetch(bones, at, 0), texelFetch(bones, at + ivec2(1, 0), 0), texelFetch(bones, at + ivec2(2, 0), 0));
}
#endif

out vec3 surface_normal;
out vec3 surface_colour;
#ifdef TEXTURED
out vec2 surface_uv;
#endif

void main() {
    vec3 place = position, facing = normal;
#ifdef SKINNED
    mat3x4 rows = weights.x * bone(joints.x) + weights.y * bone(joints.y)
        + weights.z * bone(joints.z) + weights.w * bone(joints.w);
    place = vec4(position, 1.0) * rows;
    // Bones may stretch unevenly, so normals go by the matrix of cofactors.
    vec3 a = rows[0].xyz, b = rows[1].xyz, c = rows[2].xyz;
    facing = normal * mat3(cross(b, c), cross(c, a), cross(a, b));
#endif
    gl_Position = clip_from_view * (view_from_model * vec4(place, 1.0));
    // Models are only ever turned, mirrored and scaled evenly, so no inverse transpose is needed.
    surface_normal = normalize(mat3(view_from_model) * facing);
    surface_colour = mix(colour, tint.rgb, tint.a);
#ifdef TEXTURED
    surface_uv = uv;
#endif
}
