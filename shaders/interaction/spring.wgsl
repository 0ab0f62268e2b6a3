// Moves each texel's push toward the stamp, as a critically damped spring. A texel holds the push, then its velocity.

@group(0) @binding(STAMPS_BINDING) var stamps: texture_2d<f32>;
@group(0) @binding(LAST_SPRINGS_BINDING) var last_springs: texture_2d_array<u32>;

// Velocities are stored as shares of this.
const FASTEST = 12.0;
// A free spring's natural frequency, and how much that rises when the stamp pushes against it.
const STIFFNESS = 3.2;
const OPPOSED_STIFFNESS = 25.0;

// One triangle that covers the map.
@vertex
fn sward_spring_vertex(@builtin(vertex_index) vertex: u32) -> @builtin(position) vec4<f32> {
    return vec4(f32(vertex & 1u) * 4.0 - 1.0, f32(vertex >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn sward_spring_fragment(@builtin(position) pixel: vec4<f32>) -> @location(0) vec2<u32> {
    let texel = vec2<i32>(pixel.xy);
    let from_corner = (texel - map.first_texel) & vec2(map.texels - 1);

    // A texel that has just scrolled in holds what left on the other side, and starts at rest instead.
    let from_last_corner = from_corner + map.moved;
    let was_inside = all(from_last_corner >= vec2(0)) && all(from_last_corner < vec2(map.texels));
    let stored = select(vec2(0u), textureLoad(last_springs, texel, map.index, 0).xy, was_inside);
    let push = unpack2x16snorm(stored.x);
    let velocity = unpack2x16snorm(stored.y) * FASTEST;

    let stamp = textureLoad(stamps, from_corner, 0);
    let stamped = stamp.xz - stamp.yw;
    let amount = min(length(stamped), 1.0);
    let way = stamped / (length(stamped) + 1e-6);
    let goal = way * amount;

    // The step is the exact solution, so any frame rate gives one curve.
    let opposition = max(length(goal) * length(push) - dot(goal, push), 0.0);
    let stiffness = STIFFNESS + OPPOSED_STIFFNESS * opposition;
    let offset = push - goal;
    let drive = velocity + offset * stiffness;
    let decay = exp(-stiffness * map.dt);
    let next_push = goal + (offset + drive * map.dt) * decay;
    let free_velocity = (velocity - drive * stiffness * map.dt) * decay;

    // Whatever is in the grass displaces it at once; only the return takes time.
    let lacking = max(amount - length(next_push), 0.0);
    let next_velocity = select(free_velocity, vec2(0.0), lacking > 0.0);
    return vec2(pack2x16snorm(next_push + way * lacking), pack2x16snorm(next_velocity / FASTEST));
}
