//! What a player can rely on, from frame to frame.

use proptest::prelude::*;
use sward::record::{ColorFormat, Command, Device, Recorder, RendererOptions, Target};
use sward::state::{Brush, Effect};
use sward::{Area, ErrorKind};

use super::scenes::*;
use crate::common::*;

#[test]
fn a_walk_gives_every_command_and_those_of_compute_only_if_there_is_some() {
    let [with, without] = [true, false].map(|has_compute| {
        let (mut grass, mut host) = (burning(every_shape()), Host::new(device(has_compute)));
        walk_to(&mut grass, 0.0);
        host.frame(&grass);
        // The pool of blades has to grow for this.
        grass.edit(Area::EVERYWHERE, |world| world.layers[0].density = 400.0).unwrap();
        for step in 1..4 {
            walk_to(&mut grass, f64::from(step));
            host.frame(&grass);
        }
        host.recorder.forget_uploads();
        host.frame(&grass);
        assert!(host.recorder.stats().particles > 0);
        host.model.seen
    });
    let mut only_with: Vec<_> = with.difference(&without).copied().collect();
    only_with.sort_unstable();
    assert_eq!((with.len(), only_with), (16, vec!["ClearBuffer", "Dispatch", "ReadBack"]), "{with:?}");
}

#[derive(Clone, Debug)]
enum Event {
    Walk(f64),
    SkipFrame(f64),
    ForgetUploads,
    WarmUp,
    Cut,
    SetDensity(f64),
    SwapLayers,
    OtherGrass,
    LateOccluders(bool),
    Detail(f32),
}

fn event() -> impl Strategy<Value = Event> {
    prop_oneof![
        3 => (-200.0..200.0).prop_map(Event::Walk),
        1 => (-200.0..200.0).prop_map(Event::SkipFrame),
        1 => Just(Event::ForgetUploads),
        1 => Just(Event::WarmUp),
        1 => Just(Event::Cut),
        1 => (0.01..30.0).prop_map(Event::SetDensity),
        1 => Just(Event::SwapLayers),
        1 => Just(Event::OtherGrass),
        1 => any::<bool>().prop_map(Event::LateOccluders),
        1 => (0.3f32..3.0).prop_map(Event::Detail),
    ]
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn every_command_can_be_carried_out_whatever_happens(
        has_compute: bool,
        events in prop::collection::vec(event(), 12),
    ) {
        let (mut grass, mut host) = (burning(every_shape()), Host::new(device(has_compute)));
        let mut x = 0.0;
        for event in events {
            match event {
                Event::Walk(to) => x = to,
                Event::SkipFrame(to) => walk_to(&mut grass, to),
                Event::ForgetUploads => host.recorder.forget_uploads(),
                Event::WarmUp => host.recorder.warm_up(&grass.snapshot(), &mut host.recording),
                Event::Cut => _ = grass.apply(&Brush::circle([x + 3.0, 0.0], 2.0), Effect::Cut, 0.8).unwrap(),
                Event::SetDensity(to) => grass.edit(Area::EVERYWHERE, |world| world.layers[0].density = to).unwrap(),
                Event::SwapLayers => grass.edit(Area::EVERYWHERE, |world| world.layers.swap(0, 1)).unwrap(),
                Event::OtherGrass => grass = burning(every_shape()),
                Event::LateOccluders(late) => host.recorder.view_setup(0).occluders.as_mut().unwrap().late = late,
                Event::Detail(detail) => host.recorder.view_setup(0).detail = detail,
            }
            walk_to(&mut grass, x);
            host.frame(&grass);
        }
    }
}

#[test]
fn starting_afresh_frees_all_that_was_held() {
    let (mut grass, mut host) = (burning(every_shape()), Host::new(device(true)));
    walk_to(&mut grass, 0.0);
    let held = [(); 4].map(|()| {
        host.recorder.forget_uploads();
        host.frame(&grass);
        host.model.held()
    });
    assert!(held.iter().all(|counts| *counts == held[0]), "{held:?}");
}

#[test]
fn a_steady_frame_allocates_nothing_and_makes_nothing() {
    for has_compute in [true, false] {
        let (mut grass, mut host) = (burning(every_shape()), Host::new(device(has_compute)));
        // The fire has to have stopped growing.
        grass.advance(5.0).unwrap();
        let mut allocations = Vec::new();
        for step in 0..40 {
            // It sways, so that the lists and the uniforms change.
            walk_to(&mut grass, f64::from(step % 4) * 0.25);
            let snapshot = grass.snapshot();
            allocations.push(allocation_counter::measure(|| host.record(&snapshot)).count_total);
            let made = host.recording.commands().iter().find(|command| command.name().starts_with("Create"));
            assert!(step < 20 || made.is_none(), "frame {step}: {made:?}");
            host.play();
            host.model.awaited.clear();
        }
        assert!(allocations[0] > 0 && allocations[20..].iter().all(|&count| count == 0), "{allocations:?}");
        assert!(host.recorder.stats().particles > 0);
    }
}

#[test]
fn after_warming_up_no_frame_makes_a_pipeline() {
    for has_compute in [true, false] {
        let (mut grass, mut host) = (burning(every_shape()), Host::new(device(has_compute)));
        host.recorder.warm_up(&grass.snapshot(), &mut host.recording);
        host.play();
        let made = host.model.pipelines.len();
        walk_to(&mut grass, 0.0);
        host.frame(&grass);
        assert_eq!(host.model.pipelines.len(), made);
    }
}

#[test]
fn a_player_may_answer_a_read_back_late_or_never() {
    let (mut grass, mut host) = (burning(reference()), Host::new(device(true)));
    walk_to(&mut grass, 0.0);
    (0..10).for_each(|_| host.frame(&grass));
    assert_eq!((host.model.awaited.len(), host.recorder.stats().blades_drawn), (4, 0));

    let oldest = host.model.awaited.remove(0);
    assert_eq!(oldest.deliver(&[0]).unwrap_err().kind(), ErrorKind::Invalid);
    let ones = 1u32.to_le_bytes().repeat(oldest.size() as usize / 4);
    std::thread::spawn(move || oldest.deliver(&ones)).join().unwrap().unwrap();
    assert!(host.recorder.stats().blades_drawn > 0);
    host.frame(&grass);
    assert_eq!(host.model.awaited.len(), 4);
}

#[test]
fn what_a_device_cannot_do_is_refused_by_name() {
    let mut small = Device::default();
    small.most_texels = 512;
    let error = Recorder::new(small, &RendererOptions::default()).unwrap_err().to_string();
    assert!(error.contains("512"), "{error}");
    small = device(true);
    small.most_storage_bytes = 100;
    let error = Recorder::new(small, &RendererOptions::default()).unwrap_err().to_string();
    assert!(error.contains("100 bytes"), "{error}");

    let mut recorder = Recorder::new(Device::default(), &RendererOptions::default()).unwrap();
    assert!(!recorder.options().compute);
    let color = Target::color(ColorFormat::Float);
    for (target, named) in [
        (color.with_multiview(), "MULTIVIEW"),
        (color.with_bind_groups(0, 4), "bind_groups"),
        (Target::motion(), "motion_vectors"),
        (Target::effects(ColorFormat::Float), "effects"),
    ] {
        let error = recorder.add_target(target).unwrap_err().to_string();
        assert!(error.contains(named), "{error}");
    }
    let refusal = Command::EndPass.refusal("no pass is open");
    assert_eq!(refusal.to_string(), "the command EndPass cannot be carried out: no pass is open");
}
