//! The body of a save, and of a packet of changes, in each version and under a correct checksum.

#![no_main]

use sward::state::Brush;
use sward::{Area, Grass, Growth, Layer, Options, World};

const LIMIT: usize = 8 << 20;

/// It has a layer that reads ages and marks of its own.
fn farm() -> World {
    let mut crop = Layer::new("crop");
    (crop.growth, crop.regrow) = (Some(Growth::sown(10.0)), Some(5.0));
    World::new([Layer::new("lawn"), crop])
}

fn wrap(magic: &[u8], version: u32, body: &[u8]) -> Vec<u8> {
    let packed = miniz_oxide::deflate::compress_to_vec(body, 0);
    let header = [magic, &version.to_le_bytes(), &(body.len() as u64).to_le_bytes()].concat();
    [&header[..], &crc32fast::hash(&[&header[..], &packed].concat()).to_le_bytes(), &packed].concat()
}

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    for (is_packet, version) in [(false, 1), (false, 2), (false, 3), (true, 1), (true, 2), (true, 3)] {
        let mut grass = Grass::with_options(farm(), Options::with_workers(0)).unwrap();
        let taken = if is_packet {
            grass.apply_changes(&wrap(b"SWARDDIF", version, body), LIMIT)
        } else {
            grass.restore(&wrap(b"SWARDSAV", version, body), LIMIT)
        };
        if taken.is_err() {
            assert_eq!((grass.state().tile_count(), grass.state().tick()), (0, 0));
            continue;
        }
        grass.advance(0.1).unwrap();
        // The save may have left no room under its ceiling.
        _ = grass.harvest(&Brush::circle([2.0, 3.0], 1.0));
        let digest = grass.state().digest(Area::EVERYWHERE);
        grass.restore(&grass.state().to_bytes(), usize::MAX).unwrap();
        assert_eq!(grass.state().digest(Area::EVERYWHERE), digest);

        // Only now is it marked as this world's.
        let again = grass.state().to_bytes();
        grass.restore(&again, usize::MAX).unwrap();
        assert!(grass.state().to_bytes() == again);
    }
});
