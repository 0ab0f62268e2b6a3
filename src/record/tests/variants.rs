//! Every variant is valid, and can be translated for Metal, Direct3D and GL.

use super::sources::{self, Source};
use super::translate::{self, GLES_3_1, WEBGL2};

fn assert_translates(source: &Source) {
    translate::assert_translates(&source.name, &source.wgsl, if source.needs_compute { GLES_3_1 } else { WEBGL2 });
}

#[test]
fn the_compute_pass_the_maps_and_the_far_field_translate() {
    sources::others().iter().for_each(assert_translates);
}

#[test]
fn a_sample_of_the_draws_translates() {
    // A prime, so that the sample does not fall in step with the lists.
    sources::draws().step_by(53).for_each(|source| assert_translates(&source()));
}

#[test]
#[ignore = "it takes minutes; CI runs it"]
fn every_draw_translates() {
    let count = sources::draws().map(|source| assert_translates(&source())).count();
    println!("{count} variants");
}

/// A member that shared its name with a private function would be given the private prefix too.
#[test]
fn the_names_that_hosts_use_have_no_prefix() {
    let draws = sources::draws().step_by(53).map(|source| source());
    let mut checked = 0;
    for source in draws.chain(sources::others()) {
        for declaration in source.wgsl.split("struct Sward").skip(1) {
            let members = declaration.split_once('}').unwrap().0;
            assert!(!members.contains("sward__"), "{}: {members}", source.name);
            checked += 1;
        }
    }
    assert!(checked > 10);
}

/// Each language has its own way to ask for multiview, which wgpu picks for the device.
#[test]
fn every_stage_is_valid_with_multiview() {
    let sources = sources::multiview_draws();
    for source in &sources {
        translate::parse(source);
        assert!(source.contains("sward__enter_eye(in);"), "{source}");
    }
    assert!(sources.len() > 20);
}
