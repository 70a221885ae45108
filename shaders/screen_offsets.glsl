// Moves that are measured in pixels. A core profile has no wide lines, so lines and points are quads.

uniform float u_width;

// At a lower resolution a thin line stays one pixel wide, or it would break up.
float line_width_in_pixels() {
    return max(u_width, min(u_width, 1.0) / u_resolution);
}

vec4 moved_by_pixels(vec4 clip, vec2 pixels) {
    return clip + vec4(2.0 * pixels / u_pixels * clip.w, 0.0, 0.0);
}

// The direction on the screen in which a point goes when it moves by `change`.
vec2 screen_direction(vec4 clip, vec4 change) {
    vec2 direction = (change.xy * clip.w - clip.xy * change.w) * u_pixels;
    return direction / max(length(direction), 1e-30);
}

// An end behind the near plane slides along the line until it is on that plane.
vec4 line_corner(vec4 end, vec4 other, float side) {
    float inside = end.z + end.w, other_inside = other.z + other.w;
    vec4 change = other - end;
    if (inside < 0.0 && other_inside > 0.0) end += change * inside / (inside - other_inside);
    vec2 along = screen_direction(end, change);
    return moved_by_pixels(end, vec2(-along.y, along.x) * side * line_width_in_pixels() / 2.0);
}

// Lines and points come a little towards the eye, so that they show on a surface that they lie in.
vec4 lifted_clip(vec3 position) {
    return view_projection * vec4(position + towards_eye(position) * 0.003 * abs(depth_of(position)), 1.0);
}
