// The share of a point's light that gets through the fog. FOG is 1 for linear, 2 for exponential and 3 for squared.

float through_fog(vec3 position) {
    float gap = u_eye.w > 0.0 ? distance(position, u_eye.xyz) : depth_of(position);
    float thickness = max(gap - u_fog_start, 0.0) * u_fog.w;
    return FOG == 1 ? max(1.0 - thickness, 0.0) : exp(FOG == 2 ? -thickness : -thickness * thickness);
}
