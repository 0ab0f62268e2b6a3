//! The `sward` command, run as a user runs it.

use std::io::Read;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

const SWARD: &str = env!("CARGO_BIN_EXE_sward");

pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        Self(folder)
    }

    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(SWARD);
        command.args(words.split(' ')).current_dir(self.0.path());
        command
    }

    #[track_caller]
    fn succeed(&self, words: &str) -> Output {
        let output = self.command(words).output().unwrap();
        assert!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
        output
    }

    /// Runs a command that has to succeed, and gives its stdout.
    #[track_caller]
    pub fn run(&self, words: &str) -> String {
        String::from_utf8(self.succeed(words).stdout).unwrap()
    }

    /// Runs a command that has to succeed, and gives its stderr.
    #[track_caller]
    pub fn stderr_of(&self, words: &str) -> String {
        String::from_utf8(self.succeed(words).stderr).unwrap()
    }

    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        std::fs::read(self.0.path().join(name)).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }
}

#[test]
fn a_new_world_checks_plays_and_is_never_overwritten() {
    let folder = Folder::with(&[]);
    folder.run("new field");
    let said = folder.run("check field/world.toml");
    assert!(
        said.contains("PNG, 256×256") && said.contains("expected memory") && said.ends_with("ok, with 0 warnings\n"),
        "{said}"
    );
    assert_eq!(folder.run("play field/world.toml field/script.toml --probe -8,-8,8,8,4").lines().count(), 26);
    assert_eq!(folder.command("new field").output().unwrap().status.code(), Some(2));
}

#[test]
fn scatter_prints_the_same_csv_for_any_workers() {
    let folder = Folder::with(&[("w.toml", "[terrain]\nheight = -2\n[[layer]]\n[[layer]]\nname = 'b'\ndensity = 1")]);
    let all = folder.run("scatter w.toml --area -8,-8,8,8");
    assert!(
        all.starts_with("layer,species,x,y,z,height,width,yaw,bend,slot,flip,rank\ngrass,grass,")
            && all.lines().count() == 1 + 256 * 65
    );
    assert!(all == folder.run("scatter w.toml --area -8,-8,8,8 --workers 0"));
    assert!(
        folder
            .run("scatter w.toml --area -8,-8,8,8 --layer b")
            .lines()
            .skip(1)
            .all(|line| line.starts_with("b,") && line.contains(",-2.0000,"))
    );
}

#[test]
fn awkward_names_stay_text_in_the_csv_the_report_and_the_trace() {
    let folder = Folder::with(&[(
        "w.toml",
        "[[layer]]\nname = '=SUM(1,\"2\")'\nmax_distance = 20\nspecies = [{ name = '@a' }]",
    )]);
    assert!(
        folder.run("scatter w.toml --area 0,0,1,1").lines().nth(1).unwrap().starts_with("\"'=SUM(1,\"\"2\"\")\",'@a,")
    );
    folder.run("fly w.toml --no-render --lockstep --frames 5 --report r.json --trace t.json");
    assert_eq!(folder.json("r.json")["layers"][0], "=SUM(1,\"2\")");
    assert!(
        folder.json("t.json")["traceEvents"]
            .as_array()
            .unwrap()
            .iter()
            .any(|event| event["args"]["layer"] == "=SUM(1,\"2\")")
    );
}

