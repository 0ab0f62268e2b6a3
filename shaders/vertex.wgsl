// One corner of a posed plant. A strip has SEGMENTS segments, and morphs toward one of COARSER.

struct Corner {
    position: vec3<f32>,
    last_position: vec3<f32>,
    normal: vec3<f32>,
    albedo: vec3<f32>,
    // From -1 to 1 between the edges, and from 0 to 1 along the whole, uncut plant.
    across: f32,
    along: f32,
    // Light at the root, rising to 1 at the tip as `occlusion_at` says.
    root_light: f32,
    gloss: f32,
    posed: Posed,
}

fn on_curve(control: vec3<f32>, tip: vec3<f32>, t: f32) -> vec3<f32> {
    return control * (2.0 * t * (1.0 - t)) + tip * (t * t);
}

fn width_at(along: f32) -> f32 {
    return select(1.0, (1.0 - along * along * along) * (0.8 + 0.35 * along), TAPERS);
}

// A single triangle is widened at its base to cover what the tapered blade does.
fn strip_width(along: f32, segments: f32) -> f32 {
    return select(width_at(along), select(1.0, 1.3 * (1.0 - along), TAPERS), segments == 1.0);
}

// The centre line, and in w the width, of a strip of so many segments: straight between its joints.
fn on_strip(control: vec3<f32>, tip: vec3<f32>, kept: f32, t: f32, segments: f32) -> vec4<f32> {
    let joint = min(floor(t * segments), segments - 1.0);
    let ends = vec2(joint, joint + 1.0) / segments;
    let low = vec4(on_curve(control, tip, ends.x), strip_width(ends.x * kept, segments));
    let high = vec4(on_curve(control, tip, ends.y), strip_width(ends.y * kept, segments));
    return mix(low, high, t * segments - joint);
}

fn on_plant(control: vec3<f32>, tip: vec3<f32>, posed: Posed, t: f32) -> vec4<f32> {
    let exact = vec4(on_curve(control, tip, t), strip_width(t * posed.kept, f32(SEGMENTS)));
    if SEGMENTS == COARSER {
        return exact;
    }
    return mix(exact, on_strip(control, tip, posed.kept, t, f32(COARSER)), posed.morph);
}

fn occlusion_at(along: f32, at_root: f32) -> f32 {
    return mix(at_root, 1.0, along * (1.3 - 0.3 * along));
}

fn corner_at(vertex: u32, instance: u32) -> Corner {
    let posed = fetch_plant(instance, vertex / (STRIPS * STRIP_VERTICES));
    let strip = (vertex / STRIP_VERTICES) % STRIPS;
    let index = vertex % STRIP_VERTICES;
    let pointed = TAPERS && index == STRIP_VERTICES - 1u;
    let across = select(f32(index & 1u) * 2.0 - 1.0, 0.0, pointed);
    var t = f32(index / 2u) / f32(SEGMENTS);
    if TAPERS && SEGMENTS > 1u {
        // A cut blade moves its last pair of vertices up to the point, which leaves a blunt end.
        let blunt = fall(0.9, 0.98, posed.kept) * select(1.0, 1.0 - posed.morph, COARSER == 1u);
        t = min(t * mix(1.0, f32(SEGMENTS) / (f32(SEGMENTS) - 1.0 + 1e-6), blunt), 1.0);
    }
    var side = posed.side;
    if STRIPS > 1u {
        let turn = f32(strip) * TAU / 6.0;
        side = side * cos(turn) + cross(posed.normal, side) * sin(turn);
    }
    let upright = on_plant(posed.control, posed.tip, posed, t);
    var spine = upright;
    if !TAPERS && BUCKET != 3u {
        // From above a card is only a line, so it leans back as the view steepens. A cross opens like a flower.
        let steep = smoothstep(0.5, 1.0, dot(toward_viewer_from(posed.root + posed.tip), posed.normal)) * select(1.0, -1.0, strip == 1u);
        let back = normalize(cross(posed.normal, side) + 1e-9) * (length(upright.xyz) * steep);
        spine = vec4(normalize(upright.xyz + back + 1e-9) * length(upright.xyz), upright.w);
    }

    var corner: Corner;
    corner.posed = posed;
    corner.position = posed.root + spine.xyz + side * (across * spine.w);
    if MOTION {
        let bent = on_plant(posed.last_control, posed.last_tip, posed, t).xyz - upright.xyz;
        corner.last_position = corner.position + select(bent, posed.last_tip, BUCKET == 3u);
    }
    corner.across = across;
    corner.along = t * posed.kept;
    corner.albedo = mix(posed.base_color, posed.tip_color, t);

    // Near the next detail level, one tangent serves the whole blade, as it will there.
    let far = distance(posed.root, scene.focus);
    let straight = select(select(0.0, posed.morph, BUCKET == 1u), 1.0, BUCKET == 2u);
    let tangent = mix(posed.control, posed.tip - posed.control, mix(t, 0.6, straight));
    let face = normalize(cross(side, tangent) + 1e-9);
    let turned_to_viewer = clamp(dot(face, toward_viewer_from(posed.root + posed.control)) * 5.0, -1.0, 1.0);
    let rounded = face * turned_to_viewer + normalize(side + 1e-9) * (across * 0.55 * (1.0 - straight));
    let calm = smoothstep(8.0, 80.0, far);
    corner.normal = normalize(mix(rounded, posed.normal, select(0.8, mix(0.42, 0.86, calm), TAPERS)) + 1e-6);
    corner.root_light = select(mix(root_light(far) + select(0.1, 0.0, TAPERS), 0.85, posed.open), 0.9, BUCKET == 3u);
    corner.gloss = mix(mix(0.38, 0.12, calm) * select(0.3, 1.0, TAPERS), mix(0.95, 0.7, calm), posed.wet);
    return corner;
}

fn surface_of(position: vec3<f32>, normal: vec3<f32>, albedo: vec3<f32>, gloss: f32, gust: f32) -> SwardSurface {
    var surface: SwardSurface;
    surface.position = position;
    surface.normal = normal;
    surface.to_viewer = toward_viewer_from(position);
    surface.albedo = albedo;
    surface.gloss = gloss;
    surface.gust = gust;
    surface.leaf = 1.0;
    return surface;
}

fn toned(color: vec3<f32>) -> vec3<f32> {
    return select(color, sward_tone_map(color), TONE_MAP);
}

fn encoded(color: vec3<f32>) -> vec3<f32> {
    return select(color, sward_encode(color), ENCODE);
}
