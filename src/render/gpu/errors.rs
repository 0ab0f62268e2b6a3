//! Learns at once whether the device accepts something.

use std::task::{Context, Poll, Waker};

use super::wgpu;

/// What `make` makes, or why the device refused it. A browser would answer too late, so it is left to report that
/// itself.
pub(crate) fn catch_refusal<T>(device: &wgpu::Device, make: impl FnOnce() -> T) -> Result<T, wgpu::Error> {
    if cfg!(target_family = "wasm") {
        return Ok(make());
    }
    let validation = device.push_error_scope(wgpu::ErrorFilter::Validation);
    // The failure of a backend's own shader compiler counts as internal.
    let internal = device.push_error_scope(wgpu::ErrorFilter::Internal);
    let made = make();
    let internal_error = pop(internal);
    let validation_error = pop(validation);
    internal_error.or(validation_error).map_or(Ok(made), Err)
}

fn pop(scope: wgpu::ErrorScopeGuard) -> Option<wgpu::Error> {
    match std::pin::pin!(scope.pop()).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(error) => error,
        Poll::Pending => None,
    }
}
