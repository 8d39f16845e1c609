//! The checker cannot prove an `exists` that has no set, so this gives it one.
//!
//! `exists i. f(i) ~> y` becomes `exists i in Rmem(Seen.i). f(i) ~> y`, which implies it. In return
//! `f` is taken to return only if its `i` is in `Seen.i`. That loses no run, because the proof holds
//! whatever that list is, and a run that returns has made finitely many calls.

use super::items::{names, split};

pub fn bounded(spec: &str) -> String {
    let Some((head, ty)) = spec.split_once(" : ") else { return spec.into() };
    let mut pieces = ty.split("exists ");
    let mut text = pieces.next().unwrap().to_owned();
    let mut witnesses = Vec::new();
    for piece in pieces {
        let (binder, body) = piece.split_once('.').unwrap();
        if binder.contains(" in ") {
            text += &format!("exists {piece}");
            continue;
        }
        let sets: Vec<_> = names(binder).iter().map(|name| format!("Rmem(Seen.{name})")).collect();
        text += &format!("exists {binder} in {}.{body}", sets.join(" X "));
        witnesses.extend(names(binder));
    }
    if witnesses.is_empty() {
        return spec.into();
    }
    let parts: Vec<_> = split(&text, "->").iter().map(|part| recording(part, &witnesses)).collect();
    format!("{head} : {}", parts.join(" -> "))
}

/// Takes `(i -> y) as f` to `(i -> {y | i in Rmem(Seen.i)}) as f`.
fn recording(param: &str, witnesses: &[&str]) -> String {
    let Some((ty, function)) = param.split_once(") as ") else { return param.into() };
    let parts = split(&ty[1..], "->");
    let recorded = parts.iter().filter(|name| witnesses.contains(name));
    let facts: Vec<_> = recorded.map(|name| format!("{name} in Rmem(Seen.{name})")).collect();
    let (result, params) = parts.split_last().unwrap();
    format!("({} -> {{{result} | {}}}) as {function}", params.join(" -> "), facts.join(" /\\ "))
}
