#version 330 core
// Lines of any width. A core context has no wide lines, so line.geom turns each segment into a quad.

uniform mat4 clip_from_world;

layout(location = 0) in vec3 position;
layout(location = 1) in vec4 colour;
layout(location = 2) in float width;
out vec4 end_colour;
out float end_width;

void main() {
    gl_Position = clip_from_world * vec4(position, 1.0);
    end_colour = vec4(colour.rgb * colour.a, colour.a);
    end_width = width;
}
