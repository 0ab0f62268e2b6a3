//! Sward against itself and against memcpy. `cargo bench -- WORD` runs the groups whose name has that word.
//!
//! Times drift on a shared machine, so the sides of each ratio take turns and their medians are compared.
//! That is why this is not a criterion suite, which would run each side to its end.

mod apart;
mod frames;
mod heavy;
mod instanced;
#[path = "../../tests/suite/likeness.rs"]
mod likeness;
mod living;
mod meshes;
mod multiplayer;
mod quads;
mod race;
mod scatter;
mod screen;
mod sharing;
mod streaming;
mod truth;

fn main() {
    let groups: [(&str, fn()); 27] = [
        ("scatter", scatter::kernels),
        ("roads", scatter::roads),
        ("noise", scatter::noises),
        ("rules", scatter::rules),
        ("apart", apart::all),
        ("workers", streaming::workers),
        ("update", streaming::updates),
        ("snapshot", streaming::snapshots),
        ("fire", streaming::fire),
        ("heavy", heavy::all),
        ("hitch", multiplayer::hitch),
        ("traffic", multiplayer::traffic),
        ("save", multiplayer::saves),
        ("queries", living::queries),
        ("farming", living::a_day),
        ("living", living::frames),
        ("frame", frames::thinning_and_range),
        ("interactors", frames::interactors),
        ("scaling", frames::scaling),
        ("quads", quads::of_reference),
        ("quads of each level", quads::of_each_level),
        ("layers", sharing::layers),
        ("eyes", sharing::eyes),
        ("memory", sharing::memory),
        ("meshes", meshes::against_instancing),
        ("truth", truth::scenes),
        ("climb", truth::climb),
    ];
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, run) in
        groups.iter().filter(|(name, _)| words.is_empty() || words.iter().any(|word| name.contains(word)))
    {
        println!("\n{name}");
        run();
    }
}
