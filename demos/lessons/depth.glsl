// A depth buffer with fewer bits than the real one, for depth.py.

uniform float highest;  // the largest whole number that it can hold
uniform bool show_depth;
uniform vec3 background;

void surface(inout Surface s) {
    float stored = round(gl_FragCoord.z * highest) / highest;
    gl_FragDepth = stored;
    if (show_depth) s.color = to_linear(mix(vec3(1.0), background, stored));
}
