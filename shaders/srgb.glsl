// The sRGB transfer curve. It goes on past 1, so that a picture can hold light for bloom and tone mapping.

vec3 to_srgb(vec3 light) {
    light = clamp(light, 0.0, 1000.0);
    return mix(12.92 * light, 1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, step(0.0031308, light));
}

vec3 to_linear(vec3 color) {
    color = max(color, 0.0);
    return mix(color / 12.92, pow((color + 0.055) / 1.055, vec3(2.4)), step(0.04045, color));
}
