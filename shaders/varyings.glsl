// What the vertex shader hands to the fragment shader. Each is there only if the variant needs it.

#if defined(SHADING_GOURAUD) && SHADOWED_SUNS > 0
#define GOURAUD_SHADOW
#endif
#if !defined(SHADING_UNLIT) && !defined(SHADING_GOURAUD)
#define PER_PIXEL
#endif
#if defined(PER_PIXEL) || defined(GOURAUD_SHADOW) || defined(USER_SURFACE)
#define NORMALS
#elif defined(TANGENTS) || defined(SEES_SKY) || defined(SHOW_NORMALS)
#define NORMALS
#endif

VARYING vec4 v_color;
#ifdef UVS
VARYING vec2 v_uv;
#endif
#ifdef SECOND_UVS
VARYING vec2 v_uv2;
#endif
#if defined(NORMALS) || defined(FOG) || defined(SHOW_DEPTH)
#define POSITIONS
VARYING vec3 v_position;
#endif
#ifdef NORMALS
VARYING vec3 v_normal;
#endif
#ifdef TANGENTS
VARYING vec4 v_tangent;
#endif
#ifdef GOURAUD_SHADOW
VARYING vec3 v_sunlight;
#endif
