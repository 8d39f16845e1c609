mod decode;
mod fuzz;
mod limits;
mod ocaml;
mod ocaml_errors;
mod ocaml_reference;
mod show;
mod sml;

/// Runs `work` on a stack as large as the driver's.
fn on_large_stack(work: impl FnOnce()) {
    catalyst_common::stack::with_room(256 << 20, work);
}
