// What is the same for every draw call of a view. The layout matches gl/uniforms.py.

struct Light {
    vec4 position;     // w: the range, or 0
    vec4 direction;
    vec4 color;        // w: its first shadow map, or -1
    vec4 attenuation;  // w: the width of a shadow texel, for a lamp at a distance of 1
};

layout(std140, row_major) uniform Frame {
    mat4 view_projection;
    vec4 eye;          // w is 0 for an orthographic view, whose eye is a direction
    vec4 ambient;      // w: the number of lights
    Light lights[MAX_LIGHTS];
    mat4 shadow_matrices[MAX_SHADOW_MAPS];
};

vec3 towards_eye(vec3 position) {
    return normalize(eye.xyz - position * eye.w);
}
