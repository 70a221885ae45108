// How each kind of shading reflects one light, and ambient light.

#include "ambient.glsl"

// The material's ambient and diffuse coefficients. Most have 1 for both, and pay nothing for them.
#ifdef LIGHT_COEFFICIENTS
uniform vec2 u_coefficients;
#else
const vec2 u_coefficients = vec2(1.0);
#endif

#ifdef SHADING_PBR

vec3 head_on_reflectance(Surface surface) {
    return mix(0.04 * surface.specular, surface.color, surface.metallic);
}

// Cook-Torrance with the GGX distribution, Smith's masking and Schlick's Fresnel term, times pi.
vec3 reflected_light(Surface surface, vec3 to_light) {
    vec3 halfway = normalize(to_light + surface.to_eye);
    float lit = max(dot(surface.normal, to_light), 0.0);
    float seen = max(dot(surface.normal, surface.to_eye), 1e-3);
    float aligned = max(dot(surface.normal, halfway), 0.0);
    float alpha = max(surface.roughness * surface.roughness, 0.004);
    float spread = alpha / (aligned * aligned * (alpha * alpha - 1.0) + 1.0);
    float visibility = 0.5 / mix(2.0 * lit * seen, lit + seen, alpha);
    float grazing = 1.0 - max(dot(halfway, to_light), 0.0);
    float squared = grazing * grazing;
    vec3 fresnel = mix(head_on_reflectance(surface), vec3(1.0), squared * squared * grazing);
    vec3 scattered = surface.color * u_coefficients.y * (1.0 - surface.metallic);
    return lit * (scattered * (1.0 - fresnel) + fresnel * spread * spread * visibility);
}

// What the surface does not mirror, it scatters. So a white thing under an even sky is as bright as that sky.
vec3 reflected_ambient_light(Surface surface) {
    float grazing = 1.0 - clamp(dot(surface.normal, surface.to_eye), 0.0, 1.0);
    float squared = grazing * grazing, polish = 1.0 - surface.roughness;
    vec3 head_on = head_on_reflectance(surface);
    vec3 fresnel = mix(head_on, max(vec3(polish * polish), head_on), squared * squared * grazing);
    // The lobe of a rough surface leans from the mirror's direction towards the normal.
    vec3 lobe = mix(reflect(-surface.to_eye, surface.normal), surface.normal, surface.roughness * surface.roughness);
    vec3 scattered = surface.color * (1.0 - surface.metallic) * ambient_diffuse_light(surface.normal);
    return mix(scattered, ambient_specular_light(normalize(lobe), surface.roughness), fresnel);
}

#else

uniform vec3 u_specular;
uniform float u_shininess, u_bands;

// Lambert's cosine law, and Phong's highlight or else Blinn's.
vec3 reflected_light(Surface surface, vec3 to_light) {
    float lit = max(dot(surface.normal, to_light), 0.0);
#ifdef MATTE
    return surface.color * u_coefficients.y * lit;
#endif
    float alpha = surface.roughness * surface.roughness, exponent = 2.0 / max(alpha * alpha, 0.002);
#ifdef SHADING_PHONG
    float aligned = dot(reflect(-to_light, surface.normal), surface.to_eye);
    exponent /= 4.0;
#else
    float aligned = dot(surface.normal, normalize(to_light + surface.to_eye));
#endif
    // The highlight fades over the last few degrees of the lit side, where it would end in a hard edge.
    float highlight = pow(max(aligned, 1e-9), u_shininess > 0.0 ? u_shininess : exponent) * min(10.0 * lit, 1.0);
#ifdef SHADING_TOON
    lit = ceil(min(lit, 1.0) * u_bands) / u_bands;
    highlight = step(0.5, highlight);
#endif
    highlight *= u_shininess > 0.0 ? 1.0 : 1.0 - surface.roughness;
    return surface.color * u_coefficients.y * lit + u_specular * surface.specular * highlight;
}

vec3 reflected_ambient_light(Surface surface) {
#ifdef SHADING_TOON
    return surface.color * ambient_diffuse_light(vec3(0.0, 1.0 / 3.0, 0.0));
#else
    return surface.color * ambient_diffuse_light(surface.normal);
#endif
}

#endif
