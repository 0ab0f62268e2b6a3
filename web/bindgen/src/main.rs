//! `sward-bindgen MODULE.wasm FOLDER`: the one step of the `wasm-bindgen` command that the playground needs. That
//! command takes several times as long to build, since it brings a test runner and a server.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = &arguments[..] else { return Err("give a .wasm file and a folder to write in".into()) };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(module).web(true)?.typescript(false).remove_name_section(true).omit_default_module_path(false);
    Ok(bindgen.generate(folder)?)
}