#[test]
fn a_closed_pipe_ends_scatter_quietly() {
    let mut child = Folder::with(&[])
        .command("scatter --area 0,0,900,900")
        .current_dir(".")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn bad_input_exits_with_2_and_says_why() {
    let folder = Folder::with(&[("w.toml", "[[layer]]"), ("bad.toml", "[[layer]]\nstep = -1"), ("s.toml", "")]);
    let cases = [
        ("check gone.toml", "gone.toml"),
        ("fly bad.toml", "bad.toml, line 2: layer[0].step"),
        ("fly --size 0x0", "1280x720"),
        ("fly --path loop", "zigzag"),
        ("fly --from 2e9,0", "edge of the world"),
        ("fly --workers 9999", "workers"),
        ("shot --eye 1,2,3 --look 1,2,3", "--look"),
        ("shot --eye nan,0,0", "not a number"),
        ("shot --time -1", "--time"),
        ("scatter --area 1,1,0,0", "least corner"),
        ("scatter w.toml --area 0,0,1,1 --layer b", "\"grass\""),
        ("play w.toml s.toml --probe 0,0,1,1,0", "step above 0"),
        ("play w.toml", "this is a world file"),
        ("play w.toml s.toml --load w.toml", "not a Sward save"),
        ("play w.toml s.toml --save gone/a.save", "cannot save"),
    ];
    for (words, cause) in cases {
        let output = folder.command(words).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2)
                && said.contains(cause)
                && !said.contains("panicked")
                && output.stdout.is_empty(),
            "{words}: {said}"
        );
    }
}

#[test]
fn a_result_that_would_puzzle_comes_with_its_cause() {
    let folder = Folder::with(&[("fire.toml", "event = [{ do = 'ignite', at = [-10, -10] }]")]);
    folder.run("new .");
    let third = [&folder.read("world.toml")[..], b"[[layer.species]]\nname = 'third'"].concat();
    std::fs::write(folder.0.path().join("third.toml"), third).unwrap();
    let cases = [
        ("check third.toml", "\"third\" reads channel b of mask.png, which is all 0"),
        ("play world.toml fire.toml --probe 0,0,0,0,1", "a fire still burning"),
        ("play world.toml script.toml", "give --probe"),
        ("fly world.toml --from 900,0 --frames 3 --no-render", "no grass in view"),
        ("shot world.toml --eye 0,-20,0 --size 16x9 --grass-only", "under the ground"),
    ];
    for (words, cause) in cases {
        let output = folder.command(words).output().unwrap();
        assert!(
            output.status.success() && String::from_utf8_lossy(&output.stderr).contains(cause),
            "{words}: {output:?}"
        );
    }
}

