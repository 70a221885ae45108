// One face of the sky as a rough mirror shows it, seen head on: the mean over the GGX lobe.

uniform samplerCube u_source;
uniform mat3 u_axes;
uniform float u_roughness;
uniform float u_texels;  // in the whole source
uniform float u_finest;  // the level of the source whose texels are as large as ours

in vec2 v_ndc;
out vec4 out_color;

void main() {
    vec3 normal = normalize(u_axes * vec3(v_ndc, 1.0)) * vec3(1.0, 1.0, -1.0);
    vec3 across = normalize(cross(abs(normal.y) < 0.999 ? vec3(0.0, 1.0, 0.0) : vec3(1.0, 0.0, 0.0), normal));
    mat3 frame = mat3(across, cross(normal, across), normal);
    float alpha2 = max(pow(u_roughness, 4.0), 1e-9);
    // The rougher levels have far fewer texels, so they can afford many samples.
    int samples = 1 + int(u_roughness * (140.0 + 900.0 * u_roughness * u_roughness));
    vec4 total = vec4(0.0);
    for (int k = 0; k < samples; k++) {
        // The half vectors lie on a golden spiral, spaced by the inverse of GGX's cumulative distribution.
        float share = (float(k) + 0.5) / float(samples), angle = 2.399963 * float(k);
        float cos2 = (1.0 - share) / (1.0 - share + alpha2 * share);
        vec3 halfway = vec3(sqrt(max(1.0 - cos2, 0.0)) * vec2(cos(angle), sin(angle)), sqrt(cos2));
        vec3 to_light = reflect(vec3(0.0, 0.0, -1.0), halfway);
        // Each sample reads a level whose texels cover the solid angle that it stands for.
        float spread = alpha2 / (1.0 - share + alpha2 * share);
        float level = max(0.5 * log2(u_texels * spread * spread / (alpha2 * float(samples))) + 0.5, u_finest);
        total += vec4(textureLod(u_source, frame * to_light, level).rgb, 1.0) * max(to_light.z, 0.0);
    }
    out_color = total / total.a;
}
