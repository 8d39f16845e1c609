//! Large and deep programs end, with the right types.

use catalyst_frontend::core::Type;

use crate::support::{program, project};

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn long_programs() {
    let definitions = numbered(20_000, |n| format!("let f{} x = f{n} x\n", n + 1));
    assert_eq!(
        program(&format!("let f0 x = x + 1\n{definitions}")).type_of("f20000"),
        "int -> int"
    );
    let items = numbered(20_000, |n| format!("{n};"));
    assert_eq!(program(&format!("let it = [{items}]")).type_of("it"), "int list");
    let steps = numbered(20_000, |n| format!("let x = x + {n} in\n"));
    assert_eq!(program(&format!("let it x = {steps} x")).type_of("it"), "int -> int");
}

#[test]
fn deep_programs() {
    let run = || {
        let sum = numbered(2_000, |n| format!(" + {n}"));
        assert_eq!(program(&format!("let it x = x {sum}")).type_of("it"), "int -> int");
    };
    // Only dropping the tree needs this stack.
    catalyst_common::stack::with_room(64 << 20, run);
}

#[test]
fn an_exponential_type_is_cut_short() {
    let pairs = numbered(60, |n| format!("let x{} = (x{n}, x{n})\n", n + 1));
    let project = program(&format!("let x0 = 1 {pairs} let it = x60 = x60"));
    assert_eq!(project.type_of("x2"), "(int * int) * (int * int)");
    assert!(project.variable("x60").ty.any(&mut |ty| *ty == Type::Unknown));
    assert_eq!(project.type_of("it"), "bool");
}

#[test]
fn exponential_functors_are_cut_short() {
    let padding = " ".repeat(2_000);
    let functors = numbered(40, |n| {
        format!("module F{} () = struct module A = F{n} () {padding} include F{n} () end\n", n + 1)
    });
    let project = program(&format!(
        "module F0 () = struct let x = 1 end {functors} module M = F40 () let it = M.x"
    ));
    assert_eq!(project.meaning(), "foreign (M.x)");
}

#[test]
fn a_long_chain_of_files() {
    let file = |n: usize| (format!("m{n}.ml"), format!("let it = M{}.it", n + 1));
    let mut files: Vec<_> = (0..500).map(file).collect();
    files.push(("m500.ml".into(), "let it = 1".into()));
    let files: Vec<_> = files.iter().map(|(name, text)| (&**name, &**text)).collect();
    assert_eq!(project(&files).type_of("it"), "int");
}