#[test]
fn having_no_adapter_is_a_clear_error() {
    let output = Folder::with(&[]).command("shot").current_dir(".").env("WGPU_BACKEND", "noop").output().unwrap();
    assert!(
        output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains("install a Vulkan driver"),
        "{output:?}"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn having_no_display_is_a_clear_error_before_the_world_is_read() {
    let folder = Folder::with(&[]);
    let output = folder.command("view gone.toml").env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(
        String::from_utf8_lossy(&output.stderr),
        "error: there is no display to open a window on; use `sward fly` or `sward shot`\n"
    );
}

#[test]
fn a_flight_leaves_a_report_a_chart_pictures_and_a_trace_that_follows_a_chunk() {
    let folder = Folder::with(&[("w.toml", "[terrain]\nnoise = {}\n[[layer]]\ndensity = 8")]);
    let table = folder.run("fly w.toml --frames 6 --speed -90 --from -5,-5 --size 96x54 --report r.json --chart c.svg --pictures p --trace t.json --lockstep --verify");
    assert!(
        table.contains("Where the time went")
            && folder.read("c.svg").starts_with(b"<svg")
            && folder.read("p/frame-00006.png").starts_with(b"\x89PNG")
    );
    let report = folder.json("r.json");
    assert!(
        report["frames"] == 6
            && report["late_frames"] == 0
            && report["draw_calls_max"] == 3
            && report["adapter"].is_string()
    );
    for value in [
        &report["update_ms"]["p99"],
        &report["frame_ms"]["max"],
        &report["blades_drawn_p50"],
        &report["spawned_per_frame_max"],
        &report["resident_bytes_max"],
    ] {
        assert!(value.as_f64().unwrap() > 0.0);
    }
    let trace = folder.json("t.json");
    let events = trace["traceEvents"].as_array().unwrap();
    let mut journey: Vec<_> = events.iter().filter(|event| event["args"]["chunk"] == 1).take(4).collect();
    journey.sort_by(|a, b| a["ts"].as_f64().unwrap().total_cmp(&b["ts"].as_f64().unwrap()));
    assert_eq!(
        journey.iter().map(|event| event["name"].as_str().unwrap()).collect::<Vec<_>>(),
        ["request", "grow", "resident", "upload"]
    );
    assert!(
        events.iter().any(|event| event["ph"] == "C")
            && events.iter().any(|event| event["args"]["name"] == "sward worker 0")
    );
}

#[test]
fn the_gpus_passes_are_timed_in_order_on_a_track_of_their_own() {
    const PASSES: [&str; 4] = ["terrain depth", "bend, cull and pose", "shadows", "picture"];
    let folder = Folder::with(&[("w.toml", "look = { shadows = true }\n[[layer]]\ndensity = 2")]);
    folder.run("fly w.toml --frames 2 --size 32x18 --occlusion --report r.json --trace t.json");

    let report = folder.json("r.json");
    for pass in PASSES {
        assert!(report["stage_ms_mean"][format!("on the GPU / {pass}")].as_f64().unwrap() > 0.0, "{pass}");
    }
    let trace = folder.json("t.json");
    let events = trace["traceEvents"].as_array().unwrap();
    let slices: Vec<_> = events.iter().filter(|event| event["tid"] == 0 && event["ph"] == "X").collect();
    let names: Vec<_> = slices.iter().map(|slice| slice["name"].as_str().unwrap()).collect();
    // The frame that compiles the pipelines, and the two that were asked for.
    assert_eq!(names, PASSES.repeat(3));
}

const FIRE: [(&str, &str); 2] = [
    ("w.toml", "[[layer]]\ndensity = 8"),
    (
        "s.toml",
        "event = [{ do = 'ignite', radius = 30 }, { time = 3, do = 'wet', at = [6, 0] }, { do = 'walk', to = [9, 0] }]",
    ),
];

#[test]
fn a_scripts_time_counts_toward_the_update_and_the_frame() {
    let folder = Folder::with(&FIRE);
    folder.run("fly w.toml --script s.toml --no-render --frames 1 --report r.json");
    let report = folder.json("r.json");
    let stages = &report["stage_ms_mean"];
    let milliseconds = |value: &Value| value.as_f64().unwrap();

    assert!(stages["frame / script / simulate"].is_number() && stages["simulate"].is_null(), "{stages}");
    let both = milliseconds(&stages["frame / script"]) + milliseconds(&stages["frame / update"]);
    assert!(milliseconds(&report["update_ms"]["max"]) >= both, "{report}");
    assert!(milliseconds(&report["frame_ms"]["max"]) >= both, "{report}");
}

#[test]
fn verify_compares_the_picture_of_marked_grass_and_says_when_there_is_none() {
    const IDENTICAL: &str = "The view at the end is identical to a cold start there.\n";
    let folder = Folder::with(&FIRE);
    let flight = "fly w.toml --script s.toml --frames 4 --size 96x54 --lockstep --verify";

    let drawn = folder.stderr_of(flight);
    assert!(drawn.ends_with(IDENTICAL), "{drawn}");
    let undrawn = folder.stderr_of(&format!("{flight} --no-render"));
    assert!(undrawn.contains(IDENTICAL) && undrawn.contains("Only its blades were compared"), "{undrawn}");
}

#[test]
fn play_resumes_from_a_save_and_a_shot_is_repeatable() {
    let folder = Folder::with(&FIRE);
    let unbroken = folder.run("play w.toml s.toml --until 6 --probe -9,-9,9,9,1 --save whole.save");
    folder.run("play w.toml s.toml --until 3 --save half.save");
    assert!(
        unbroken == folder.run("play w.toml s.toml --load half.save --until 6 --probe -9,-9,9,9,1 --save resumed.save")
    );
    assert!(
        unbroken.starts_with("x,z,cut,wet,burn,snow,trample\n-9.0000,-9.0000,0.0000")
            && folder.read("whole.save") == folder.read("resumed.save")
    );
    let shot = |more: &str| {
        (
            folder.run(&format!("shot w.toml --eye -9,4,0 --look 0,0,0 --size 96x54 --time 2 --msaa 1 {more}")),
            folder.read("shot.png"),
        )
            .1
    };
    let scripted = shot("--script s.toml --player 0,0 --workers 0");
    assert!(scripted == shot("--script s.toml --player 0,0 --workers 3") && scripted != shot("--workers 1"));
}

/// A limit on file size stops the write halfway: by default with a signal that kills the process, and with
/// that ignored, with the same kind of error as a full disk.
#[cfg(unix)]
#[test]
fn a_kill_or_a_full_disk_during_a_save_leaves_the_earlier_one() {
    let folder = Folder::with(&FIRE);
    folder.run("play w.toml s.toml --until 1 --save a.save");
    let earlier = folder.read("a.save");
    for (trap, code) in [("", None), ("trap '' XFSZ;", Some(2))] {
        let line = format!("{trap} ulimit -c 0; ulimit -f 2; exec \"$0\" play w.toml s.toml --until 9 --save a.save");
        let output = Command::new("sh").args(["-c", &line, SWARD]).current_dir(folder.0.path()).output().unwrap();
        assert!(output.status.code() == code && folder.read("a.save") == earlier, "{output:?}");
    }
    folder.run("play w.toml s.toml --load a.save --until 2");
}

/// Mesa's lavapipe compiles, and leaks, a shader in every frame if one of its branches depends on uniforms alone.
#[test]
#[cfg(target_os = "linux")]
#[ignore = "it takes twenty seconds, so only the whole check runs it"]
fn drawing_does_not_grow_the_process() {
    let world = "look = { shadows = true }
        [[layer]]\ndensity = 0.2\nspecies = [{ head = { shape = 'flower' } }]
        [[layer]]\nname = 'b'\ndensity = 0.2\nshape = 'billboard'";
    let folder = Folder::with(&[("w.toml", world), ("s.toml", "event = [{ do = 'walk', to = [1, 0] }]")]);
    folder.run("fly w.toml --script s.toml --frames 200 --speed 0 --size 16x9 --occlusion --report r.json");
    let [early, late] = ["after_1_percent", "at_end"].map(|key| folder.json("r.json")["process_bytes"][key].as_f64());
    assert!(late.unwrap() < early.unwrap() + 15e6, "from {early:?} to {late:?} bytes");
}

#[test]
fn a_scope_and_an_orthographic_view_fly_and_shoot_and_bad_ones_are_refused() {
    let folder = Folder::with(&[("w.toml", "[[layer]]\ndensity = 20\nmax_distance = 60")]);
    for framing in ["--fov 5", "--ortho 12"] {
        folder.run(&format!("fly w.toml --frames 40 --path spin --height 6 --no-render --lockstep --verify {framing}"));
        folder.run(&format!("shot w.toml --size 64x1080 --eye 0,6,0 --look 40,0,0 --mode lod --grass-only {framing}"));
        // At 40 m a walker would see only the coarsest level, which is blue.
        let picture = image::load_from_memory(&folder.read("shot.png")).unwrap().into_rgb8();
        assert!(picture.pixels().all(|pixel| pixel[2] == 0) && picture.pixels().any(|pixel| pixel.0 != [0; 3]));
    }
    for (framing, advice) in
        [("--fov 180", "0.1 to 170"), ("--ortho -1", "0.05 to 5000"), ("--fov 9 --ortho 9", "cannot")]
    {
        let output = folder.command(&format!("shot {framing}")).output().unwrap();
        assert!(
            output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains(advice),
            "{output:?}"
        );
    }
}

#[test]
fn a_hill_shades_the_ground_behind_it_near_and_far() {
    // A ridge along Z, 20 m high, whose shadow reaches 100 m toward -X.
    let ridge = "v -400 0 -400\nv -400 0 400\nv -20 0 -400\nv -20 0 400\nv 0 20 -400\nv 0 20 400\nv 20 0 -400\nv 20 0 400\n\
                 f 1 2 4 3\nf 3 4 6 5\nf 5 6 8 7";
    let world = "terrain.mesh = 'ridge.obj'\nlook = { shadows = true, fog_density = 0, sun_direction = [1, 0.2, 0] }\n\
                 [[layer]]\ndensity = 20";
    let folder = Folder::with(&[("ridge.obj", ridge), ("w.toml", world)]);
    for height in [3, 40] {
        let [shaded, sunlit] = [-55, -150].map(|x| {
            folder.run(&format!("shot w.toml --size 32x32 --eye {x},{height},0 --look {x},0,0"));
            let picture = image::load_from_memory(&folder.read("shot.png")).unwrap().into_rgb8();
            picture.pixels().map(|pixel| f32::from(pixel[0])).sum::<f32>()
        });
        assert!(shaded < sunlit * 0.85, "from {height} m: {shaded}, {sunlit}");
    }
}

#[test]
fn presets_are_listed_and_written_out() {
    let folder = Folder::with(&[("named.toml", "[[layer]]\npreset = 'rice'")]);
    let names = folder.run("presets");
    assert!(names.lines().eq(sward::files::Preset::ALL.iter().map(|preset| preset.name())));

    folder.run("new paddy --preset rice");
    assert!(!String::from_utf8(folder.read("paddy/world.toml")).unwrap().contains("preset ="));
    let plants = folder.run("scatter paddy --area 0,0,2,2");
    assert!(plants.lines().count() > 500 && plants == folder.run("scatter named.toml --area 0,0,2,2"));
    for words in ["new paddy --preset wheat", "new other --preset rise"] {
        assert_eq!(folder.command(words).output().unwrap().status.code(), Some(2));
    }
    assert!(!folder.0.path().join("other").exists());
}

#[test]
fn check_takes_a_script_and_play_needs_none_to_show_a_save() {
    let script = "[[event]]\ndo = 'cut'\nat = [2, 2]\nrate = 3\n[[event]]\ndo = 'ignite'\nat = [90, 0]";
    let folder = Folder::with(&[
        ("w.toml", "[[layer]]\nsize = [8, 8]"),
        ("s.toml", script),
        ("bad.toml", "[[event]]\ndo = 'mow'"),
    ]);
    assert!(folder.run("check w.toml s.toml").ends_with("ok, with 2 warnings\n"));
    assert!(folder.stderr_of("check s.toml").contains("s.toml, line 4: event[0].rate"));
    assert_eq!(folder.command("check w.toml bad.toml").output().unwrap().status.code(), Some(2));
    assert!(folder.stderr_of("play w.toml s.toml --save a.save").contains("ignites bare ground"));
    for world in ["w.toml ", ""] {
        assert!(
            folder.run(&format!("play {world}--load a.save --probe 2,2,2,2,1")).contains("\n2.0000,2.0000,1.0000,")
        );
    }
}

#[test]
fn bench_prints_a_row_for_each_size_with_the_adapter_and_the_gpus_times() {
    let folder = Folder::with(&[]);
    let table = folder.run("bench --scene reference --size 64x36,128x72 --frames 3");
    let rows: Vec<Vec<_>> =
        table.lines().filter(|line| line.starts_with("| ")).map(|row| row.split(" | ").collect()).collect();
    assert!(table.contains("- Adapter: ") && rows.len() == 3 && rows[2][..2] == ["| Reference", "128x72"], "{table}");
    let cell = |name| rows[2][rows[0].iter().position(|&column| column == name).unwrap()];
    let number = |name| cell(name).parse::<f64>().unwrap();
    assert!(number("GPU: picture") > 0.0 && number("Frame") > number("Update") && number("Plants") > 1000.0, "{table}");
    assert_eq!(cell("GPU: shadows"), "-");
    assert_eq!(folder.command("bench --scene moon").output().unwrap().status.code(), Some(2));
}
