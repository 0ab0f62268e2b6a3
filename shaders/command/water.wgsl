// Still, shallow water. It has no mesh: what is under its level is drawn again, to blend the water over it.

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

// The water's own light, and in alpha the share of the bed's that it takes.
@fragment
fn water_fragment(in: SolidFragment) -> @location(0) vec4<f32> {
    let bed = plain_surface(in.position, normalize(in.normal), vec3(0.0));
    if bed.position.y >= stage.water_height || bed.to_viewer.y <= 0.0 {
        discard;
    }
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

    let clarity = exp(-MURKINESS * (depth + path));
    var surface = bed;
    surface.position = position;
    surface.albedo = MURK_COLOR * ((1.0 - clarity) * (1.0 - mirroring));
    surface.emission = sky * mix(BANK_TINT, vec3(1.0), smoothstep(0.05, 0.3, up)) * mirroring;

    // The bed has been through the fog already, so the share of it that shows must not be fogged again.
    let bed_share = WET_BED * clarity * (1.0 - mirroring);
    var unlit = surface;
    unlit.albedo = vec3(0.0);
    unlit.emission = vec3(0.0);
    unlit.occlusion = 0.0;
    let own = (sward_shade(surface) - sward_shade(unlit) * bed_share) / (1.0 - bed_share);
    return for_display(own) * (1.0 - bed_share);
}
