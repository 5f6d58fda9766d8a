#version 330 core
// Studio lighting: a wrapped key light, a fill from below, a highlight and a rim.
// It uses products in place of pow(), which is slow on a software renderer.

uniform float opacity;
#ifdef TEXTURED
uniform sampler2D picture;
in vec2 surface_uv;
#endif

in vec3 surface_normal;
in vec3 surface_colour;
out vec4 fragment;

const vec3 KEY = vec3(-0.40, 0.72, 0.57);
const vec3 HALFWAY = vec3(-0.226, 0.406, 0.885);
const vec3 FILL = vec3(0.75, -0.45, 0.48);

void main() {
    vec3 n = surface_normal * inversesqrt(dot(surface_normal, surface_normal) + 1e-12);
    // Users' meshes are often wound inconsistently, so whichever side shows is lit.
    n = gl_FrontFacing ? n : -n;
    vec3 colour = surface_colour;
#ifdef TEXTURED
    colour *= texture(picture, surface_uv).rgb;
#endif
    float key = dot(n, KEY) * 0.5 + 0.5;
    float light = 0.30 + 0.72 * key * key + 0.17 * max(dot(n, FILL), 0.0);
    float gloss = max(dot(n, HALFWAY), 0.0);
    gloss *= gloss; gloss *= gloss; gloss *= gloss; gloss *= gloss; gloss *= gloss;
    float rim = 1.0 - abs(n.z);
    fragment = vec4(min(colour * light + 0.24 * gloss + 0.07 * rim * rim, 1.0), 1.0) * opacity;
}
