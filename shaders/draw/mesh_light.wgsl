// The built-in shading of a mesh's vertex. As for blades, all of it is worked out there, in sun and in shade.

// A fragment's light is its texture times a `factor`, plus an `extra`.
struct MeshLight {
    sunlit_factor: vec3<f32>,
    sunlit_extra: vec3<f32>,
    shaded_factor: vec3<f32>,
    shaded_extra: vec3<f32>,
}

fn lit_with(surface: SwardSurface, albedo: vec3<f32>) -> Lit {
    var painted = surface;
    painted.albedo = albedo;
    return illuminate(painted, 0.0);
}

fn light_of(look: MeshShade) -> MeshLight {
    let surface = look.surface;
    let fog = fog_share(surface.position);
    let reaching = surface.occlusion * (1.0 - fog);

    // Light is nearly linear in the albedo, so black and white tell it for any.
    let black = lit_with(surface, vec3(0.0));
    let white = lit_with(surface, vec3(1.0));
    let ambient = (white.ambient - black.ambient) * reaching;
    let direct = (white.direct - black.direct) * (reaching * look.sun);
    let glow = mix(surface.emission, sward_haze(-surface.to_viewer), fog);

    var light: MeshLight;
    light.shaded_factor = ambient * surface.albedo;
    light.shaded_extra = glow + black.ambient * reaching + ambient * look.added;
    light.sunlit_factor = (ambient + direct) * surface.albedo;
    light.sunlit_extra = light.shaded_extra + black.direct * (reaching * look.sun) + direct * look.added;
    return light;
}
