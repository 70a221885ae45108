// The functions of km.noise, on the same hash: equal points and seeds give equal values, to a float's precision.
// Each takes a float, a vec2 or a vec3. docs/noise.md lists them.
#ifndef NOISE_GLSL
#define NOISE_GLSL

const int NOISE_GRADIENT = 0, NOISE_VALUE = 1, NOISE_SIMPLEX = 2, NOISE_WORLEY = 3;

uint noise_scramble(uint word) {
    word = (word ^ word >> 16) * 0x21F0AAADu;
    word = (word ^ word >> 15) * 0x735A2D97u;
    return word ^ word >> 15;
}

uint noise_hash(ivec3 cell, int seed) {
    uint word = noise_scramble(uint(seed) + 0x3C6EF372u);
    return noise_scramble(noise_scramble(noise_scramble(word + uint(cell.x)) + uint(cell.y)) + uint(cell.z));
}

vec3 noise_fractions(uint word) {
    return (vec3(uvec3(word, word >> 10, word >> 20) & 1023u) + 0.5) / 1024.0;
}

vec3 noise_axes(int dimensions) {
    return vec3(1.0, dimensions > 1, dimensions > 2);
}

vec3 noise_slope(uint word, int dimensions) {
    vec3 slope = (2.0 * noise_fractions(word) - 1.0) * noise_axes(dimensions);
    return dimensions > 1 ? normalize(slope) : slope;
}

ivec3 noise_corner(int index) {
    return ivec3(index, index >> 1, index >> 2) & 1;
}

// A corner's weight on each axis.
vec3 noise_shares(vec3 t, ivec3 corner) {
    vec3 fade = t * t * t * (t * (6.0 * t - 15.0) + 10.0);
    return mix(1.0 - fade, fade, vec3(corner));
}

float noise_value_at(vec3 point, int dimensions, int seed) {
    ivec3 cell = ivec3(floor(point));
    float total = 0.0;
    for (int index = 0; index < 1 << dimensions; index++) {
        ivec3 corner = noise_corner(index);
        vec3 shares = noise_shares(fract(point), corner);
        total += shares.x * shares.y * shares.z * float(noise_hash(cell + corner, seed) >> 8) / 16777216.0;
    }
    return 2.0 * total - 1.0;
}

// The derivative in xyz, and the value in w.
vec4 noise_gradient_at(vec3 point, int dimensions, int seed) {
    ivec3 cell = ivec3(floor(point));
    vec3 place = fract(point), rise = 30.0 * place * place * (1.0 - place) * (1.0 - place);
    vec4 total = vec4(0.0);
    for (int index = 0; index < 1 << dimensions; index++) {
        ivec3 corner = noise_corner(index);
        vec3 shares = noise_shares(place, corner), slope = noise_slope(noise_hash(cell + corner, seed), dimensions);
        vec3 weight_slope = rise * vec3(2 * corner - 1) * shares.yzx * shares.zxy;
        float weight = shares.x * shares.y * shares.z, ramp = dot(slope, place - vec3(corner));
        total += vec4(weight * slope + ramp * weight_slope, weight * ramp);
    }
    return total * 2.0 / sqrt(float(dimensions));
}

float noise_simplex_at(vec3 point, int dimensions, int seed) {
    vec3 axes = noise_axes(dimensions);
    float root = sqrt(float(dimensions + 1));
    float skew = (root - 1.0) / float(dimensions), unskew = (1.0 - 1.0 / root) / float(dimensions);
    point += axes * skew * dot(point, axes);
    ivec3 cell = ivec3(floor(point));
    vec3 p = fract(point);
    ivec3 turn = ivec3(p.y > p.x, p.x >= p.y, p.x >= p.z) + ivec3(p.z > p.x, p.z > p.y, p.y >= p.z);
    float total = 0.0;
    for (int index = 0; index <= dimensions; index++) {
        ivec3 corner = ivec3(lessThan(turn, ivec3(index)));
        vec3 offset = p - vec3(corner);
        offset -= axes * unskew * dot(offset, axes);
        float reach = max(0.5 - dot(offset, offset), 0.0);
        total += reach * reach * reach * reach * dot(noise_slope(noise_hash(cell + corner, seed), dimensions), offset);
    }
    return total * vec3(71.5, 99.2, 107.6)[dimensions - 1];
}

// 0, -1, 1, -2, 2: near cells go first, to rule out the rest.
int noise_outwards(int index) {
    return (index >> 1) ^ -(index & 1);
}

vec2 noise_worley_at(vec3 point, int dimensions, int seed) {
    ivec3 cell = ivec3(floor(point));
    vec3 place = fract(point);
    vec2 nearest = vec2(9.0);
    for (int k = 0; k < (dimensions > 2 ? 5 : 1); k++) {
        for (int j = 0; j < (dimensions > 1 ? 5 : 1); j++) {
            for (int i = 0; i < 5; i++) {
                ivec3 away = ivec3(noise_outwards(i), noise_outwards(j), noise_outwards(k));
                vec3 corner = vec3(away) - place, gap = max(max(corner, -corner - 1.0), 0.0);
                if (dot(gap, gap) < nearest.y) {
                    vec3 line = corner + noise_fractions(noise_hash(cell + away, seed)) * noise_axes(dimensions);
                    float squared = dot(line, line);
                    nearest = min(nearest, vec2(squared, max(nearest.x, squared)));
                }
            }
        }
    }
    return sqrt(nearest);
}

