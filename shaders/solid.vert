#version 330 core
// Meshes, lit in view space so that the light follows the camera.

uniform mat4 view_from_model;
uniform mat4 clip_from_view;
uniform vec4 tint; // rgb: a colour. a: the fraction of the mesh's own colour that it replaces

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec3 colour;
layout(location = 3) in vec2 uv;

#ifdef SKINNED
layout(location = 4) in vec4 joints;
layout(location = 5) in vec4 weights;
uniform sampler2D bones; // each bone's matrix as three texels, one for each row, with 256 bones to a texture row

mat3x4 bone_matrix(float joint) {
    ivec2 texel = ivec2(3 * (int(joint) & 255), int(joint) >> 8);
    return mat3x4(texelFetch(bones, texel, 0),
                  texelFetch(bones, texel + ivec2(1, 0), 0),
                  texelFetch(bones, texel + ivec2(2, 0), 0));
}
#endif

out vec3 surface_normal;
out vec3 surface_colour;
#ifdef TEXTURED
out vec2 surface_uv;
#endif

void main() {
    vec3 model_position = position;
    vec3 model_normal = normal;
#ifdef SKINNED
    mat3x4 rows = weights.x * bone_matrix(joints.x) + weights.y * bone_matrix(joints.y)
        + weights.z * bone_matrix(joints.z) + weights.w * bone_matrix(joints.w);
    model_position = vec4(position, 1.0) * rows;
    // Bones may stretch unevenly, so normals are transformed by the cofactor matrix.
    vec3 a = rows[0].xyz, b = rows[1].xyz, c = rows[2].xyz;
    model_normal = normal * mat3(cross(b, c), cross(c, a), cross(a, b));
#endif
    gl_Position = clip_from_view * (view_from_model * vec4(model_position, 1.0));
    // Models are only rotated, mirrored and scaled uniformly, so no inverse transpose is needed.
    surface_normal = normalize(mat3(view_from_model) * model_normal);
    surface_colour = mix(colour, tint.rgb, tint.a);
#ifdef TEXTURED
    surface_uv = uv;
#endif
}
