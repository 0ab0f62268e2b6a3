// Takes the place of a host's shading in material functions, where the host lights what this gives.

alias ShadeOutput = SwardMaterial;

fn shade(surface: SwardSurface) -> SwardMaterial {
    var material = sward_material(surface);
    material.normal = to_host_axes(material.normal);
    return material;
}
