//! What a peer's process does for the comparison: it answers each line on stdin with one on stdout.

pub const SIZE: [u32; 2] = [1280, 720];

pub trait Peer {
    /// Runs a frame and waits for the GPU.
    fn frame(&mut self);
    /// The seconds that a frame takes.
    fn timed_frame(&mut self) -> f64 {
        time_on_cpu(|| self.frame())
    }
    /// Whether those are by a GPU's timestamps.
    fn has_gpu_clock(&self) -> bool {
        false
    }
    /// The last frame, as RGBA.
    fn pixels(&mut self) -> Vec<u8>;
    /// The blades that it holds, and the bytes of each on one side, CPU or GPU.
    fn blades(&mut self) -> [usize; 2];
    /// The seconds to generate every blade again on one thread, if that can be timed apart.
    fn regrow(&mut self) -> Option<f64>;
}

pub fn time_on_cpu(work: impl FnOnce()) -> f64 {
    let began = std::time::Instant::now();
    work();
    began.elapsed().as_secs_f64()
}

pub fn serve(mut peer: impl Peer) {
    for line in std::io::stdin().lines().map_while(Result::ok) {
        let answer = match line.as_str() {
            "frame" => peer.timed_frame(),
            "gpu clock" => f64::from(u8::from(peer.has_gpu_clock())),
            "blades" => peer.blades()[0] as f64,
            "bytes" => (2 * peer.blades().iter().product::<usize>()) as f64,
            "regrow" => peer.regrow().unwrap_or(f64::NAN),
            path => std::fs::write(path, peer.pixels()).map(|()| 0.0).unwrap(),
        };
        println!("answer {answer}");
    }
}
