// A material's maps. The define of each says where it is read, as one of these.
#define READ_AT_UV 1
#define READ_AT_MOVED_UV 2
#define READ_AT_SECOND_UV 3

// Places in u_uv_matrices, in the order of MAPS in engine/render/material_key.py.
#define MATRIX_OF_TEXTURE 0
#define MATRIX_OF_NORMAL_MAP 1
#define MATRIX_OF_SPECULAR_MAP 2
#define MATRIX_OF_ROUGHNESS_MAP 3
#define MATRIX_OF_METALLIC_MAP 4
#define MATRIX_OF_OCCLUSION_MAP 5
#define MATRIX_OF_EMISSIVE_MAP 6
#define MATRIX_OF_HEIGHT_MAP 7

uniform sampler2D u_texture, u_normal_map, u_specular_map, u_roughness_map;
uniform sampler2D u_metallic_map, u_occlusion_map, u_emissive_map, u_height_map;
uniform mat3x2 u_uv_matrices[8];
uniform float u_normal_strength, u_occlusion_strength, u_height_scale;

vec2 map_place(vec2 uv, int how, int map) {
#ifdef SECOND_UVS
    if (how == READ_AT_SECOND_UV) uv = v_uv2;
#endif
    return how == READ_AT_UV ? uv : u_uv_matrices[map] * vec3(uv, 1.0);
}

#ifdef HEIGHT_MAP
// Follow the line of sight, given in tangent space, down from the surface to where it meets the relief.
vec2 parallax_uv(vec2 uv, vec3 to_eye) {
    vec2 place = map_place(uv, HEIGHT_MAP, MATRIX_OF_HEIGHT_MAP), across = dFdx(place), up = dFdy(place);
    vec2 slant = -to_eye.xy / max(to_eye.z, 0.15) * u_height_scale;
    float depth = 0.0, above = 1.0 - texture(u_height_map, place).r;
#ifdef STEEP_PARALLAX
    float layer = 1.0 / mix(28.0, 8.0, to_eye.z), before = above;
    for (int count = 0; count < 30 && above > 0.0; count++) {
        depth += layer;
        before = above;
        place = map_place(uv + slant * depth, HEIGHT_MAP, MATRIX_OF_HEIGHT_MAP);
        above = 1.0 - textureGrad(u_height_map, place, across, up).r - depth;
    }
    return uv + slant * (depth + layer * above / max(before - above, 1e-6));
#else
    return uv + slant * above;
#endif
}
#endif

// `side` is -1 on the back of a two-sided surface, whose normal has been turned round.
void apply_maps(inout Surface s, float side) {
#ifdef TANGENTS
    vec3 tangent = normalize(v_tangent.xyz - s.normal * dot(s.normal, v_tangent.xyz));
    mat3 tbn = mat3(tangent * side, cross(s.normal, tangent) * sign(v_tangent.w), s.normal);
#endif
#ifdef HEIGHT_MAP
    s.uv = parallax_uv(s.uv, s.to_eye * tbn);
#endif
#ifdef TEXTURE
    vec4 texel = texture(u_texture, map_place(s.uv, TEXTURE, MATRIX_OF_TEXTURE));
    s.color *= texel.rgb;
    s.opacity *= texel.a;
#endif
#ifdef NORMAL_MAP
    vec3 bent = texture(u_normal_map, map_place(s.uv, NORMAL_MAP, MATRIX_OF_NORMAL_MAP)).xyz * 2.0 - 1.0;
    // A map that is turned or mirrored on the surface has its slopes turned with it.
    mat2 turn = mat2(u_uv_matrices[MATRIX_OF_NORMAL_MAP]);
    if (NORMAL_MAP != READ_AT_UV) bent.xy = bent.xy * turn * inversesqrt(max(abs(determinant(turn)), 1e-20));
    s.normal = normalize(tbn * vec3(bent.xy * u_normal_strength, bent.z));
#endif
#ifdef SPECULAR_MAP
    s.specular = texture(u_specular_map, map_place(s.uv, SPECULAR_MAP, MATRIX_OF_SPECULAR_MAP)).rgb;
#endif
#ifdef ROUGHNESS_MAP
    s.roughness *= texture(u_roughness_map, map_place(s.uv, ROUGHNESS_MAP, MATRIX_OF_ROUGHNESS_MAP)).g;
#endif
#ifdef METALLIC_MAP
    s.metallic *= texture(u_metallic_map, map_place(s.uv, METALLIC_MAP, MATRIX_OF_METALLIC_MAP)).b;
#endif
#ifdef OCCLUSION_MAP
    float occlusion = texture(u_occlusion_map, map_place(s.uv, OCCLUSION_MAP, MATRIX_OF_OCCLUSION_MAP)).r;
    s.occlusion = mix(1.0, occlusion, u_occlusion_strength);
#endif
#ifdef EMISSIVE_MAP
    s.emissive *= texture(u_emissive_map, map_place(s.uv, EMISSIVE_MAP, MATRIX_OF_EMISSIVE_MAP)).rgb;
#endif
}
