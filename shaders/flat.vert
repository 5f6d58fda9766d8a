#version 330 core
// Unlit, see-through triangles with a colour at each corner: floors, planes and the sectors of dials.

uniform mat4 clip_from_world;

layout(location = 0) in vec3 position;
layout(location = 1) in vec4 colour;
out vec4 premultiplied;

void main() {
    gl_Position = clip_from_world * vec4(position, 1.0);
    premultiplied = vec4(colour.rgb * colour.a, colour.a);
}
