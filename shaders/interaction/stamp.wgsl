// Draws the interactors from above, as the push that each gives the grass under it.

// The height of the ground, and of the grass on it.
@group(0) @binding(GROUND_BINDING) var ground: texture_2d_array<f32>;

// A corner of an interactor's mesh, at radius 1.
struct StampVertex {
    @location(0) offset: vec3<f32>,
    // How hard it pushes, before that is clamped to 1.
    @location(1) weight: f32,
    // The level part of the mesh's normal.
    @location(2) normal: vec2<f32>,
}

// One copy of a mesh.
struct StampInstance {
    @location(3) position: vec3<f32>,
    @location(4) radius: f32,
    // For a sphere: the way back to where it was.
    @location(5) sweep: vec3<f32>,
    // The height of its top above its position.
    @location(6) top: f32,
    @location(7) facing: vec2<f32>,
    @location(8) strength: f32,
    @location(9) jitter: f32,
    @location(10) is_sphere: f32,
    // How far up and down it acts beyond its surface.
    @location(11) thickness: f32,
}

// Each member but the first is its namesake in the vertex or the instance, placed on the map.
struct Stamp {
    @builtin(position) clip: vec4<f32>,
    @location(0) height: f32,
    @location(1) normal: vec2<f32>,
    @location(2) weight: f32,
    @location(3) @interpolate(flat, either) position: vec3<f32>,
    @location(4) @interpolate(flat, either) radius: f32,
    @location(5) @interpolate(flat, either) sweep: vec3<f32>,
    @location(6) @interpolate(flat, either) top: f32,
    @location(7) @interpolate(flat, either) strength: f32,
    @location(8) @interpolate(flat, either) jitter: f32,
    @location(9) @interpolate(flat, either) is_sphere: f32,
    @location(10) @interpolate(flat, either) thickness: f32,
}

// A sphere's weight in its middle, so that most of it pushes with all its strength.
const SPHERE_WEIGHT = 2.5;
// Shorter grass is pushed as if it were this tall.
const LEAST_STANDING = 0.25;
// How often jitter shakes the grass in a second, and its phase in radians a metre.
const SHAKES = 7.0;
const SHAKE_RIPPLE = vec2(7.0, 11.0);

@vertex
fn sward_stamp_vertex(vertex: StampVertex, instance: StampInstance) -> Stamp {
    let turn = mat2x2(vec2(instance.facing.y, -instance.facing.x), instance.facing);
    // A sphere is a square around its path, whose back edge stays where the sphere was.
    let trail = instance.sweep.xz * step(vertex.offset.z, 0.0);
    let place = instance.position.xz + turn * vertex.offset.xz * instance.radius + trail;
    let clip = place / map.extent * 2.0 - 1.0;

    var out: Stamp;
    out.clip = vec4(clip.x, -clip.y, 0.0, 1.0);
    out.height = instance.position.y + vertex.offset.y * instance.radius;
    out.normal = turn * vertex.normal;
    out.weight = vertex.weight;
    out.position = instance.position;
    out.radius = instance.radius;
    out.sweep = instance.sweep;
    out.top = instance.top;
    out.strength = instance.strength;
    out.jitter = instance.jitter;
    out.is_sphere = instance.is_sphere;
    out.thickness = instance.thickness;
    return out;
}

// An interactor's underside, over one place.
struct Underside {
    height: f32,
    normal: vec2<f32>,
    weight: f32,
    // From the interactor's middle to the place.
    outward: vec2<f32>,
}

fn underside_of(in: Stamp, place: vec2<f32>) -> Underside {
    let outward = place - in.position.xz;
    if in.is_sphere <= 0.5 {
        return Underside(in.height, in.normal, in.weight, outward);
    }
    // A sphere is taken where it came nearest along its path.
    let back = saturate(dot(outward, in.sweep.xz) / (dot(in.sweep.xz, in.sweep.xz) + 1e-9));
    let from_path = outward - in.sweep.xz * back;
    let rim = length(from_path) / in.radius;
    let height = in.position.y + in.sweep.y * back - in.radius * sqrt(saturate(1.0 - rim * rim));
    return Underside(height, vec2(0.0), SPHERE_WEIGHT * (1.0 - rim), from_path);
}

// Pushes along +X, -X, +Z and -Z, which blend by their maximum, so that order does not matter.
@fragment
fn sward_stamp_fragment(in: Stamp) -> @location(0) vec4<f32> {
    let place = in.clip.xy * map.extent / f32(map.texels);
    let underside = underside_of(in, place);

    // It has to reach down into the grass, and not be under the ground.
    let ground_texel = vec2<i32>(floor(place / SURVEY_TEXEL + map.ground_corner)) & vec2(WINDOW_TEXELS - 1);
    let survey = textureLoad(ground, ground_texel, map.index, 0);
    let ground_height = survey.x - map.player_height;
    let tall = max(survey.y, LEAST_STANDING) * 1.2;
    let reaches_down = fall(0.35 * tall, tall, underside.height - ground_height - in.thickness);
    let reaches_up = smoothstep(-0.3, 0.0, in.position.y + in.top + in.thickness - ground_height);

    // A flat underside has no sideways normal, and pushes away from the middle. Jitter swings the push to and fro.
    var way = normalize(underside.normal + normalize(underside.outward + 1e-5) * 0.15);
    let shake = in.jitter * sin(map.time * TAU * SHAKES + dot(underside.outward, SHAKE_RIPPLE));
    way = normalize(way + vec2(-way.y, way.x) * shake * 2.0);

    let force = saturate(underside.weight) * reaches_down * reaches_up * in.strength * (1.0 - 0.3 * shake * shake);
    let push = way * min(force, 1.0);
    return max(vec4(push.x, -push.x, push.y, -push.y), vec4(0.0));
}
