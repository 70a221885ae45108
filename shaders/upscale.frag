// One bilinear tap. Anything more would lose Mesa's fast path.

uniform sampler2D u_source;

in vec2 v_uv;
out vec4 out_color;

void main() {
    out_color = texture(u_source, v_uv);
}
