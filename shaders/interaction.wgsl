// The interaction map. Interactors are stamped from above, then a spring in each texel follows the stamp.
// Positions are in metres from the window's least corner; heights are relative to the player.

struct Map {
    // The texel of the torus that holds the corner, and how far the corner has moved since the last frame.
    first: vec2<i32>,
    moved: vec2<i32>,
    // Where the corner is in the ground window's torus, in its texels.
    ground_corner: vec2<f32>,
    player_height: f32,
    extent: f32,
    dt: f32,
    time: f32,
    index: i32,
    texels: i32,
}

@group(0) @binding(0) var<uniform> map: Map;
// The height of the ground and of the grass on it.
@group(0) @binding(1) var ground: texture_2d_array<f32>;
@group(0) @binding(2) var stamps: texture_2d<f32>;
@group(0) @binding(3) var springs: texture_2d_array<u32>;

struct Instance {
    // With the radius in w.
    @location(2) position: vec4<f32>,
    // For a sphere: the way back to where it was. In w, the height of its top above its position.
    @location(3) sweep: vec4<f32>,
    // Its facing, strength and jitter.
    @location(4) push: vec4<f32>,
    // Whether it is a sphere, and how far up and down it acts beyond its surface.
    @location(5) form: vec4<f32>,
}

struct Stamp {
    @builtin(position) clip: vec4<f32>,
    // The surface's height, the push, and its weight.
    @location(0) surface: vec4<f32>,
    @location(1) @interpolate(flat, either) position: vec4<f32>,
    @location(2) @interpolate(flat, either) sweep: vec4<f32>,
    @location(3) @interpolate(flat, either) settings: vec4<f32>,
}

@vertex
fn sward_stamp_vertex(@location(0) corner: vec4<f32>, @location(1) normal: vec2<f32>, instance: Instance) -> Stamp {
    let facing = instance.push.xy;
    let turn = mat2x2(vec2(facing.y, -facing.x), facing);
    // A sphere is a square around its path, whose back edge stays where the sphere was.
    let place = instance.position.xz + turn * corner.xz * instance.position.w + instance.sweep.xz * step(corner.z, 0.0);
    let clip = place / map.extent * 2.0 - 1.0;
    let surface = vec4(instance.position.y + corner.y * instance.position.w, turn * normal, corner.w);
    return Stamp(vec4(clip.x, -clip.y, 0.0, 1.0), surface, instance.position, instance.sweep, vec4(instance.push.zw, instance.form.xy));
}

// Pushes along +X, -X, +Z and -Z, which blend by their maximum, so that order does not matter.
@fragment
fn sward_stamp_fragment(in: Stamp) -> @location(0) vec4<f32> {
    let place = in.clip.xy * map.extent / f32(map.texels);
    var surface = in.surface;
    var outward = place - in.position.xz;
    if in.settings.z > 0.5 {
        let back = saturate(dot(outward, in.sweep.xz) / (dot(in.sweep.xz, in.sweep.xz) + 1e-9));
        outward -= in.sweep.xz * back;
        let rim = length(outward) / in.position.w;
        surface = vec4(in.position.y + in.sweep.y * back - in.position.w * sqrt(saturate(1.0 - rim * rim)), 0.0, 0.0, 2.5 * (1.0 - rim));
    }
    let land = textureLoad(ground, vec2<i32>(floor(place / SURVEY_TEXEL + map.ground_corner)) & vec2(WINDOW_TEXELS - 1), map.index, 0).xy;
    let level = land.x - map.player_height;
    let tall = max(land.y, 0.25) * 1.2;
    let reaches_down = 1.0 - smoothstep(0.35 * tall, tall, surface.x - level - in.settings.w);
    let reaches_up = smoothstep(-0.3, 0.0, in.position.y + in.sweep.w + in.settings.w - level);
    // A flat underside has no sideways normal, and pushes away from the middle.
    var way = normalize(surface.yz + normalize(outward + 1e-5) * 0.15);
    let shake = in.settings.y * sin(map.time * 6.2831853 * 7.0 + dot(outward, vec2(7.0, 11.0)));
    way = normalize(way + vec2(-way.y, way.x) * shake * 2.0);
    let push = way * min(saturate(surface.w) * reaches_down * reaches_up * in.settings.x * (1.0 - 0.3 * shake * shake), 1.0);
    return max(vec4(push.x, -push.x, push.y, -push.y), vec4(0.0));
}

@vertex
fn sward_spring_vertex(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4<f32> {
    return vec4(f32(vertex & 1u) * 4.0 - 1.0, f32(vertex >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

const FASTEST = 12.0;

// The push, then its rate of change. The step is the exact solution, so any frame rate gives one curve.
@fragment
fn sward_spring_fragment(@builtin(position) clip: vec4<f32>) -> @location(0) vec2<u32> {
    let texel = vec2<i32>(clip.xy);
    let local = (texel - map.first) & vec2(map.texels - 1);
    // A texel that has just scrolled in holds what left on the other side.
    let was_inside = all(local + map.moved >= vec2(0)) && all(local + map.moved < vec2(map.texels));
    let stored = select(vec2(0u), textureLoad(springs, texel, map.index, 0).xy, was_inside);
    let stamp = textureLoad(stamps, local, 0);
    var goal = stamp.xz - stamp.yw;
    let amount = min(length(goal), 1.0);
    let way = goal / (length(goal) + 1e-6);
    goal = way * amount;

    var push = unpack2x16snorm(stored.x);
    let stiffness = 3.2 + 25.0 * max(length(goal) * length(push) - dot(goal, push), 0.0);
    let offset = push - goal;
    let speed = unpack2x16snorm(stored.y) * FASTEST;
    let drive = speed + offset * stiffness;
    let decay = exp(-stiffness * map.dt);
    push = goal + (offset + drive * map.dt) * decay;
    // Whatever is in the grass displaces it at once; only the return takes time.
    let lacking = max(amount - length(push), 0.0);
    let next_speed = select((speed - drive * stiffness * map.dt) * decay, vec2(0.0), lacking > 0.0);
    return vec2(pack2x16snorm(push + way * lacking), pack2x16snorm(next_speed / FASTEST));
}
