use catalyst_syntax::{DecodeError, MAX_FILE_SIZE, decode};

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
