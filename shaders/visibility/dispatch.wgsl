// Workgroups are dispatched in rows, to stay under the limit on one dimension.

fn workgroup_index(id: vec3<u32>) -> u32 {
    return id.y * DISPATCH_WIDTH + id.x;
}

fn divide_up(count: u32, each: u32) -> u32 {
    return (count + each - 1u) / each;
}

fn dispatch_size(workgroups: u32) -> vec3<u32> {
    return vec3(min(workgroups, DISPATCH_WIDTH), divide_up(workgroups, DISPATCH_WIDTH), 1u);
}
