#version 330 core
// Colours are premultiplied everywhere, so that a transparent picture gets the right edges.

in vec4 premultiplied;
out vec4 fragment;

void main() {
    fragment = premultiplied;
}
