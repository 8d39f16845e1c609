//! Generated text has two readers. The compiler gets code that logs what each probe sees, and
//! catalyst gets a claim in each probe's place. Control characters mark those parts, and the parts
//! that shrinking can take away.

use std::ops::Range;

const LOGGING: [char; 2] = ['\u{1}', '\u{2}'];
const PROBE: [char; 2] = ['\u{3}', '\u{4}'];
/// Around a part, with the text that can replace it before the middle mark.
const PART: [char; 3] = ['\u{5}', '\u{6}', '\u{7}'];

/// Code for the compiler alone.
pub fn logging(code: &str) -> String {
    format!("{}{}{}", LOGGING[0], for_compiler(code), LOGGING[1])
}

/// The place for a probe's claim.
pub fn probe(id: usize) -> String {
    format!("{}{id}{}", PROBE[0], PROBE[1])
}

/// A part that shrinking may replace with `simpler`.
pub fn replaceable(part: &str, simpler: &str) -> String {
    format!("{}{simpler}{}{part}{}", PART[0], PART[1], PART[2])
}

pub fn for_compiler(text: &str) -> String {
    render(text, true, &mut |_| String::new())
}

pub fn for_catalyst(text: &str, mut claim: impl FnMut(usize) -> String) -> String {
    render(text, false, &mut claim)
}

fn render(mut text: &str, logs: bool, claim: &mut dyn FnMut(usize) -> String) -> String {
    let mut rendered = String::new();
    while let Some(at) = text.bytes().position(|byte| byte <= PART[2] as u8) {
        let (mark, rest) = (text.as_bytes()[at] as char, &text[at + 1..]);
        rendered += &text[..at];
        text = if mark == LOGGING[0] && !logs {
            rest.split_once(LOGGING[1]).unwrap().1
        } else if mark == PROBE[0] {
            let (id, rest) = rest.split_once(PROBE[1]).unwrap();
            rendered += &claim(id.parse().unwrap());
            rest
        } else if mark == PART[0] {
            rest.split_once(PART[1]).unwrap().1
        } else {
            rest
        };
    }
    rendered + text
}

/// Each way to make the text simpler: a range, and what to put there. A part can also give way to
/// one inside it that has the same replacement, and so the same type.
pub fn simplifications(text: &str) -> Vec<(Range<usize>, &str)> {
    let (mut open, mut parts) = (Vec::new(), Vec::new());
    for (at, mark) in text.char_indices() {
        if mark == PART[0] {
            open.push(at);
        } else if mark == PART[2] {
            let start = open.pop().unwrap();
            parts.push((start..at + 1, text[start + 1..].split_once(PART[1]).unwrap().0));
        }
    }
    let mut found = parts.clone();
    for (outer, simpler) in parts.iter().filter(|(_, simpler)| !simpler.is_empty()) {
        let inner = parts.iter().filter(|(inner, other)| {
            other == simpler && outer.start < inner.start && inner.end < outer.end
        });
        found.extend(inner.map(|(inner, _)| (outer.clone(), &text[inner.clone()])));
    }
    found
}
