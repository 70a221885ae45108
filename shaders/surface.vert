#define VARYING out
#include "frame.glsl"
#include "hooks.glsl"
#include "instance.glsl"
#include "varyings.glsl"
#include "screen_offsets.glsl"
#ifdef SHADING_GOURAUD
#include "lighting.glsl"
#endif
#ifdef DEFORMED
#include "skinning.glsl"
#endif
#include "<vertex>"

uniform mat4 u_light_matrix;
uniform vec2 u_sheet;

vec3 local_tangent;

Vertex vertex_at(vec3 local, int number) {
    vec3 position = local, normal = in_normal;
    local_tangent = in_tangent.xyz;
#ifdef DEFORMED
    LocalVertex posed = deformed_vertex(LocalVertex(position, normal, local_tangent), number);
    position = posed.position;
    normal = posed.normal;
    local_tangent = posed.tangent;
#endif
    vec3 origin = vec3(in_row0.w, in_row1.w, in_row2.w);
    Vertex v = Vertex(to_world(position), normal_to_world(normal), in_uv, in_tint, local, origin);
#ifdef SHEET
    // The opacity also holds twice the frame. Frames count from the top left, row by row.
    float frame = floor(in_tint.a / 2.0 + 0.25), row = floor((frame + 0.5) / u_sheet.x);
    v.color.a -= 2.0 * frame;
    v.uv = (v.uv + vec2(frame - row * u_sheet.x, u_sheet.y - 1.0 - row)) / u_sheet;
#endif
#ifdef VERTEX_COLORS
    v.color *= in_color;
#endif
#ifdef USER_VERTEX
    vertex(v);
#endif
    return v;
}

// The quad of a line has the line's other end for a normal. Its tangent, and a point's, says which corner this is.
vec4 clip_position(Vertex v) {
#if defined(SHADOW_PASS)
    return u_light_matrix * vec4(v.position, 1.0);
#elif defined(LINES)
    Vertex other_end = vertex_at(in_normal, gl_VertexID ^ 3);
    return line_corner(lifted_clip(v.position), lifted_clip(other_end.position), in_tangent.x);
#elif defined(POINTS)
    return moved_by_pixels(lifted_clip(v.position), in_tangent.xy * line_width_in_pixels() / 2.0);
#elif defined(OUTLINE)
    vec4 clip = view_projection * vec4(v.position, 1.0);
    return moved_by_pixels(clip, screen_direction(clip, view_projection * vec4(v.normal, 0.0)) * line_width_in_pixels());
#else
    return view_projection * vec4(v.position, 1.0);
#endif
}

void main() {
    Vertex v = vertex_at(in_position, gl_VertexID);
    gl_Position = clip_position(v);
    v_color = v.color;
#ifdef UVS
    v_uv = v.uv;
#endif
#ifdef SECOND_UVS
    v_uv2 = in_uv2;
#endif
#ifdef POSITIONS
    v_position = v.position;
#endif
#ifdef NORMALS
    v_normal = v.normal;
#endif
#ifdef TANGENTS
    v_tangent = vec4(normalize(direction_to_world(local_tangent)), in_tangent.w);
#ifdef MIRRORED
    v_tangent.w = -v_tangent.w;
#endif
#endif

#ifdef SHADING_GOURAUD
    Surface s = plain_surface(v.position, v.normal, v.uv, v.color);
#ifdef DOUBLE_SIDED
    if (dot(s.normal, s.to_eye) < 0.0) s.normal = -s.normal;
#endif
#ifdef GOURAUD_SHADOW
    // The first sun's light is kept apart, so that its shadow can still be sharp.
    v_sunlight = from_sun(s, 0);
    v_color.rgb = all_light(s, 1);
#else
    v_color.rgb = all_light(s, 0);
#endif
#endif
}
