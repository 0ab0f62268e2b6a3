// Material functions for thin blades, which work their material out at the vertices. A fragment only adds stripes.
//
// The albedo is passed on as its square root, for the reason that `prelit.wgsl` gives.

struct VertexOutput {
    @builtin(position) clip: vec4<f32>,
    @location(0) @interpolate(perspective, centroid) albedo_and_roughness: vec4<f32>,
    @location(1) @interpolate(perspective, centroid) normal_and_reflectance: vec4<f32>,
    @location(2) @interpolate(perspective, centroid) emission_and_occlusion: vec4<f32>,
    //if IS_FAR
    @location(3) @interpolate(perspective, centroid) stripes: vec3<f32>,
    //end
}

struct FragmentInput {
    @location(0) albedo_and_roughness: vec4<f32>,
    @location(1) normal_and_reflectance: vec4<f32>,
    @location(2) emission_and_occlusion: vec4<f32>,
    //if IS_FAR
    @location(3) stripes: vec3<f32>,
    //end
}

@vertex
fn sward_vertex(in: VertexInput) -> VertexOutput {
    let vertex = plant_vertex_at(in.vertex, in.instance);
    let material = shade(surface_at(vertex));
    var out: VertexOutput;
    out.clip = clip_position(vertex.position);
    out.albedo_and_roughness = vec4(sqrt(material.albedo), material.roughness);
    out.normal_and_reflectance = vec4(material.normal, material.reflectance);
    out.emission_and_occlusion = vec4(material.emission, material.specular_occlusion);
    //if IS_FAR
    out.stripes = stripes_of(vertex);
    //end
    return out;
}

// Under MSAA, a host that has no `centroid` extrapolates the inputs.
@fragment
fn sward_fragment(in: FragmentInput) -> ShadeOutput {
    var albedo = in.albedo_and_roughness.rgb * in.albedo_and_roughness.rgb;
    //if IS_FAR
    albedo *= stripe_pattern(in.stripes);
    //end
    var material: SwardMaterial;
    material.albedo = saturate(albedo);
    material.normal = normalize(in.normal_and_reflectance.xyz);
    material.roughness = saturate(in.albedo_and_roughness.w);
    material.reflectance = saturate(in.normal_and_reflectance.w);
    material.specular_occlusion = saturate(in.emission_and_occlusion.w);
    material.emission = max(in.emission_and_occlusion.rgb, vec3(0.0));
    return material;
}
