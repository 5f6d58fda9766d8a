#version 330 core
// Coverage from the distance to the centre, which anti-aliases lines without multisampling.

noperspective in vec4 line_colour;
noperspective in vec3 offset;
out vec4 fragment;

void main() {
    fragment = line_colour * clamp(offset.z + 0.5 - length(offset.xy), 0.0, 1.0);
}
