// Ambient and image-based lighting: on a matte surface, and in a mirror of any roughness.

#ifdef ENVIRONMENT

uniform samplerCube u_environment;

vec3 ambient_diffuse_light(vec3 n) {
    vec4 light = u_harmonics[0] + u_harmonics[1] * n.x + u_harmonics[2] * n.y + u_harmonics[3] * n.z
        + u_harmonics[4] * (n.x * n.y) + u_harmonics[5] * (n.y * n.z) + u_harmonics[6] * (n.z * n.x)
        + u_harmonics[7] * (3.0 * n.z * n.z - 1.0) + u_harmonics[8] * (n.x * n.x - n.y * n.y);
    return max(light.rgb, 0.0) * u_ambient.w;
}

// Each level of the cube is blurred for a greater roughness. Cube maps are left-handed.
vec3 ambient_specular_light(vec3 direction, float roughness) {
    return textureLod(u_environment, direction * vec3(1.0, 1.0, -1.0), roughness * ROUGHEST_LEVEL).rgb * u_ambient.w;
}

#else

// The sky is brighter than the ground.
vec3 ambient_diffuse_light(vec3 normal) {
    return u_ambient.rgb * (0.85 + 0.45 * normal.y);
}

// A horizon and a bright band above it give polished things something to show.
vec3 ambient_specular_light(vec3 direction, float roughness) {
    float blur = 0.03 + 1.6 * roughness * roughness;
    float sky = smoothstep(-blur, blur, direction.y), low = 1.0 - abs(direction.y);
    return u_ambient.rgb * (0.45 + 1.4 * sky + 1.3 * sky * low * low * low * (1.0 - roughness));
}

#endif
