// How each kind of shading reflects one light, and the light from all around.

uniform vec2 finish;  // roughness, metallic

struct Surface {
    vec3 position;
    vec3 normal;
    vec3 to_eye;
    vec3 color;
};

// The sky is brighter than the ground.
vec3 surroundings(vec3 direction) {
    return ambient.rgb * (0.85 + 0.45 * direction.y);
}

#ifdef SHADING_PBR

vec3 head_on_reflectance(Surface surface) {
    return mix(vec3(0.04), surface.color, finish.y);
}

// Cook-Torrance with the GGX distribution, Smith's masking and Schlick's Fresnel term, times pi.
vec3 reflected(Surface surface, vec3 to_light) {
    vec3 halfway = normalize(to_light + surface.to_eye);
    float lit = max(dot(surface.normal, to_light), 0.0);
    float seen = max(dot(surface.normal, surface.to_eye), 1e-3);
    float aligned = max(dot(surface.normal, halfway), 0.0);
    float alpha = max(finish.x * finish.x, 0.004);
    float spread = alpha / (aligned * aligned * (alpha * alpha - 1.0) + 1.0);
    float visibility = 0.5 / mix(2.0 * lit * seen, lit + seen, alpha);
    float grazing = 1.0 - max(dot(halfway, to_light), 0.0);
    float squared = grazing * grazing;
    vec3 fresnel = mix(head_on_reflectance(surface), vec3(1.0), squared * squared * grazing);
    return lit * (surface.color * (1.0 - finish.y) * (1.0 - fresnel) + fresnel * spread * spread * visibility);
}

vec3 reflected_ambient(Surface surface) {
    float grazing = 1.0 - max(dot(surface.normal, surface.to_eye), 0.0);
    float squared = grazing * grazing;
    vec3 head_on = head_on_reflectance(surface);
    vec3 fresnel = mix(head_on, max(vec3(1.0 - finish.x), head_on), squared * squared * grazing);
    vec3 mirrored = mix(reflect(-surface.to_eye, surface.normal), surface.normal, finish.x);
    return surface.color * (1.0 - finish.y) * surroundings(surface.normal) + 1.5 * fresnel * surroundings(mirrored);
}

#else

// Lambert's cosine law, and Blinn's highlight.
vec3 reflected(Surface surface, vec3 to_light) {
    float lit = max(dot(surface.normal, to_light), 0.0);
    float aligned = max(dot(surface.normal, normalize(to_light + surface.to_eye)), 0.0);
    float highlight = pow(aligned, 2.0 / max(pow(finish.x, 4.0), 0.002)) * min(4.0 * lit, 1.0);
#ifdef SHADING_TOON
    lit = ceil(lit * 3.0) / 3.0;
    highlight = step(0.8, highlight);
#endif
    return surface.color * lit + highlight * 0.5 * (1.0 - finish.x);
}

vec3 reflected_ambient(Surface surface) {
#ifdef SHADING_TOON
    return surface.color * ambient.rgb;
#else
    return surface.color * surroundings(surface.normal);
#endif
}

#endif
