// Still, shallow water. It has no mesh: the terrain under its level is painted as the water over it would look.

const MURK_COLOR = vec3(0.018, 0.03, 0.018);
// The share of the bed's light that a metre of water takes, and how dark the bed is for being wet.
const MURKINESS = 1.3;
const WET_BED = 0.45;
// The cells of ripples in a metre, how steep they are, and the distance over which they flatten out.
const RIPPLES_PER_METRE = 2.0;
const RIPPLE_SLOPE = 0.035;
const RIPPLE_RANGE = 40.0;
// The share of the sky that it mirrors from straight above. It is more than real water's, as if it were a little oily.
const LEAST_MIRRORING = 0.08;
// It mirrors no plants, so the low sky is dimmed to this in their place.
const BANK_TINT = vec3(0.13, 0.2, 0.13);
// It mirrors fully from this many metres deep, which softens the shore.
const SHORE_DEPTH = 0.02;

fn water_over(bed: SwardSurface) -> SwardSurface {
    let depth = stage.water_height - bed.position.y;
    let path = depth / max(bed.to_viewer.y, 1e-3);
    let position = bed.position + bed.to_viewer * min(path, length(bed.position));

    // The drift is a whole number of periods when time wraps.
    let place = (position.xz + stage.wrapped_eye) * RIPPLES_PER_METRE;
    let drift = stage.time * CLOUD_SPEED * 40.0;
    let ripples = vec2(noise(place + drift), noise(next_octave(place) - drift));
    let slope = ripples * RIPPLE_SLOPE / (1.0 + length(position) / RIPPLE_RANGE);
    let normal = normalize(vec3(slope.x, 1.0, slope.y));

    let ray = reflect(-bed.to_viewer, normal);
    let up = max(ray.y, 0.0);
    let sky = sky_gradient(ray, up) + stage.sun_color * sun_glare(up, 1.0 - dot(ray, stage.sun_direction));
    let grazing = 1.0 - saturate(dot(normal, bed.to_viewer));
    let mirroring = mix(LEAST_MIRRORING, 1.0, grazing * grazing * grazing) * saturate(depth / SHORE_DEPTH);

    var surface = bed;
    surface.position = position;
    surface.albedo = mix(MURK_COLOR, bed.albedo * WET_BED, exp(-MURKINESS * (depth + path))) * (1.0 - mirroring);
    surface.emission = sky * mix(BANK_TINT, vec3(1.0), smoothstep(0.05, 0.3, up)) * mirroring;
    return surface;
}
