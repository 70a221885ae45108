// One step of the bloom: four bilinear taps, on the way down the mip chain or back up.

#include "srgb.glsl"

uniform sampler2D u_source;
uniform float u_spread, u_threshold;

in vec2 v_ndc;
out vec4 out_color;

void main() {
    vec2 middle = v_ndc * 0.5 + 0.5;
#ifdef FIRST_STEP
    // Only the light above the threshold glows. The cap keeps a lone bright pixel from flashing.
    vec3 light = to_linear(texture(u_source, middle).rgb);
    float brightest = max(max(light.r, light.g), max(light.b, 1e-6));
    out_color = vec4(light * clamp(brightest - u_threshold, 0.0, 12.0) / brightest, 1.0);
#else
    vec2 a = u_spread / vec2(textureSize(u_source, 0)), b = vec2(a.x, -a.y);
    out_color = (texture(u_source, middle + a) + texture(u_source, middle - a)
        + texture(u_source, middle + b) + texture(u_source, middle - b)) / 4.0;
#endif
}
