#version 330 core
// Anti-aliases lines and dots without multisampling: coverage falls off with the distance from the centre.

noperspective in vec4 line_colour;
noperspective in vec3 offset; // xy: pixels from the centre line or the dot's centre. z: the radius in pixels
out vec4 fragment;

void main() {
    fragment = line_colour * clamp(offset.z + 0.5 - length(offset.xy), 0.0, 1.0);
}
