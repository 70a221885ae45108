// What is the same for every draw call of a view. The layout matches gl/uniforms.py.

struct Light {
    vec4 position;     // w: the range, or 0
    vec4 direction;
    vec4 color;        // w: its first shadow map, or -1
    vec4 attenuation;  // w: the width of a shadow texel, for a lamp at a distance of 1
    vec4 cone;         // x and y take the cosine from its axis to 0..1; z: whether it has six shadow maps
};

// Not row_major: the drivers of Intel Macs read zeros from an array of such matrices, if the index varies.
layout(std140) uniform Frame {
    mat4 view_projection;
    vec4 u_eye;        // w is 0 for an orthographic view, whose eye is a direction
    vec4 u_near;       // the plane through the camera
    vec4 u_ambient;    // w: the strength of the environment's light
    vec4 u_fog;        // its colour and density
    vec2 u_pixels;
    float u_fog_start;
    float u_middle_depth;
    float time;
    float u_resolution;  // the share of u_pixels that is drawn
    vec4 u_harmonics[9];
    Light u_lights[MAX_LIGHTS];
    mat4 u_sun_matrices[MAX_SUN_MAPS];
    mat4 u_lamp_matrices[MAX_LAMP_MAPS];
};

vec3 towards_eye(vec3 position) {
    return normalize(u_eye.xyz - position * u_eye.w);
}

float depth_of(vec3 position) {
    return dot(u_near, vec4(position, 1.0));
}
