//! Files that are past a limit are refused from their headers, and a ZIP is checked as its folder is.

use std::io::{Cursor, Write};

use sward::edit::Project;

use crate::generated::{assert_refused, png, png_16, tiff, with_file};

/// Far less than any of the files claims to hold.
const LITTLE_MEMORY: u64 = 16 << 20;

#[track_caller]
fn assert_refused_cheaply<T: std::fmt::Debug>(load: impl FnOnce() -> sward::Result<T>, words: &str) {
    let used = allocation_counter::measure(|| assert_refused(load(), words));
    assert!(used.bytes_max < LITTLE_MEMORY, "{used:?}");
}

/// A PNG of one pixel, whose header says that it is so many wide and high.
fn png_claiming(side: u32) -> Vec<u8> {
    let mut bytes = png(1, |_, _| [0; 4]);
    bytes[16..24].copy_from_slice([side.to_be_bytes(); 2].as_flattened());
    let checksum = crc32fast::hash(&bytes[12..29]);
    bytes[29..33].copy_from_slice(&checksum.to_be_bytes());
    bytes
}

fn archive_of(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for &(name, bytes) in files {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn an_image_past_its_limit_is_refused_from_its_header() {
    let huge_tiff =
        tiff::<tiff::encoder::colortype::Gray8>([1, 1], &[0], &[(256, &[60_000]), (257, &[60_000]), (278, &[60_000])]);
    let mask = "[[layer]]\nsize = [9, 9]\nmask.image = 'a'";
    let texture = "[[layer]]\nshape = 'mesh'\nspecies = { mesh = 'a', texture = 'a' }";
    let paint = "[[layer]]\npaint = { species = 'grass', density = { tile = [0, 0], image = 'a' } }";
    for (text, bytes, words) in [
        (mask, png_claiming(60_000), "split it into tiles"),
        (mask, huge_tiff, "split it into tiles"),
        (texture, png_claiming(9000), "at most 4096×4096"),
        ("[[layer]]\nshape = 'card'\natlas.image = 'a'", png_claiming(17_000), "scale it to at most"),
        (paint, png_claiming(9000), "128 × 128"),
    ] {
        assert_refused_cheaply(|| with_file(text, "a", &bytes), words);
    }
}

#[test]
fn an_archive_past_its_limit_is_refused_from_its_directory() {
    let mut bytes = archive_of(&[("world.toml", b"[[layer]]"), ("a.raw", &[0; 64])]);
    // An entry of the directory has its unpacked size 24 bytes after its signature.
    let entry = bytes.windows(4).rposition(|word| word == b"PK\x01\x02").unwrap();
    bytes[entry + 24..entry + 28].copy_from_slice(&(2u32 << 30).to_le_bytes());
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("w.zip");
    std::fs::write(&path, &bytes).unwrap();
    assert_refused_cheaply(|| Project::check(&path), "at most 1024 MiB");
    assert_refused_cheaply(|| Project::of_files("w.zip", vec![("w.zip".into(), bytes)]), "at most 1024 MiB");

    // Asking what it is does not read it either.
    std::fs::File::options().append(true).open(&path).unwrap().set_len(256 << 20).unwrap();
    assert!(allocation_counter::measure(|| _ = sward::files::kind_of(&path)).bytes_max < LITTLE_MEMORY);
}

#[test]
fn a_check_finds_every_tile_in_an_archive() {
    let world = b"[terrain]\nheightmap = 't/{x}_{z}.png'\nheight_range = [0, 9]\n[[layer]]\ndensity = 1";
    let tile = png_16(9, |_, z| z as u16 * 99);
    let names: Vec<_> = (0..40).map(|x| format!("level/t/{x}_0.png")).collect();
    let folder = tempfile::tempdir().unwrap();
    let check = |last_tile: &[u8]| {
        let tiles = names.iter().map(|name| (&**name, if name.contains("39") { last_tile } else { &tile[..] }));
        let files: Vec<_> = tiles.chain([("level/world.toml", &world[..])]).collect();
        std::fs::write(folder.path().join("w.zip"), archive_of(&files)).unwrap();
        Project::check(folder.path().join("w.zip"))
    };
    assert_eq!(check(&tile).unwrap().tile_areas.len(), 40);
    assert_refused(check(b"damaged"), "39_0.png");
}
