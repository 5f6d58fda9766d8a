#version 330 core
// Studio lighting: a wrapped key light, a fill from below, a highlight and a rim.
// It uses products in place of pow(), which is slow on a software renderer.

uniform float opacity;
#ifdef TEXTURED
uniform sampler2D colour_texture;
in vec2 surface_uv;
#endif

in vec3 surface_normal;
in vec3 surface_colour;
out vec4 fragment;

// Directions in view space.
const vec3 KEY_LIGHT = vec3(-0.40, 0.72, 0.57);
const vec3 HALFWAY = vec3(-0.226, 0.406, 0.885); // between the key light and the eye
const vec3 FILL_LIGHT = vec3(0.75, -0.45, 0.48);

void main() {
    vec3 n = surface_normal * inversesqrt(dot(surface_normal, surface_normal) + 1e-12);
    // Users' meshes are often wound inconsistently, so whichever side shows is lit.
    n = gl_FrontFacing ? n : -n;
    vec3 colour = surface_colour;
#ifdef TEXTURED
    colour *= texture(colour_texture, surface_uv).rgb;
#endif
    float key = dot(n, KEY_LIGHT) * 0.5 + 0.5;
    float light = 0.30 + 0.72 * key * key + 0.17 * max(dot(n, FILL_LIGHT), 0.0);
    float specular = max(dot(n, HALFWAY), 0.0);
    specular *= specular; specular *= specular; specular *= specular; specular *= specular; specular *= specular; // to the power of 32
    float rim = 1.0 - abs(n.z);
    fragment = vec4(min(colour * light + 0.24 * specular + 0.07 * rim * rim, 1.0), 1.0) * opacity;
}
