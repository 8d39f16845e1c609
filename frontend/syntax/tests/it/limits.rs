use catalyst_syntax::{FileId, MAX_NESTING, parse_structure};

/// The start, a part to repeat, the middle, and another part to repeat.
type Shape = [&'static str; 4];

fn repeated([start, before, middle, after]: Shape, count: usize) -> String {
    [start, &before.repeat(count), middle, &after.repeat(count)].concat()
}

#[test]
fn long_flat_code_needs_little_stack() {
    for shape in [
        ["let x = [", "1; ", "]", ""],
        ["let x = ", "let y = 1 in f y; ", "y", ""],
        ["let x = function ", "| 1 -> 2 ", "", ""],
        ["let x = function ", "| 1 ", "-> 2", ""],
        ["", "let x = f y\n", "", ""],
    ] {
        assert!(parse_structure(FileId(0), &repeated(shape, 20_000)).is_ok(), "{shape:?}");
    }
}

#[test]
fn deep_code_is_refused_only_past_the_limit() {
    crate::on_large_stack(|| {
        for shape in [
            ["let x = ", "(", "1", ")"],
            ["let x = ", "1 + ", "1", ""],
            ["let x = ", "1 :: ", "[]", ""],
            ["let x = ", "if a then b else ", "c", ""],
            ["let x = ", "fun y -> ", "y", ""],
            ["let x = ", "let y = ", "1", " in y"],
            ["let x = ", "! ", "r", ""],
            ["let x = ", "", "r", ".f"],
            ["let ", "Some ", "x = y", ""],
            ["let x", " as x", " = y", ""],
            ["type t = ", "int -> ", "int", ""],
            ["type t = ", "", "int", " list"],
            ["", "module M = struct ", "", " end"],
            ["module M = F", "", "", " (X)"],
            ["module F ", "(X : S) ", "= X", ""],
        ] {
            let parse = |count| parse_structure(FileId(0), &repeated(shape, count));
            assert!(parse(MAX_NESTING - 5).is_ok(), "{shape:?}");
            assert_eq!(parse(MAX_NESTING + 5).err().map(|it| it.code), Some("limit"), "{shape:?}");
        }
    });
}
