#version 330 core
// One screen-aligned quad round each segment, a pixel wider than the line to leave room for its soft edge.
// A segment of no length is a round dot.

layout(lines) in;
layout(triangle_strip, max_vertices = 4) out;

uniform vec2 half_viewport; // in pixels
uniform float pixel_scale;  // pixels per UI unit, the unit of line widths

in vec4 end_colour[];
in float end_width[];
noperspective out vec4 line_colour;
noperspective out vec3 offset; // xy: pixels from the centre line or the dot's centre. z: the radius in pixels

const float MIN_CLIP_W = 0.05; // a segment with an end nearer to the eye than this is dropped, not clipped
const float DEPTH_BIAS = 0.0004; // towards the eye, so that a line drawn on a surface shows

void main() {
    if (gl_in[0].gl_Position.w < MIN_CLIP_W || gl_in[1].gl_Position.w < MIN_CLIP_W) return;
    vec3 ends[2] = vec3[2](gl_in[0].gl_Position.xyz / gl_in[0].gl_Position.w,
                           gl_in[1].gl_Position.xyz / gl_in[1].gl_Position.w);
    vec2 span = (ends[1].xy - ends[0].xy) * half_viewport;
    bool is_dot = gl_in[0].gl_Position == gl_in[1].gl_Position;
    vec2 along = dot(span, span) > 1e-12 ? normalize(span) : vec2(1.0, 0.0);
    float radius = 0.5 * end_width[0] * pixel_scale;
    float half_width = radius + 0.5;

    for (int corner = 0; corner < 4; corner++) {
        int end = corner / 2;
        vec2 local = half_width * vec2(is_dot ? float(2 * end - 1) : 0.0, float(2 * (corner % 2) - 1));
        vec2 pixel_offset = local.x * along + local.y * vec2(-along.y, along.x);
        gl_Position = vec4(ends[end].xy + pixel_offset / half_viewport, ends[end].z - DEPTH_BIAS, 1.0);
        line_colour = end == 0 ? end_colour[0] : end_colour[1];
        offset = vec3(local, radius);
        EmitVertex();
    }
    EndPrimitive();
}
