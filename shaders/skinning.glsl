// Morph targets and skinning. engine/animation/skinning/deforming.py takes the same steps on the CPU.
//
// u_poses holds the frame's joints and morph weights. u_deformers holds a row of texels for each vertex:
// its (joint, weight) pairs, two to a texel and heaviest first, and then its offsets in each morph target.

#define SKIN_LINEAR 1
#define SKIN_RIGID 2
#define SKIN_DUAL_QUATERNION 3

layout(location = 10) in vec3 in_size;
layout(location = 11) in ivec3 in_pose;  // where its joints start, where its morph weights start, and their count

uniform samplerBuffer u_poses, u_deformers;
uniform int u_vertex_texels, u_target_texels;

struct LocalVertex {
    vec3 position;
    vec3 normal;
    vec3 tangent;
};

#ifdef MORPHING
void apply_morph_targets(inout LocalVertex v, int row) {
    for (int i = 0; i < in_pose.z; i++) {
        vec2 target = texelFetch(u_poses, in_pose.y + i).xy;
        int offsets = row + INFLUENCE_TEXELS + int(target.x) * u_target_texels;
        v.position += target.y * texelFetch(u_deformers, offsets).xyz;
#if !defined(SHADOW_PASS) || defined(USER_VERTEX)
        if (u_target_texels > 1) v.normal += target.y * texelFetch(u_deformers, offsets + 1).xyz;
#endif
#ifdef TANGENTS
        if (u_target_texels > 2) v.tangent += target.y * texelFetch(u_deformers, offsets + 2).xyz;
#endif
    }
}
#endif

#ifdef SKINNING
vec2 skin_influence(int row, int index) {
    vec4 pair = texelFetch(u_deformers, row + index / 2);
    return index % 2 == 0 ? pair.xy : pair.zw;
}

// The columns of the result are the rows of the map, so it acts as vec4(p, 1) * m.
mat3x4 skin_matrix_at(int texel) {
    return mat3x4(texelFetch(u_poses, texel), texelFetch(u_poses, texel + 1), texelFetch(u_poses, texel + 2));
}

void apply_skin_matrix(inout LocalVertex v, mat3x4 m) {
    v.position = vec4(v.position, 1.0) * m;
    v.tangent = v.tangent * mat3(m);
    v.normal = moved_normal(v.normal, m[0].xyz, m[1].xyz, m[2].xyz);
}

vec3 turned_by_skin(vec4 q, vec3 v) {
    return v + 2.0 * cross(q.xyz, cross(q.xyz, v) + q.w * v);
}

void apply_skin(inout LocalVertex v, int row) {
    v.position *= in_size;
    v.tangent *= in_size;
    v.normal /= in_size;
#if SKINNING == SKIN_RIGID
    apply_skin_matrix(v, skin_matrix_at(in_pose.x + 3 * int(skin_influence(row, 0).x)));
#elif SKINNING == SKIN_LINEAR
    mat3x4 blend = mat3x4(0.0);
    for (int i = 0; i < INFLUENCES; i++) {
        vec2 joint = skin_influence(row, i);
        blend += joint.y * skin_matrix_at(in_pose.x + 3 * int(joint.x));
    }
    apply_skin_matrix(v, blend);
#else
    mat3x4 stretch = mat3x4(0.0);
    vec4 real = vec4(0.0), dual = vec4(0.0), heaviest = vec4(0.0);
    for (int i = 0; i < INFLUENCES; i++) {
        vec2 joint = skin_influence(row, i);
        int texel = in_pose.x + 5 * int(joint.x);
        vec4 turn = texelFetch(u_poses, texel + 3);
        if (i == 0) heaviest = turn;
        // q and -q are one rotation. Taking the nearer blends by the short way.
        float weight = dot(turn, heaviest) < 0.0 ? -joint.y : joint.y;
        stretch += joint.y * skin_matrix_at(texel);
        real += weight * turn;
        dual += weight * texelFetch(u_poses, texel + 4);
    }
    float scale = inversesqrt(dot(real, real));
    real *= scale;
    dual *= scale;
    apply_skin_matrix(v, stretch);
    v.position = turned_by_skin(real, v.position) + 2.0 * (real.w * dual.xyz - dual.w * real.xyz + cross(real.xyz, dual.xyz));
    v.normal = turned_by_skin(real, v.normal);
    v.tangent = turned_by_skin(real, v.tangent);
#endif
}
#endif

LocalVertex deformed_vertex(LocalVertex v, int vertex_number) {
    int row = vertex_number * u_vertex_texels;
#ifdef MORPHING
    apply_morph_targets(v, row);
#endif
#ifdef SKINNING
    apply_skin(v, row);
#endif
    return v;
}
