
@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> FragmentOutput {
    return deferred_output(in, ground_input(in, is_front));
}
