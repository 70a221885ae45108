// A vertex, and the three rows of its instance's world matrix.

layout(location = 0) in vec3 in_position;
layout(location = 1) in vec3 in_normal;
layout(location = 2) in vec2 in_uv;
layout(location = 3) in vec4 in_color;
layout(location = 4) in vec4 in_row0;
layout(location = 5) in vec4 in_row1;
layout(location = 6) in vec4 in_row2;
layout(location = 7) in vec4 in_tint;
layout(location = 8) in vec2 in_uv2;
layout(location = 9) in vec4 in_tangent;

vec3 to_world(vec3 position) {
    return vec4(position, 1.0) * mat3x4(in_row0, in_row1, in_row2);
}

vec3 direction_to_world(vec3 direction) {
    return direction * mat3(in_row0.xyz, in_row1.xyz, in_row2.xyz);
}

#ifdef DEFORMED
// For a map with the rows x, y and z that may or may not mirror. One that collapses leaves the normal as it is.
vec3 moved_normal(vec3 normal, vec3 x, vec3 y, vec3 z) {
    vec3 turned = normal * mat3(cross(y, z), cross(z, x), cross(x, y));
    float largest = max(max(abs(turned.x), abs(turned.y)), abs(turned.z));
    return largest > 0.0 ? turned / (dot(x, cross(y, z)) < 0.0 ? -largest : largest) : normal;
}
#endif

// Normals need the inverse transpose. The cofactors are that times the determinant, and cheaper.
vec3 normal_to_world(vec3 normal) {
#ifdef DEFORMED
    // A skin's winding need not follow its matrix, so MIRRORED says nothing about the determinant.
    return normalize(moved_normal(normal, in_row0.xyz, in_row1.xyz, in_row2.xyz));
#else
    vec3 x = in_row0.xyz, y = in_row1.xyz, z = in_row2.xyz;
    vec3 turned = normal * mat3(cross(y, z), cross(z, x), cross(x, y));
#ifdef MIRRORED
    turned = -turned;
#endif
    // The largest part comes to 1 first, so that a very small or large scale cannot overflow.
    return normalize(turned / max(max(abs(turned.x), abs(turned.y)), max(abs(turned.z), 1e-35)));
#endif
}
