#define VARYING in
#include "frame.glsl"
#include "hooks.glsl"
#include "srgb.glsl"
#include "varyings.glsl"
#include "maps.glsl"
#if SHADOWED_SUNS + SHADOWED_LAMPS > 0
#define SAMPLES_SHADOWS
#endif
// Shadow maps know the triangles, and nothing of a normal map.
#define SHADOW_NORMAL unbent_normal
vec3 unbent_normal = vec3(0.0, 1.0, 0.0);
#if defined(NORMALS)
#include "lighting.glsl"
#endif
#ifdef FOG
#include "fog.glsl"
#endif
#include "<surface>"

uniform float u_cutoff, u_reflection, u_refraction, u_ior;
uniform vec3 u_outline_color;

out vec4 out_color;

Surface surface_here() {
    vec3 position = vec3(0.0);
    vec2 uv = vec2(0.0);
    float side = 1.0;
#ifdef POSITIONS
    position = v_position;
#endif
#ifdef UVS
    uv = v_uv;
#endif
#ifdef DOUBLE_SIDED
    side = gl_FrontFacing ? 1.0 : -1.0;
#endif
#if defined(SHADING_FLAT) || (defined(FACETED) && defined(NORMALS))
    unbent_normal = normalize(cross(normalize(dFdx(position)), normalize(dFdy(position))));
#elif defined(NORMALS)
    unbent_normal = normalize(v_normal) * side;
#endif
    Surface s = plain_surface(position, unbent_normal, uv, v_color);
#ifdef GOURAUD_SHADOW
    s.color += v_sunlight * sun_shadow(u_lights[0], position, unbent_normal);
#endif
    apply_maps(s, side);
#ifdef USER_SURFACE
    surface(s);
#endif
    return s;
}

#ifdef SEES_SKY
// The sky through the surface, by Snell's law, and in it. Light that cannot get in is mirrored.
vec3 with_sky(Surface s, vec3 light) {
    vec3 mirrored = ambient_specular_light(reflect(-s.to_eye, s.normal), 0.0);
    vec3 bent = refract(-s.to_eye, s.normal, 1.0 / u_ior);
    vec3 through = bent == vec3(0.0) ? mirrored : ambient_specular_light(bent, 0.0);
    float head_on = (u_ior - 1.0) * (u_ior - 1.0) / ((u_ior + 1.0) * (u_ior + 1.0));
    float fresnel = mix(head_on, 1.0, pow(1.0 - clamp(dot(s.normal, s.to_eye), 0.0, 1.0), 5.0));
    light = mix(light, mix(through * s.color, mirrored, fresnel), u_refraction);
    return mix(light, mirrored * s.color, u_reflection * s.specular);
}
#endif

vec3 shaded(Surface s) {
#if defined(OUTLINE)
    return u_outline_color;
#elif defined(PER_PIXEL)
    vec3 light = all_light(s, 0);
#else
    vec3 light = s.color;
#endif
#ifndef OUTLINE
#ifdef SEES_SKY
    light = with_sky(s, light);
#endif
    return light + s.emissive;
#endif
}

void main() {
    Surface s = surface_here();
#ifdef CUTOUT
    if (s.opacity < u_cutoff) discard;
#endif
#if defined(SHOW_NORMALS)
    out_color = vec4(s.normal * 0.5 + 0.5, 1.0);
#elif defined(SHOW_UVS)
    out_color = vec4(s.uv - ceil(s.uv - 1.0) * vec2(notEqual(s.uv, vec2(0.0))), 0.0, 1.0);
#elif defined(SHOW_DEPTH)
    out_color = vec4(vec3(u_middle_depth / (u_middle_depth + depth_of(s.position))), 1.0);
#elif !defined(SHADOW_PASS)
    vec3 light = shaded(s);
#if defined(FOG) && defined(ADDITIVE)
    s.opacity *= through_fog(s.position);
#elif defined(FOG)
    light = mix(u_fog.rgb, light, through_fog(s.position));
#endif
    out_color = vec4(to_srgb(light), clamp(s.opacity, 0.0, 1.0));
#endif
}
