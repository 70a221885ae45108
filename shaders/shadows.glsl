// How much of a light reaches a point, from 0 to 1.

uniform sampler2DArrayShadow u_sun_maps, u_lamp_maps;

// Four bilinear comparisons, placed and weighted so that together they are a 3x3 tent filter.
float filtered_shadow(sampler2DArrayShadow maps, float size, vec3 place, float map) {
#ifdef ONE_SHADOW_TAP
    return texture(maps, vec4(place.xy, map, min(place.z, 1.0)));
#endif
    vec2 texels = place.xy * size + 0.5;
    vec2 part = fract(texels), base = floor(texels) - 0.5;
    vec2 low_weight = 3.0 - 2.0 * part, high_weight = 1.0 + 2.0 * part;
    vec2 low = (base + (2.0 - part) / low_weight - 1.0) / size;
    vec2 high = (base + part / high_weight + 1.0) / size;
    float depth = min(place.z, 1.0);
    return (low_weight.x * low_weight.y * texture(maps, vec4(low.x, low.y, map, depth))
        + high_weight.x * low_weight.y * texture(maps, vec4(high.x, low.y, map, depth))
        + low_weight.x * high_weight.y * texture(maps, vec4(low.x, high.y, map, depth))
        + high_weight.x * high_weight.y * texture(maps, vec4(high.x, high.y, map, depth))) / 16.0;
}

// Looking up a point just off the surface keeps the surface from shadowing itself.
vec3 off_surface(vec3 position, vec3 normal, vec3 to_light, float texel) {
    return position + (normal * (0.5 + 1.5 * length(cross(normal, to_light))) + to_light * 0.5) * texel;
}

float sun_shadow(Light light, vec3 position, vec3 normal) {
    position = off_surface(position, normal, -light.direction.xyz, light.attenuation.w);
    vec3 place = (u_sun_matrices[int(light.color.w)] * vec4(position, 1.0)).xyz;
    vec2 edge = min(place.xy, 1.0 - place.xy);
    float reaching = filtered_shadow(u_sun_maps, SUN_MAP_SIZE, place, light.color.w);
    return mix(1.0, reaching, clamp(min(edge.x, edge.y) * 200.0, 0.0, 1.0));
}

// A spot has one map. A bulb has six, for +x, -x, +y, -y, +z and -z.
float lamp_shadow(Light light, vec3 position, vec3 normal) {
    vec3 away = position - light.position.xyz;
    position = off_surface(position, normal, normalize(-away), light.attenuation.w * length(away));
    away = position - light.position.xyz;
    vec3 size = abs(away);
    int axis = size.x >= max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
    int map = int(light.color.w) + int(light.cone.z) * (2 * axis + int(away[axis] < 0.0));
    vec4 place = u_lamp_matrices[map] * vec4(position, 1.0);
    return filtered_shadow(u_lamp_maps, LAMP_MAP_SIZE, place.xyz / place.w, float(map));
}
