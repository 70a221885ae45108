#include "srgb.glsl"

uniform samplerCube u_source;
uniform mat3 u_axes;  // right, up and forward, at a distance of 1
uniform float u_level;

in vec2 v_ndc;
out vec4 out_color;

void main() {
    vec3 direction = u_axes * vec3(v_ndc, 1.0);
    out_color = vec4(to_srgb(textureLod(u_source, direction * vec3(1.0, 1.0, -1.0), u_level).rgb), 1.0);
}
