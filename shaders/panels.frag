uniform sampler2D u_source;

in vec2 v_uv;
in vec4 v_color;

out vec4 result;

void main() {
    result = v_color * texture(u_source, v_uv);
}
