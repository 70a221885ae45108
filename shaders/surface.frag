#define VARYING in
#include "frame.glsl"
#include "srgb.glsl"
#include "varyings.glsl"
#if SHADOWED_SUNS > 0 || defined(LAMP_SHADOWS)
#define SAMPLES_SHADOWS
#endif
#if defined(PER_PIXEL) || defined(GOURAUD_SHADOW)
#include "lighting.glsl"

vec3 surface_normal() {
#ifdef SHADING_FLAT
    return normalize(cross(normalize(dFdx(v_position)), normalize(dFdy(v_position))));
#elif defined(DOUBLE_SIDED)
    return normalize(gl_FrontFacing ? v_normal : -v_normal);
#else
    return normalize(v_normal);
#endif
}
#endif

uniform sampler2D color_map;
uniform vec3 emissive;

out vec4 out_color;

void main() {
    vec4 color = v_color;
#ifdef GOURAUD_SHADOW
    color.rgb += v_sunlight * sun_shadow(lights[0], v_position, surface_normal());
#endif
#ifdef TEXTURE
    color *= texture(color_map, v_uv);
#endif
#ifdef PER_PIXEL
    color.rgb = lit(Surface(v_position, surface_normal(), towards_eye(v_position), color.rgb), 0);
#endif
    out_color = vec4(to_srgb(color.rgb + emissive), color.a);
}
