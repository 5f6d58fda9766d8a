#version 330 core
// One triangle that covers the viewport, made from the vertex number alone. It lies at the far plane, so that
// a GL_GREATER depth test keeps only the pixels that solids cover.

void main() {
    gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 1.0, 1.0);
}
