#version 330 core
// Cheap anti-aliasing of solids in motion, for software renderers: where a pixel differs sharply from its
// neighbours, it is blurred along the edge and not across it, in the manner of FXAA.

uniform sampler2D unfiltered; // a copy of the view's region of the framebuffer
uniform vec2 region_origin;   // the region's bottom left pixel in the framebuffer

out vec4 fragment;

vec3 colour_at(ivec2 pixel) {
    return texelFetch(unfiltered, pixel, 0).rgb;
}

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy - region_origin);
    vec3 left = colour_at(pixel - ivec2(1, 0)), right = colour_at(pixel + ivec2(1, 0));
    vec3 down = colour_at(pixel - ivec2(0, 1)), up = colour_at(pixel + ivec2(0, 1));
    float contrast_x = dot(abs(right - left), vec3(1.0));
    float contrast_y = dot(abs(up - down), vec3(1.0));
    // The pair of neighbours that differs less lies along the edge, and counts for more.
    float vertical_weight = (contrast_x + 0.15) / (contrast_x + contrast_y + 0.3);
    float strength = 0.7 * clamp(3.0 * max(contrast_x, contrast_y) - 0.6, 0.0, 1.0);
    fragment = vec4(0.5 * mix(left + right, up + down, vertical_weight), 1.0) * strength;
}
