// One face of a cube map, from an equirectangular image whose top row came first.

uniform sampler2D u_source;
uniform mat3 u_axes;

in vec2 v_ndc;
out vec4 out_color;

void main() {
    vec3 d = u_axes * vec3(v_ndc, 1.0);
    vec2 angles = vec2(atan(d.x, -d.z), atan(length(d.xz), d.y)) / radians(vec2(360.0, 180.0));
    out_color = textureLod(u_source, angles + vec2(0.5, 0.0), 0.0);
}
