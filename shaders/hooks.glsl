// What a user's vertex() and surface() may read and change. Vectors are in world space, and colours are linear.

struct Vertex {
    vec3 position;
    vec3 normal;
    vec2 uv;
    vec4 color;
    vec3 local;   // the position in the mesh, whose built-in shapes are of unit size
    vec3 origin;  // of the instance
};

struct Surface {
    vec3 position;
    vec3 normal;
    vec3 to_eye;
    vec2 uv;
    vec3 color;
    float opacity;
    float roughness;
    float metallic;
    vec3 specular;  // multiplies the highlight
    float occlusion;
    vec3 emissive;
};

uniform float u_roughness, u_metallic;
uniform vec3 u_emissive;

Surface plain_surface(vec3 position, vec3 normal, vec2 uv, vec4 color) {
    vec3 to_eye = towards_eye(position);
    return Surface(position, normal, to_eye, uv, color.rgb, color.a, u_roughness, u_metallic, vec3(1.0), 1.0, u_emissive);
}
