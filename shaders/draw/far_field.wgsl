// What a host's terrain shader calls.

// The ground at `position`, relative to the eye, whose own colour is `soil`. Light it as you like, or
// with `sward_shade`. Its `leaf` says how much of it is grass.
fn sward_ground(position: vec3<f32>, normal: vec3<f32>, soil: vec3<f32>) -> SwardSurface {
    let ground = ground_at(position, normal, toward_viewer_from(position));
    var sunlight = 1.0;
    //if HAS_SHADOW_MAP
    sunlight = sward_sunlight(position);
    //end
    return with_shade_folded_in(ground_surface(ground, position, normal, ground_litter(ground, soil)), sunlight);
}

//if HAS_SHADOW_MAP
// As `sward_shade` of that, in less time.
fn sward_shade_ground(position: vec3<f32>, normal: vec3<f32>, soil: vec3<f32>) -> vec3<f32> {
    let ground = ground_at(position, normal, toward_viewer_from(position));
    return fogged_radiance_of(ground_surface(ground, position, normal, ground_litter(ground, soil)));
}
//end

// Whether there is a far field. If not, what `sward_ground` gives may mean nothing.
fn sward_has_far_field() -> bool {
    return scene.cover_levels > 0;
}

// From positions relative to the eye to clip space, for the view that the bind group belongs to.
fn sward_clip(position: vec3<f32>) -> vec4<f32> {
    return scene.clip_from_eye * vec4(position, 1.0);
}
