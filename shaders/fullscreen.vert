// One triangle that covers the viewport, at the far plane. v_ndc runs from -1 to 1 across it.

out vec2 v_ndc;

void main() {
    v_ndc = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0;
    gl_Position = vec4(v_ndc, 1.0, 1.0);
}
