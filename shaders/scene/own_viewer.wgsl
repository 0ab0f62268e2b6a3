// In a draw, the scene is that of the view itself.

fn viewer() -> Viewer {
    return Viewer(vec3(0.0), scene.toward_viewer, scene.pixel_size);
}
