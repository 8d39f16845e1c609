use catalyst_syntax::ast::{Constant, Expr, ExprKind, ItemKind};
use catalyst_syntax::{DecodeError, FileId, MAX_FILE_SIZE, Saved, decode, module_name};

const CLEAN: &str = "(* é *)\nlet x = 1\n\nlet y = 2";

#[test]
fn however_a_file_is_saved_it_gives_the_clean_text() {
    for line_end in ["\n", "\r\n", "\r", "\r\r\n"] {
        let text = CLEAN.replace('\n', line_end);
        let latin1: Vec<u8> = text.chars().map(|it| it as u8).collect();
        assert_eq!(decode(&latin1).unwrap(), CLEAN);
        for text in [format!("\u{feff}{text}"), text] {
            let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
            for bytes in
                [text.as_bytes().to_vec(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]
            {
                assert_eq!(decode(&bytes).unwrap(), CLEAN, "{bytes:?}");
            }
        }
    }
}

#[test]
fn broken_and_huge_files_are_refused() {
    assert_eq!(decode(b"\xff\xfea"), Err(DecodeError::BrokenUtf16));
    assert_eq!(decode(b"\xff\xfe\x00\xd8"), Err(DecodeError::BrokenUtf16));
    assert_eq!(decode(&vec![b' '; MAX_FILE_SIZE + 1]), Err(DecodeError::TooLarge));
    assert_eq!(decode(b""), Ok(String::new()));
}

/// The values that the last definition of a file may have.
fn strings(bytes: &[u8]) -> Vec<Vec<u8>> {
    fn values(expr: Expr) -> Vec<Vec<u8>> {
        match expr.kind {
            ExprKind::Constant(Constant::String(bytes)) => vec![bytes],
            ExprKind::If(_, older, Some(newer)) => [values(*older), values(*newer)].concat(),
            other => panic!("{other:?}"),
        }
    }
    let parse = if bytes.starts_with(b"val") { Saved::parse_sml } else { Saved::parse_structure };
    let mut parsed = parse(&Saved::of(bytes), FileId(0), &decode(bytes).unwrap()).unwrap();
    let ItemKind::Let { mut bindings, .. } = parsed.tree.pop().unwrap().kind else { panic!() };
    values(bindings.remove(0).value)
}

#[test]
fn a_string_has_the_bytes_that_were_saved() {
    let cases: &[(&[u8], &[u8])] = &[
        (b"let s = \"\xe9\\n\xe9\"", b"\xe9\n\xe9"),
        (b"let s = {id|\xe9|id}", b"\xe9"),
        (b"val s = \"\xe9\"", b"\xe9"),
        (b"let s = \"\xc3\xa9\"", b"\xc3\xa9"),
        (b"(* \xe9 *) let s = \"\xc3\xa9\\u{e9}\"", b"\xc3\xa9\xc3\xa9"),
        (b"let s = \"e\xcc\x81\"", b"e\xcc\x81"),
        (b"let s = {\xc3\xa9|a|e}|e\xcc\x81}", b"a|e}"),
        (b"let s = \"a\rb\"\n", b"a\rb"),
        (b"let t = 0\r\nlet s = \"a\nb\"\r\n", b"a\nb"),
        (b"let s = \"a\\\r\n  b\"\r\n", b"ab"),
        (b"val s = \"a\\\r\n  \\b\"\r\n", b"ab"),
    ];
    for (source, value) in cases {
        assert_eq!(strings(source), [*value], "{}", source.escape_ascii());
    }
}

#[test]
fn a_line_end_in_a_string_has_the_value_of_either_version() {
    assert_eq!(strings(b"let s = \"a\r\nb\""), [&b"a\r\nb"[..], b"a\nb"]);
    assert_eq!(strings(b"let t = 0\nlet s = {|\n\r\r\n|}"), [&b"\n\r\r\n"[..], b"\n\r\n"]);
}

#[test]
fn a_file_gives_its_module_the_name_that_ocaml_does() {
    let names = ["list", "été", "e\u{301}te\u{301}", "ß", "_a", ""].map(module_name);
    assert_eq!(names, ["List", "Été", "Été", "ẞ", "_a", ""]);
}
