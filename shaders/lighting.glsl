// The sum over all lights. SUNS is their number, and the first SHADOWED_SUNS of them have a map.

#include "reflection.glsl"
#ifdef SAMPLES_SHADOWS
#include "shadows.glsl"
#endif

vec3 from_sun(Surface surface, int index) {
    return lights[index].color.rgb * reflected(surface, -lights[index].direction.xyz);
}

vec3 from_lamp(Surface surface, Light light) {
    vec3 line = light.position.xyz - surface.position;
    float distance = max(length(line), 1e-6);
    float strength = 1.0 / max(dot(light.attenuation.xyz, vec3(1.0, distance, distance * distance)), 1e-4);
    if (light.position.w > 0.0) {
        float part = distance * distance / (light.position.w * light.position.w);
        float window = max(1.0 - part * part, 0.0);
        strength *= window * window;
    }
#if defined(SAMPLES_SHADOWS) && defined(LAMP_SHADOWS)
    if (light.color.w >= 0.0) strength *= lamp_shadow(light, surface.position, surface.normal);
#endif
    return light.color.rgb * strength * reflected(surface, line / distance);
}

vec3 lit(Surface surface, int first_sun) {
    vec3 total = reflected_ambient(surface);
    for (int index = first_sun; index < SHADOWED_SUNS; index++) {
#ifdef SAMPLES_SHADOWS
        total += from_sun(surface, index) * sun_shadow(lights[index], surface.position, surface.normal);
#else
        total += from_sun(surface, index);
#endif
    }
    for (int index = SHADOWED_SUNS; index < SUNS; index++) total += from_sun(surface, index);
#ifdef LAMPS
    for (int index = SUNS; index < int(ambient.w); index++) total += from_lamp(surface, lights[index]);
#endif
    return total;
}
