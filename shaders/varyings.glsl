// What the vertex shader hands to the fragment shader. Each is there only if the variant needs it.

#if defined(SHADING_GOURAUD) && SHADOWED_SUNS > 0
#define GOURAUD_SHADOW
#endif
#if !defined(SHADING_UNLIT) && !defined(SHADING_GOURAUD)
#define PER_PIXEL
#endif

VARYING vec4 v_color;
#ifdef TEXTURE
VARYING vec2 v_uv;
#endif
#if defined(PER_PIXEL) || defined(GOURAUD_SHADOW)
VARYING vec3 v_position;
VARYING vec3 v_normal;
#endif
#ifdef GOURAUD_SHADOW
VARYING vec3 v_sunlight;
#endif