float noise_octave(int kind, vec3 point, int dimensions, int seed) {
    if (kind == NOISE_VALUE) return noise_value_at(point, dimensions, seed);
    if (kind == NOISE_SIMPLEX) return noise_simplex_at(point, dimensions, seed);
    if (kind == NOISE_WORLEY) return 2.0 * min(noise_worley_at(point, dimensions, seed).x, 1.0) - 1.0;
    return noise_gradient_at(point, dimensions, seed).w;
}

// fBm, ridged noise and turbulence together. The compiler drops the two that go unused.
vec3 noise_octaves(vec3 point, int dimensions, int octaves, int seed, int kind, float lacunarity, float gain) {
    vec4 total = vec4(0.0);
    float weight = 1.0;
    for (int k = 0; k < octaves; k++) {
        float sampled = noise_octave(kind, point + 0.618 * float(k) * noise_axes(dimensions), dimensions, seed + k);
        float crest = 1.0 - abs(sampled);
        total += weight * vec4(sampled, crest * crest, abs(sampled), 1.0);
        point *= lacunarity;
        weight *= gain;
    }
    return total.xyz / total.w;
}

vec3 noise_padded(float point) { return vec3(point, 0.0, 0.0); }
vec3 noise_padded(vec2 point) { return vec3(point, 0.0); }
vec3 noise_padded(vec3 point) { return point; }

// GLSL has no generics, and a macro of version 330 has to fit on a line.
#define NOISE_BASIC(R, name, at, T, d) R name(T p, int seed) { return R(at(noise_padded(p), d, seed)); }
#define NOISE_TUNING int octaves, int seed, int kind, float lacunarity, float gain
#define NOISE_SUM(p, d) noise_octaves(noise_padded(p), d, octaves, seed, kind, lacunarity, gain)
#define NOISE_TUNED(name, part, T, d) float name(T p, NOISE_TUNING) { return NOISE_SUM(p, d)[part]; }
#define NOISE_PLAIN(name, T) float name(T p, int n, int seed) { return name(p, n, seed, NOISE_GRADIENT, 2.0, 0.5); }
#define NOISE_FRACTAL(name, part, T, d) NOISE_TUNED(name, part, T, d) NOISE_PLAIN(name, T)
#define NOISE_FRACTALS(f, i) NOISE_FRACTAL(f, i, float, 1) NOISE_FRACTAL(f, i, vec2, 2) NOISE_FRACTAL(f, i, vec3, 3)
#define NOISE_BASICS(R, f, at) NOISE_BASIC(R, f, at, float, 1) NOISE_BASIC(R, f, at, vec2, 2) NOISE_BASIC(R, f, at, vec3, 3)

float noise_perlin_at(vec3 point, int dimensions, int seed) {
    return noise_gradient_at(point, dimensions, seed).w;
}

NOISE_BASICS(float, value_noise, noise_value_at)
NOISE_BASICS(float, gradient_noise, noise_perlin_at)
NOISE_BASICS(float, simplex_noise, noise_simplex_at)
NOISE_BASICS(vec2, worley_noise, noise_worley_at)
NOISE_FRACTALS(fbm_noise, 0)
NOISE_FRACTALS(ridged_noise, 1)
NOISE_FRACTALS(turbulence_noise, 2)

float noise_veins(float x, float bend, float stripes, float distortion) {
    return 0.5 + 0.5 * sin(6.28318531 * (stripes * x + distortion * bend));
}

#define NOISE_VEINS(p) noise_veins(noise_padded(p).x, turbulence_noise(p, octaves, seed), stripes, distortion)
#define NOISE_MARBLE(T) float marble_noise(T p, int octaves, int seed, float stripes, float distortion)
#define NOISE_PLAIN_MARBLE(T) float marble_noise(T p, int n, int seed) { return marble_noise(p, n, seed, 1.0, 3.0); }
#define NOISE_MARBLES(T) NOISE_MARBLE(T) { return NOISE_VEINS(p); } NOISE_PLAIN_MARBLE(T)

NOISE_MARBLES(float)
NOISE_MARBLES(vec2)
NOISE_MARBLES(vec3)

vec2 curl_noise(vec2 point, int seed) {
    vec4 z = noise_gradient_at(vec3(point, 0.0), 2, seed);
    return vec2(z.y, -z.x);
}

vec3 curl_noise(vec3 point, int seed) {
    vec4 z = noise_gradient_at(point, 3, seed);
    vec4 x = noise_gradient_at(point, 3, seed + 1);
    vec4 y = noise_gradient_at(point, 3, seed + 2);
    return vec3(z.y - y.z, x.z - z.x, y.x - x.y);
}

#endif
