//! Messages on standard input and output. One that cannot be read gets an error, and the session
//! goes on. The reader of `lsp_server` would end it.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

/// The most bytes of a message or a header line. The largest source file fits, even if it is all escapes.
const MAX_LENGTH: u64 = 256 << 20;

/// What is wrong with a message, and its id if it has one that can be read.
pub struct Malformed {
    id: Value,
    code: ErrorCode,
    why: String,
}

/// The next message, or none at the end of the input.
pub fn receive(input: &mut impl BufRead) -> Option<Result<Message, Malformed>> {
    let Some(length) = content_length(input)? else {
        return Some(Err(unreadable("the header has no valid Content-Length".to_owned())));
    };
    let mut body = Vec::new();
    let count = input.take(length).read_to_end(&mut body).ok()?;
    (count as u64 == length).then(|| parse(&body))
}

pub fn send(message: impl Into<Message>) {
    write(json!(message.into()));
}

pub fn refuse(Malformed { id, code, why }: Malformed) {
    write(json!({ "id": id, "error": { "code": code as i32, "message": why } }));
}

/// If this fails the editor is gone, which the end of the input will show.
fn write(mut message: Value) {
    message["jsonrpc"] = "2.0".into();
    let (body, mut output) = (message.to_string(), io::stdout().lock());
    let _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
        .and_then(|()| output.flush());
}

/// Reads a header. The outer option is empty at the end of the input.
fn content_length(input: &mut impl BufRead) -> Option<Option<u64>> {
    let (mut length, mut has_begun) = (None, false);
    loop {
        let mut line = Vec::new();
        input.take(MAX_LENGTH).read_until(b'\n', &mut line).ok().filter(|count| *count > 0)?;
        let line = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        if line.is_empty() && has_begun {
            return Some(length);
        }
        has_begun |= !line.is_empty();
        // After a wrong length, the rest of that message's body comes before the name.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok().filter(|length| *length <= MAX_LENGTH);
        }
    }
}

fn parse(body: &[u8]) -> Result<Message, Malformed> {
    let text = without_lone_surrogates(&String::from_utf8_lossy(body));
    let value: Value = serde_json::from_str(&text)
        .map_err(|error| unreadable(format!("the message is not JSON: {error}")))?;
    let id = value.get("id").filter(|id| id.is_string() || id.is_number()).cloned();
    // serde would take a request with a bad method for a response, and one with a bad id for a notification.
    let message = match (value.get("method"), value.get("id")) {
        (Some(_), Some(_)) => serde_json::from_value(value).ok().map(Message::Request),
        (Some(_), None) => serde_json::from_value(value).ok().map(Message::Notification),
        (None, _) if value.get("result").or(value.get("error")).is_some() => {
            serde_json::from_value(value).ok().map(Message::Response)
        }
        (None, _) => None,
    };
    message.ok_or_else(|| Malformed {
        id: id.unwrap_or_default(),
        code: ErrorCode::InvalidRequest,
        why: "the message is not a request, a notification or a response".to_owned(),
    })
}

fn unreadable(why: String) -> Malformed {
    Malformed { id: Value::Null, code: ErrorCode::ParseError, why }
}

/// An editor that counts in UTF-16 can send half of a character, which no Rust string can hold.
/// The replacement character is one unit too, so columns stay right.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(at) = rest.find('\\') {
        mended += &rest[..at];
        rest = &rest[at..];
        let (length, replacement) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (12, None),
            (Some(0xD800..0xE000), _) => (6, Some("\\uFFFD")),
            _ => (if rest.starts_with("\\\\") { 2 } else { 1 }, None),
        };
        mended += replacement.unwrap_or(&rest[..length]);
        rest = &rest[length..];
    }
    mended + rest
}
