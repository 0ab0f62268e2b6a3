// Everything that needs a whole surface for each fragment: cards, heads, a host's own shading, and the
// outputs other than colour.

@group(1) @binding(5) var atlas: texture_2d<f32>;
@group(1) @binding(6) var atlas_sampler: sampler;

struct Varyings {
    @builtin(position) @invariant clip: vec4<f32>,
    // With across, along and the light at the root in w.
    @location(0) @interpolate(perspective, centroid) position: vec4<f32>,
    @location(1) @interpolate(perspective, centroid) normal: vec4<f32>,
    @location(2) @interpolate(perspective, centroid) albedo: vec4<f32>,
    // Gloss, gust, glow and opacity.
    @location(3) @interpolate(flat, either) shares: vec4<f32>,
    @location(4) @interpolate(flat, either) picture: u32,
    @location(5) uv: vec2<f32>,
    //if MOTION
    @location(6) last_position: vec3<f32>,
    //end
}

fn diagnostic_color(corner: Corner) -> vec3<f32> {
    let at = corner.posed.root.xz * layer.cells.z + layer.cells.xy;
    let cell = vec2<u32>(vec2<i32>(floor(at))) & vec2(255u);
    let shade = 0.35 + 0.65 * corner.along;
    switch DIAGNOSTIC {
        case 1u: { return vec3(1.0); }
        case 2u: { return vec3(f32(BUCKET == 0u || BUCKET == 3u), f32(BUCKET == 1u || BUCKET == 3u), f32(BUCKET == 2u)) * shade; }
        case 3u: { return (unpack4x8unorm(scramble(scramble(cell.x + 1u) + cell.y)).wzy * 0.9 + 0.05) * shade; }
        case 4u: { return mix(vec3(0.05, 0.08, 0.2), vec3(1.0, 0.5, 0.05), min(corner.posed.open * 1.4, 1.0)) * shade; }
        default: { return corner.albedo; }
    }
}

@vertex
fn sward_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32) -> Varyings {
    let corner = corner_at(vertex, instance);
    var out: Varyings;
    out.clip = scene.clip_from_eye * vec4(corner.position, 1.0);
    out.position = vec4(corner.position, corner.across);
    out.normal = vec4(corner.normal, corner.along);
    out.albedo = vec4(diagnostic_color(corner), corner.root_light);
    out.shares = vec4(corner.gloss, corner.posed.gust, corner.posed.glow, corner.posed.opacity);
    out.picture = corner.posed.picture;
    out.uv = vec2(corner.across, corner.along);
    //if MOTION
    out.last_position = corner.last_position;
    //end
    return out;
}

// A colour, and in alpha a signed distance to the cut-out's edge in pixels.
fn card_texel(in: Varyings) -> vec4<f32> {
    let across = select(in.uv.x, -in.uv.x, (in.picture & 16u) != 0u);
    let inside = clamp(vec2(across * 0.5 + 0.5, 1.0 - in.uv.y), vec2(0.004), vec2(0.996));
    let cell = vec2(f32(in.picture & 3u), f32((in.picture >> 2u) & 3u));
    let texel = textureSample(atlas, atlas_sampler, (cell + inside) * layer.atlas_cell);
    let alpha = texel.a * layer.alpha_boost;
    return vec4(texel.rgb, (alpha - layer.alpha_test) / max(fwidth(alpha), 1e-4));
}

fn head_texel(in: Varyings) -> vec4<f32> {
    let seed = f32(in.picture >> 2u);
    let pixel = length(fwidth(in.uv * vec2(1.0, 2.0)));
    // Under MSAA a small head's values are extrapolated far past its edge.
    let uv = clamp(in.uv, vec2(-1.0, 0.0), vec2(1.0));
    let at = vec2(uv.x, uv.y * 2.0 - 1.0);
    // Detail fades out before it would be finer than a pixel.
    let detail = saturate(1.6 - pixel * 3.0);
    let radius = length(at);
    let petal = abs(sin(atan2(at.y, at.x + 1e-6) * 3.0 + seed));
    let bloom = mix(vec3(0.7 + 0.3 * radius), vec3(0.9, 0.55, 0.04) / max(in.albedo.rgb, vec3(0.02)), fall(0.22, 0.3, radius) * detail);
    let flower = vec4(bloom, mix(0.85, 0.5 + 0.5 * sqrt(petal), detail) - radius);
    let strand = value_noise(vec2(uv.y * 60.0 - abs(at.x) * 16.0, seed + select(0.0, 77.0, at.x > 0.0)));
    let spindle = sqrt(saturate(uv.y * 3.5)) * (1.0 - uv.y * uv.y);
    let plume = vec4(vec3(0.45 + 0.3 * uv.y + 0.3 * abs(at.x) + 0.25 * mix(0.5, strand, detail)), spindle * mix(0.6, 0.12 + 1.3 * strand * strand, detail) - abs(at.x));
    let texel = select(plume, flower, (in.picture & 3u) == 1u);
    return vec4(texel.rgb, texel.a / max(pixel, 1e-4));
}

struct Fragment {
    surface: SwardSurface,
    coverage: f32,
}

fn fragment_of(in: Varyings) -> Fragment {
    var texel = vec4(1.0);
    if !TAPERS {
        if BUCKET == 3u {
            texel = head_texel(in);
        } else {
            texel = card_texel(in);
        }
    }
    let coverage = saturate(texel.a + 0.5);
    if !TAPERS {
        let dither = fract(52.98 * fract(dot(in.clip.xy, vec2(0.0671, 0.00584))));
        if coverage <= select(0.5, 0.0, ALPHA_TO_COVERAGE) || in.shares.w <= dither * 0.999 {
            discard;
        }
    }
    let albedo = in.albedo.rgb * select(texel.rgb, vec3(1.0), DIAGNOSTIC != 0u);
    var surface = surface_of(in.position.xyz, normalize(in.normal.xyz), albedo, in.shares.x, in.shares.y);
    surface.along = in.normal.w;
    surface.occlusion = occlusion_at(surface.along, in.albedo.w);
    surface.emission = ember(in.shares.z * (0.35 + 0.65 * surface.along));
    surface.pixel = in.clip;
    //if MOTION
    let now = scene.clip_from_eye * vec4(in.position.xyz, 1.0);
    let last = scene.last_clip_from_eye * vec4(in.last_position, 1.0);
    surface.motion = (now.xy / now.w - last.xy / last.w - scene.jitter) * vec2(0.5, -0.5);
    //end
    return Fragment(surface, coverage);
}

//if COLOR_OUTPUT
@fragment
fn sward_fragment(in: Varyings) -> @location(0) vec4<f32> {
    let fragment = fragment_of(in);
    let color = select(toned(sward_shade(fragment.surface)), fragment.surface.albedo, DIAGNOSTIC != 0u);
    return vec4(encoded(color), select(1.0, fragment.coverage, ALPHA_TO_COVERAGE));
}
//end

//if DEPTH_OUTPUT
@fragment
fn sward_fragment(in: Varyings) {
    _ = fragment_of(in);
}
//end

//if MOTION_OUTPUT
@fragment
fn sward_fragment(in: Varyings) -> @location(0) vec4<f32> {
    return vec4(fragment_of(in).surface.motion, 0.0, 1.0);
}
//end

//if HOST_OUTPUT
@fragment
fn sward_fragment(in: Varyings) -> ShadeOutput {
    return shade(fragment_of(in).surface);
}
//end
