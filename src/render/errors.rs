//! Learns at once whether the device accepts something.

use std::task::{Context, Poll, Waker};

use super::wgpu;

/// What `make` makes, and why the device refused it, if it did. A browser would answer too late, so it is left to report
/// that itself.
pub(crate) fn catch_refusal<T>(device: &wgpu::Device, make: impl FnOnce() -> T) -> (T, Option<wgpu::Error>) {
    if cfg!(target_family = "wasm") {
        return (make(), None);
    }
    let validation = device.push_error_scope(wgpu::ErrorFilter::Validation);
    // The failure of a backend's own shader compiler counts as internal.
    let internal = device.push_error_scope(wgpu::ErrorFilter::Internal);
    let made = make();
    let internal_error = if_ready(internal.pop()).flatten();
    let validation_error = if_ready(validation.pop()).flatten();
    (made, internal_error.or(validation_error))
}

/// The compiler's own words on what is wrong with a shader. From wgpu 31 on, the device's error leaves them out.
pub(crate) fn compile_error(module: &wgpu::ShaderModule) -> Option<String> {
    let mut messages = if_ready(module.get_compilation_info())?.messages.into_iter();
    messages.find(|message| message.message_type == wgpu::CompilationMessageType::Error).map(|error| error.message)
}

fn if_ready<T>(future: impl Future<Output = T>) -> Option<T> {
    match std::pin::pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => Some(output),
        Poll::Pending => None,
    }
}
