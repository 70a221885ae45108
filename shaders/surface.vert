#define VARYING out
#include "frame.glsl"
#include "instance.glsl"
#include "varyings.glsl"
#ifdef SHADING_GOURAUD
#include "lighting.glsl"
#endif

void main() {
    vec3 position = to_world(in_position);
    gl_Position = view_projection * vec4(position, 1.0);
    v_color = in_tint;
#ifdef VERTEX_COLORS
    v_color.rgb *= in_color;
#endif
#ifdef TEXTURE
    // Images are uploaded top row first.
    v_uv = vec2(in_uv.x, 1.0 - in_uv.y);
#endif
#if defined(PER_PIXEL) || defined(GOURAUD_SHADOW)
    v_position = position;
    v_normal = normal_to_world(in_normal);
#endif

#ifdef SHADING_GOURAUD
    Surface surface = Surface(position, normal_to_world(in_normal), towards_eye(position), v_color.rgb);
#ifdef DOUBLE_SIDED
    if (dot(surface.normal, surface.to_eye) < 0.0) surface.normal = -surface.normal;
#endif
#ifdef GOURAUD_SHADOW
    // The first sun's light is kept apart, so that its shadow can still be sharp.
    v_sunlight = from_sun(surface, 0);
    v_color.rgb = lit(surface, 1);
#else
    v_color.rgb = lit(surface, 0);
#endif
#endif
}
