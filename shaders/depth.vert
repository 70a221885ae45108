#include "instance.glsl"

uniform mat4 light_matrix;

void main() {
    gl_Position = light_matrix * vec4(to_world(in_position), 1.0);
}
