// Post-processing: from HDR light to colours that a screen can show.

#include "srgb.glsl"

uniform sampler2D u_source, u_bloom_map;
uniform float u_exposure, u_bloom;

in vec2 v_ndc;
out vec4 out_color;

void main() {
    vec3 light = to_linear(texelFetch(u_source, ivec2(gl_FragCoord.xy), 0).rgb);
#ifdef BLOOM
    light += u_bloom * texture(u_bloom_map, v_ndc * 0.5 + 0.5).rgb;
#endif
    light = min(light * u_exposure, 1e6);
#if defined(TONE_REINHARD)
    light /= 1.0 + light;
#elif defined(TONE_FILMIC)
    // Narkowicz's fit of the ACES curve.
    light *= 0.6;
    light = light * (2.51 * light + 0.03) / (light * (2.43 * light + 0.59) + 0.14);
#endif
    out_color = vec4(to_srgb(light), 1.0);
}
