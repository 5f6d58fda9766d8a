#version 330 core
// Cheap anti-aliasing of solids in motion, for software renderers: where a pixel differs sharply from its
// neighbours, it is blurred along the edge and not across it, in the manner of FXAA.

uniform sampler2D picture;
uniform vec2 corner; // where the picture lies in the framebuffer

out vec4 fragment;

vec3 at(ivec2 pixel) {
    return texelFetch(picture, pixel, 0).rgb;
}

void main() {
    ivec2 here = ivec2(gl_FragCoord.xy - corner);
    vec3 left = at(here - ivec2(1, 0)), right = at(here + ivec2(1, 0));
    vec3 down = at(here - ivec2(0, 1)), up = at(here + ivec2(0, 1));
    float across = dot(abs(right - left), vec3(1.0)), upwards = dot(abs(up - down), vec3(1.0));
    // The pair that differs less lies along the edge, and counts for more.
    float share = (across + 0.15) / (across + upwards + 0.3);
    float strength = 0.7 * clamp(3.0 * max(across, upwards) - 0.6, 0.0, 1.0);
    fragment = vec4(0.5 * mix(left + right, up + down, share), 1.0) * strength;
}
