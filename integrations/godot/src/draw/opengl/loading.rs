//! Finds the functions of the OpenGL that Godot has loaded.

use std::ffi::{CStr, c_char, c_void};

use godot::classes::RenderingServer;
use godot::prelude::*;
use libloading::Library;

use crate::draw::player::Outcome;

type Lookup = unsafe extern "system" fn(*const c_char) -> *const c_void;

/// Each library that may be in use, with its function that finds the others.
const LIBRARIES: [(&str, &CStr); 5] = [
    ("opengl32.dll", c"wglGetProcAddress"),
    ("libGL.so.1", c"glXGetProcAddressARB"),
    ("libEGL.so.1", c"eglGetProcAddress"),
    ("libEGL.so", c"eglGetProcAddress"),
    ("/System/Library/Frameworks/OpenGL.framework/OpenGL", c""),
];

pub fn load() -> Outcome<glow::Context> {
    if RenderingServer::singleton().get_current_rendering_driver_name().contains("angle") {
        return Err("Compatibility is running on ANGLE; choose the driver opengl3, or another renderer".into());
    }
    // SAFETY: these are the system's own libraries, which Godot keeps loaded.
    let opened = LIBRARIES.into_iter().find_map(|(name, lookup)| Some((unsafe { Library::new(name) }.ok()?, lookup)));
    let (library, lookup) = opened.ok_or("there is no library of OpenGL")?;
    // SAFETY: each of those functions has this type.
    let lookup = unsafe { library.get::<Lookup>(lookup.to_bytes_with_nul()) }.ok();
    let find = |name: &CStr| {
        // SAFETY: only the address is read. Windows has the oldest functions in the library, and the rest by the lookup.
        let exported = unsafe { library.get::<*const c_void>(name.to_bytes_with_nul()) }.map(|symbol| *symbol);
        exported.unwrap_or_else(|_| lookup.as_ref().map_or(std::ptr::null(), |lookup| unsafe { lookup(name.as_ptr()) }))
    };
    if find(c"glGetString").is_null() {
        return Err("the library of OpenGL lacks its functions".into());
    }
    // SAFETY: `find` gives OpenGL's functions, and Godot's context is current on this thread.
    let context = unsafe { glow::Context::from_loader_function_cstr(find) };
    // The functions are used for as long as the process runs.
    std::mem::forget(library);
    Ok(context)
}
