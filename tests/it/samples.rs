//! Small programs that several tests share.

/// Verifies.
pub const COPY: &str = "\
(*: copy : l -> {v | Rmem(v) = Rmem(l)} *)
let rec copy = function [] -> [] | x :: xs -> x :: copy xs
";

/// Refuted at line 2, column 47.
pub const LOSSY_COPY: &str = "\
(*: copy : l -> {v | Rmem(v) = Rmem(l)} *)
let rec copy = function [] -> [] | _ :: xs -> copy xs
";

/// For `store.ml`.
pub const HEAD: &str = "let head = function x :: _ -> x | [] -> failwith \"empty\"\n";
pub const HEAD_NEEDS_AN_ITEM: &str = "head : {l | Rmem(l) <> {}} -> {v | v in Rmem(l)};\n";
pub const HEAD_TAKES_ANY: &str = "head : l -> {v | v in Rmem(l)};\n";

/// `good` meets the precondition of `Store.head`, and `bad` does not.
pub const CLIENT: &str = "\
let good x = Store.head [ x ]
let bad l = Store.head l
";

/// The spec of `rev` needs one for `go`.
pub const WITH_HELPER: &str = "\
let rec go acc = function [] -> acc | x :: xs -> go (x :: acc) xs

(*: rev : l -> {v | Rmem(v) = Rmem(l)} *)
let rev l = go [] l
";

/// A file's bytes in each way that people save it. `text` has only Latin-1 characters.
pub fn encodings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let (marked, crlf) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    vec![
        ("UTF-8", text.into()),
        ("CRLF", crlf.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("byte-order mark", marked.clone().into()),
        ("Latin-1", text.chars().map(|c| u8::try_from(c).unwrap()).collect()),
        ("UTF-16 LE with CRLF", utf16(&format!("\u{feff}{crlf}"), u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 with no mark", utf16(text, u16::to_le_bytes)),
        ("no final newline", text.trim_end().into()),
    ]
}
