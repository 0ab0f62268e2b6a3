// Lets a terrain shader take on the colour, gusts and burns of the grass that stands on it.

@group(SCENE_GROUP) @binding(2) var cover_windows: texture_2d_array<f32>;
@group(SCENE_GROUP) @binding(3) var cover_sampler: sampler;

fn cover_of_level(place: vec2<f32>, level: i32) -> vec4<f32> {
    let clamped = clamp(level, 1, max(scene.cover_levels - 1, 1));
    return textureSampleLevel(cover_windows, cover_sampler, window_texel(place, clamped) / f32(WINDOW_TEXELS), clamped - 1, 0.0);
}

fn blend_marks(a: Marks, b: Marks, share: f32) -> Marks {
    let first = mix(vec4(a.cut, a.wet, a.burn, a.snow), vec4(b.cut, b.wet, b.burn, b.snow), share);
    return Marks(first.x, first.y, first.z, first.w, mix(a.trample, b.trample, share), mix(a.heat, b.heat, share), mix(a.paint, b.paint, share));
}

fn smooth_marks_at(place: vec2<f32>) -> Marks {
    let level = clamp(i32(ceil(window_level(place))), 0, COARSEST_LEVEL);
    let texel = window_texel(place, level) - 0.5;
    let between = fract(texel);
    let near = blend_marks(marks_of_texel(texel, level), marks_of_texel(texel + vec2(1.0, 0.0), level), between.x);
    let far = blend_marks(marks_of_texel(texel + vec2(0.0, 1.0), level), marks_of_texel(texel + 1.0, level), between.x);
    return blend_marks(near, far, between.y);
}

// The ground at `position`, relative to the eye, whose own colour is `soil`. Light it as you like, or
// with `sward_shade`. Its `leaf` says how much of it is grass.
fn sward_ground(position: vec3<f32>, normal: vec3<f32>, soil: vec3<f32>) -> SwardSurface {
    let level = max(window_level(position.xz), 0.0);
    let inner = i32(floor(level)) + 1;
    var texel = mix(cover_of_level(position.xz, inner), cover_of_level(position.xz, inner + 1), smoothstep(0.5, 1.0, fract(level)));
    texel *= smoothstep(0.0, 0.2, f32(scene.cover_levels - 1) - level);
    let root = texel.rgb / max(texel.a, 1e-3);
    let marks = smooth_marks_at(position.xz);
    let standing = (1.0 - max(marks.cut * 0.8, charring(marks))) * (1.0 - 0.6 * marks.trample);
    let far = distance(position, scene.focus);

    var surface: SwardSurface;
    surface.position = position;
    surface.normal = normal;
    surface.to_viewer = toward_viewer_from(position);
    // Close by, what shows between the blades is dead thatch and earth.
    let bare = max(0.45 * marks.cut, 0.3 * fall(2.0, 12.0, far));
    let foliage = mix(weathered(root * root, position.xz), soil * 0.6, bare);
    surface.albedo = marked_color(mix(soil, foliage, texel.a), marks, 0.65);
    surface.emission = ember(glowing(marks) * 0.35);
    // From above, more of what is seen is the shade between the blades.
    let canopy = mix(0.84, 0.6, saturate(dot(surface.to_viewer, normal)));
    let shade = mix(root_light(0.0) * 1.2, canopy, smoothstep(3.0, 36.0, far));
    surface.leaf = texel.a * standing;
    surface.occlusion = mix(1.0, shade, surface.leaf * (1.0 - 0.7 * marks.snow));
    surface.gloss = mix(0.12 * surface.leaf, 0.7, marks.wet);
    surface.gust = gust_at(position.xz, scene.air) * min(length(scene.air.force) * 1.8, 1.0) * smoothstep(8.0, 40.0, far);
    return surface;
}

// From positions relative to the eye to clip space, for the view that the bind group belongs to.
fn sward_clip(position: vec3<f32>) -> vec4<f32> {
    return scene.clip_from_eye * vec4(position, 1.0);
}
