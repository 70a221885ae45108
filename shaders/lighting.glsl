// The sum over all lights. There are SUNS suns and then LAMPS lamps, and of each, those with a shadow come first.
// The counts are constants so that the loops unroll, which a software driver gains much from.

#include "reflection.glsl"
#ifdef SAMPLES_SHADOWS
#include "shadows.glsl"
#endif

vec3 from_sun(Surface surface, int index) {
    return u_lights[index].color.rgb * reflected_light(surface, -u_lights[index].direction.xyz);
}

vec3 from_lamp(Surface surface, Light light) {
    vec3 line = light.position.xyz - surface.position;
    float gap = max(length(line), 1e-6);
    float part = light.position.w > 0.0 ? gap * gap / (light.position.w * light.position.w) : 0.0;
    float within = max(1.0 - part * part, 0.0);
    within *= clamp(light.cone.y - light.cone.x * dot(line / gap, light.direction.xyz), 0.0, 1.0);
    float strength = within * within / max(dot(light.attenuation.xyz, vec3(1.0, gap, gap * gap)), 1e-4);
    return light.color.rgb * strength * reflected_light(surface, line / gap);
}

vec3 all_light(Surface surface, int first_sun) {
    vec3 total = reflected_ambient_light(surface) * surface.occlusion * u_coefficients.x;
    for (int index = first_sun; index < SHADOWED_SUNS; index++) {
#ifdef SAMPLES_SHADOWS
        total += from_sun(surface, index) * sun_shadow(u_lights[index], surface.position, SHADOW_NORMAL);
#else
        total += from_sun(surface, index);
#endif
    }
    for (int index = SHADOWED_SUNS; index < SUNS; index++) total += from_sun(surface, index);
    for (int index = SUNS; index < SUNS + SHADOWED_LAMPS; index++) {
#ifdef SAMPLES_SHADOWS
        total += from_lamp(surface, u_lights[index]) * lamp_shadow(u_lights[index], surface.position, SHADOW_NORMAL);
#else
        total += from_lamp(surface, u_lights[index]);
#endif
    }
    for (int index = SUNS + SHADOWED_LAMPS; index < SUNS + LAMPS; index++) total += from_lamp(surface, u_lights[index]);
    return total;
}
