mod decode;
mod fuzz;
mod limits;
mod ocaml;
mod ocaml_errors;
mod ocaml_reference;
mod show;
mod sml;

/// Runs `work` on a stack as large as the driver's.
fn on_large_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 20).spawn(work).unwrap().join().unwrap();
}
