//! What the checker says of random types and programs, against what the interpreter does with them.
//!
//! `CATALYST_M_SEEDS=5000` runs more of them.

use catalyst_dminor::Status;
use fastrand::Rng;

use crate::{assert_goes_wrong, check, run};

const PRELUDE: &str = "type List : Null | {a : Integer; b : List};
    length(l : List) : Integer where value >= 0 { l == null ? 0 : 1 + length(l.b) }
    sum(xs : Integer*) : Integer { from x in xs let s = 0 accumulate s + x }
    last(xs : Integer*) : Integer { from x in xs let s = 0 accumulate x }";

/// Fills each hole of a random template: `T` with a type, `E` with an expression, `V` with a value.
fn generate(rng: &mut Rng, hole: char, depth: u32) -> String {
    let templates: &[&str] = match (hole, depth == 0 || rng.u8(..5) == 0) {
        ('T', true) => &[
            "Any",
            "Integer",
            "Integer",
            "Text",
            "Logical",
            "Null",
            "List",
            "Collection",
            "[$V]",
            "(Integer*)",
            "(Integer where value > $N)",
            "(Integer where value <= $N)",
            "(Integer where value % 2 == 0)",
            "(List where length(value) > $N)",
            "(Integer* where sum(value) > $N)",
            "(Any* where $V in value)",
        ],
        ('T', false) => &[
            "($T | $T)",
            "($T | $T)",
            "($T & $T)",
            "(!$T)",
            "($T*)",
            "{a : $T}",
            "{b : $T}",
            "{a : $T; b : $T}",
            "closed {a : $T}",
            "($T* where value.Count > $N)",
            "($T* where value.Distinct == value)",
        ],
        ('V', true) => &["$N", "$N", "$N", "null", "true", "false", "\"s\"", "{}"],
        ('V', false) => &[
            "{$V}",
            "{$V, $V}",
            "{$N, $N}",
            "{a => $V}",
            "{b => $V}",
            "{a => $N, b => $V}",
            "{a => $N, b => null}",
        ],
        ('E', true) => &["v", "v", "v", "v", "$N", "$V"],
        ('E', false) => &[
            "(v in $T ? $E : $E)",
            "($E == $E ? $E : $E)",
            "(v in Integer ? v + $N : $E)",
            "(v in {a : Any} ? v.a : $E)",
            "{a => $E}",
            "{a => $N, b => $E}",
            "{$E, $E}",
            "($E :: $C)",
            "$C",
            "$C.Count",
            "$C.Count($E)",
            "(let v = $E in $E)",
            "(v in List ? length(v) : $E)",
            "(v in Integer* ? sum(v) - last(v) : $E)",
            "(from x in $C let v = $E accumulate (x in $T ? v : $E))",
            "($E in $T)",
            "($E).b",
        ],
        ('C', true) => &["(v in Collection ? v : {})", "(v in Collection ? v : {v})", "{$N, v}"],
        ('C', false) => &[
            "(from v in $C where v in $T select $E)",
            "(from v in $C select $E)",
            "($C ++ $C)",
            "($C \\ $C)",
            "$C.Distinct",
            "(bind v <- $C in $C)",
            "(from x in $C let y = {} accumulate x :: y)",
        ],
        _ => &["0", "1", "2", "-1"],
    };
    let mut parts = templates[rng.usize(..templates.len())].split('$');
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |text, part| {
        text + &generate(rng, part.chars().next().unwrap(), depth.saturating_sub(1)) + &part[1..]
    })
}

/// Checks `f(v : Sub) : Sup { body }`. Returns how often it was verified and then run, and refuted.
fn agree(seeds: u64, parts: impl Fn(&mut Rng) -> [String; 3]) -> (usize, usize) {
    let seeds = std::env::var("CATALYST_M_SEEDS").map_or(seeds, |seeds| seeds.parse().unwrap());
    let (mut exercised, mut refuted, mut unproved) = (0, 0, 0);
    for seed in 0..seeds {
        let rng = &mut Rng::with_seed(seed);
        let [sub, sup, body] = parts(rng);
        let function = format!("f(v : {sub}) : {sup} {{ {body} }}");
        let definitions = format!("{PRELUDE} {function}");
        let verdict = check(&definitions).definitions.pop().unwrap();
        match verdict.status {
            Status::Verified => {
                let values: Vec<String> =
                    (0..150).map(|index| generate(rng, 'V', index % 4)).collect();
                let all = format!(
                    "(from v in {{{}}} where v in {sub} select f(v)).Count",
                    values.join(", ")
                );
                let count = run(&definitions, &all)
                    .unwrap_or_else(|error| panic!("seed {seed}: {function}: {error}"));
                exercised += usize::from(count != "0");
            }
            Status::Refuted => {
                assert_goes_wrong(&definitions, &verdict.counterexample.unwrap().call);
                refuted += 1;
            }
            Status::Unproved => {
                println!("unproved, seed {seed}: {function}");
                unproved += 1;
            }
        }
    }
    println!("{exercised} verified and run, {refuted} refuted, {unproved} unproved");
    assert!(unproved * 10 < seeds, "{unproved} of {seeds} were not decided");
    (exercised, refuted)
}

#[test]
fn a_subtyping_that_is_proved_holds_of_generated_values() {
    let (exercised, refuted) = agree(250, |rng| {
        let [sub, a, b] = [2, 2, 1].map(|depth| generate(rng, 'T', depth));
        [sub, if rng.bool() { format!("{a} | !{b}") } else { a }, "v".to_owned()]
    });
    assert!(exercised > 30 && refuted > 30, "{exercised}, {refuted}");
}

#[test]
fn a_program_that_is_verified_does_not_go_wrong() {
    let (exercised, refuted) = agree(200, |rng| {
        let [sub, sup] = [1, 1].map(|depth| generate(rng, 'T', depth));
        [sub, if rng.bool() { format!("!{sup}") } else { sup }, generate(rng, 'E', 3)]
    });
    assert!(exercised > 30 && refuted > 30, "{exercised}, {refuted}");
}
