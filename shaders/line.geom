#version 330 core
// One screen-aligned quad round each segment, a pixel wider than the line to leave room for its soft edge.
// A segment of no length is a round dot.

layout(lines) in;
layout(triangle_strip, max_vertices = 4) out;

uniform vec2 half_viewport;
uniform float pixel_scale;

in vec4 end_colour[];
in float end_width[];
noperspective out vec4 line_colour;
noperspective out vec3 offset; // pixels from the centre line or the dot's centre, and the radius

void main() {
    if (gl_in[0].gl_Position.w < 0.05 || gl_in[1].gl_Position.w < 0.05) return;
    vec3 ends[2] = vec3[2](gl_in[0].gl_Position.xyz / gl_in[0].gl_Position.w,
                           gl_in[1].gl_Position.xyz / gl_in[1].gl_Position.w);
    vec2 span = (ends[1].xy - ends[0].xy) * half_viewport;
    bool is_dot = gl_in[0].gl_Position == gl_in[1].gl_Position;
    vec2 along = dot(span, span) > 1e-12 ? normalize(span) : vec2(1.0, 0.0);
    float radius = 0.5 * end_width[0] * pixel_scale;
    float reach = radius + 0.5;

    for (int corner = 0; corner < 4; corner++) {
        int end = corner / 2;
        vec2 local = reach * vec2(is_dot ? float(2 * end - 1) : 0.0, float(2 * (corner % 2) - 1));
        vec2 pixels = local.x * along + local.y * vec2(-along.y, along.x);
        // Nudged towards the eye, so that a line drawn on a surface shows.
        gl_Position = vec4(ends[end].xy + pixels / half_viewport, ends[end].z - 0.0004, 1.0);
        line_colour = end == 0 ? end_colour[0] : end_colour[1];
        offset = vec3(local, radius);
        EmitVertex();
    }
    EndPrimitive();
}
