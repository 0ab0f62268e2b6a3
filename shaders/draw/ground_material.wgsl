// The far field, for a host's own material of its terrain.

// As `sward_ground`, but in the host's axes, and ready for physically based lighting.
fn sward_ground_material(position: vec3<f32>, normal: vec3<f32>, soil: vec3<f32>) -> SwardMaterial {
    var material = sward_material(sward_ground(from_host_axes(position), from_host_axes(normal), soil));
    material.normal = to_host_axes(material.normal);
    return material;
}
