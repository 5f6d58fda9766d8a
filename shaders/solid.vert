#version 330 core
// Meshes, lit in view space so that the light follows the camera.

uniform mat4 view_from_model;
uniform mat4 clip_from_view;
uniform vec4 tint; // a colour, and how much of it replaces the mesh's own

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec3 colour;
layout(location = 3) in vec2 uv;

out vec3 surface_normal;
out vec3 surface_colour;
#ifdef TEXTURED
out vec2 surface_uv;
#endif

void main() {
    gl_Position = clip_from_view * (view_from_model * vec4(position, 1.0));
    // Models are only ever turned, mirrored and scaled evenly, so no inverse transpose is needed.
    surface_normal = normalize(mat3(view_from_model) * normal);
    surface_colour = mix(colour, tint.rgb, tint.a);
#ifdef TEXTURED
    surface_uv = uv;
#endif
}
