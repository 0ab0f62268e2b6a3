// Culls each blade, then lists the survivors in order: mark, add up, list.
//
// Counting first instead of appending with atomics keeps the order of the draw list, so blades are drawn
// front to back and every frame is repeatable.

// For each group: a bit for each blade in each bucket, and where each bucket's survivors go.
struct Tally {
    marked: array<vec4<u32>, 4>,
    first: vec4<u32>,
}

struct Draws {
    first: vec4<u32>,
    count: vec4<u32>,
    // The blades that did not fit, in x.
    lost: vec4<u32>,
    // Four indexed indirect draws, and the indirect dispatch that poses them.
    arguments: array<u32, 20>,
    dispatch: vec3<u32>,
}

@group(1) @binding(5) var<storage, read_write> tallies: array<Tally>;
@group(1) @binding(6) var<storage, read_write> draws: Draws;
// Each one's group, times PAGE_BLADES, and its place there.
@group(1) @binding(7) var<storage, read_write> survivors: array<u32>;
@group(1) @binding(8) var<storage, read> occluders: array<f32>;

const HEADS = 3u;

// The furthest depth in the tile that holds a pixel; `occluders.wgsl` lays them out. Level 0 is 8 pixels wide.
fn occluder_at(pixel: vec2<u32>, level: u32) -> f32 {
    let block = (pixel.y >> 6u) * u32(ceil(scene.occluder_pixels.x / 64.0)) + (pixel.x >> 6u);
    let tile = (pixel & vec2(63u)) >> vec2(3u + level);
    return occluders[block * 85u + (21u >> (2u * level)) + (tile.y << (3u - level)) + tile.x];
}

fn is_occluded(low: vec2<f32>, high: vec2<f32>, nearness: f32) -> bool {
    let size = scene.occluder_pixels;
    let first = vec2<u32>(clamp((vec2(low.x, -high.y) * 0.5 + 0.5) * size, vec2(0.0), size - 1.0));
    let last = vec2<u32>(clamp((vec2(high.x, -low.y) * 0.5 + 0.5) * size, vec2(0.0), size - 1.0));
    // A box no wider than a tile touches only the tiles at its corners.
    let extent = max(last.x - first.x, last.y - first.y);
    let level = u32(extent > 8u) + u32(extent > 16u) + u32(extent > 32u);
    let top = min(occluder_at(first, level), occluder_at(vec2(last.x, first.y), level));
    var hidden = min(top, min(occluder_at(vec2(first.x, last.y), level), occluder_at(last, level))) > nearness;
    for (var at = first; hidden & (extent > 64u) & (at.y < last.y + 64u); ) {
        hidden = occluder_at(min(at, last), 3u) > nearness;
        at = select(vec2(at.x + 64u, at.y), vec2(first.x, at.y + 64u), at.x >= last.x);
    }
    return hidden;
}

// Whether an upright box can touch a pixel of the view.
fn may_show(centre: vec3<f32>, half: vec3<f32>) -> bool {
    let rows = transpose(scene.clip_from_eye);
    let clip = scene.clip_from_eye * vec4(centre, 1.0);
    let sides = mat4x3(rows[3].xyz + rows[0].xyz, rows[3].xyz - rows[0].xyz, rows[3].xyz + rows[1].xyz, rows[3].xyz - rows[1].xyz);
    let reach = vec4(dot(abs(sides[0]), half), dot(abs(sides[1]), half), dot(abs(sides[2]), half), dot(abs(sides[3]), half));
    if any(clip.w + vec4(clip.x, -clip.x, clip.y, -clip.y) + reach < vec4(0.0)) {
        return false;
    }
    let nearest = clip.w - dot(abs(rows[3].xyz), half);
    if nearest <= 1e-3 {
        return true;
    }
    let at = clip.xyz / clip.w;
    let spread = vec3(
        dot(abs(rows[0].xyz - at.x * rows[3].xyz), half),
        dot(abs(rows[1].xyz - at.y * rows[3].xyz), half),
        dot(abs(rows[2].xyz - at.z * rows[3].xyz), half),
    ) / nearest;
    let low = at.xy - spread.xy;
    let high = at.xy + spread.xy;
    // Between two rows or two columns of pixel centres, with room for the rasteriser's snapping.
    let between = round((low * 0.5 + 0.5) * scene.pixels - 0.02) == round((high * 0.5 + 0.5) * scene.pixels + 0.02);
    if any(between & (scene.pixels > vec2(0.0))) {
        return false;
    }
    return !(OCCLUSION && is_occluded(low, high, at.z * scene.occluder_sign + spread.z));
}

fn is_wanted(plant: Plant, presence: Presence) -> bool {
    let length_bound = plant.height * presence.size * 1.05;
    let margin = plant.width * presence.spread * 0.75 + head_size_of(species_of(plant.kind), presence);
    // A pressed blade lies along the ground, which on a slope is below its root.
    let drop = length_bound * length(plant.normal.xz);
    let half = vec3(length_bound, (length_bound + drop) * 0.5, length_bound) + margin;
    return !CULLS || may_show(plant.root + vec3(0.0, (length_bound - drop) * 0.5, 0.0), half);
}

var<workgroup> ballots: array<atomic<u32>, 16>;

@compute @workgroup_size(PAGE_BLADES)
fn sward_mark(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let index = group_index(id);
    if index >= layer.groups {
        return;
    }
    if lane < 16u {
        atomicStore(&ballots[lane], 0u);
    }
    workgroupBarrier();
    let group = group_at(index);
    if lane < group.count {
        let plant = plant_at(group, lane);
        let presence = presence_of(group, plant);
        if presence.size > 0.0 && is_wanted(plant, presence) {
            atomicOr(&ballots[presence.detail * 4u + lane / 32u], 1u << (lane % 32u));
            if ANY_HEADS {
                atomicOr(&ballots[HEADS * 4u + lane / 32u], u32(species_of(plant.kind).head != 0u) << (lane % 32u));
            }
        }
    }
    workgroupBarrier();
    if lane < 4u {
        let first = lane * 4u;
        tallies[index].marked[lane] = vec4(atomicLoad(&ballots[first]), atomicLoad(&ballots[first + 1u]), atomicLoad(&ballots[first + 2u]), atomicLoad(&ballots[first + 3u]));
    }
}

fn count_of(bits: vec4<u32>) -> u32 {
    return dot(countOneBits(bits), vec4(1u));
}

fn counts_of(index: u32) -> vec4<u32> {
    let marked = tallies[index].marked;
    return vec4(count_of(marked[0]), count_of(marked[1]), count_of(marked[2]), count_of(marked[3]));
}

const ADDERS = 64u;
var<workgroup> subtotals: array<vec4<u32>, ADDERS>;

@compute @workgroup_size(ADDERS)
fn sward_add_up(@builtin(local_invocation_index) lane: u32) {
    let share = (layer.groups + ADDERS - 1u) / ADDERS;
    let end = min((lane + 1u) * share, layer.groups);
    var own = vec4(0u);
    for (var index = lane * share; index < end; index++) {
        own += counts_of(index);
    }
    subtotals[lane] = own;
    workgroupBarrier();
    var next = vec4(0u);
    var total = vec4(0u);
    for (var other = 0u; other < ADDERS; other++) {
        next += select(vec4(0u), subtotals[other], other < lane);
        total += subtotals[other];
    }
    // Heads come before the coarsest blades, so that an overflow takes the furthest grass first.
    let first = vec4(0u, total.x, total.x + total.y + total.w, total.x + total.y);
    next += first;
    for (var index = lane * share; index < end; index++) {
        tallies[index].first = next;
        next += counts_of(index);
    }
    if lane == 0u {
        let count = min(first + total, vec4(layer.capacity)) - min(first, vec4(layer.capacity));
        draws.first = first;
        draws.count = count;
        draws.lost = vec4(dot(total - count, vec4(1u)), 0u, 0u, 0u);
        let pages = (dot(count, vec4(1u)) + PAGE_BLADES - 1u) / PAGE_BLADES;
        draws.dispatch = vec3(min(pages, DISPATCH_WIDTH), (pages + DISPATCH_WIDTH - 1u) / DISPATCH_WIDTH, 1u);
        for (var bucket = 0u; bucket < 4u; bucket++) {
            draws.arguments[bucket * 5u + 1u] = (count[bucket] + PAGE_BLADES - 1u) / PAGE_BLADES;
        }
    }
}

// Each lane lists the survivors in one word of one group's marks.
@compute @workgroup_size(PAGE_BLADES)
fn sward_list(@builtin(workgroup_id) id: vec3<u32>, @builtin(local_invocation_index) lane: u32) {
    let index = (group_index(id) * PAGE_BLADES + lane) / 16u;
    if index >= layer.groups {
        return;
    }
    let bucket = lane / 4u % 4u;
    let word = vec4(lane % 4u);
    let marked = tallies[index].marked[bucket];
    var slot = tallies[index].first[bucket] + count_of(select(vec4(0u), marked, vec4(0u, 1u, 2u, 3u) < word));
    var bits = dot(select(vec4(0u), marked, vec4(0u, 1u, 2u, 3u) == word), vec4(1u));
    while (bits != 0u) & (slot < layer.capacity) {
        survivors[slot] = index * PAGE_BLADES + word.x * 32u + firstTrailingBit(bits);
        bits &= bits - 1u;
        slot++;
    }
}
