//! Every small change to compiled code is either refused, or gives only answers that the source proves.

use std::collections::BTreeSet;
use std::time::Duration;

use catalyst_twam::{Options, Program};

use crate::{answers_of, compile};

const CLAUSES: &str = "t : type. z : t. o : t. s : t -> t. f : t -> t -> t.
    plus : t -> t -> t -> prop. plus(z, X, X). plus(s(X), Y, s(Z)) :- plus(X, Y, Z).
    go : t -> t -> prop. go(f(X, X), o). go(X, f(Y, s(W))) :- plus(X, Y, s(s(z))), plus(Y, o, W).";

/// Whether the source proves the answer for all values of its free variables, which become new constants.
fn provable(bindings: &[(String, String)]) -> bool {
    let constants: String = (1..10).map(|number| format!("k{number} : t. ")).collect();
    let [left, right] = [0, 1].map(|index| bindings[index].1.replace('_', "k"));
    !answers_of(
        &compile(&format!("{CLAUSES} {constants} ?- go({left}, {right}).")),
        &Options::default(),
        1,
    )
    .is_empty()
}

/// Names that can stand in for one another share a family.
fn family(word: &str) -> usize {
    match word {
        "ret" | "env" => 0,
        _ if word.starts_with("A_") || word.starts_with("X_") => 0,
        _ if word.starts_with(char::is_uppercase) || matches!(word, "z" | "o") => 1,
        _ if word.contains('/') || word.contains("cont") => 2,
        _ if word.starts_with(char::is_numeric) => 3,
        _ if word.contains('_') || word == "mov" => 4,
        _ => 5,
    }
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| !c.is_ascii_alphanumeric() && !"_-/".contains(c))
        .filter(|word| word.len() > usize::from(*word == "-"))
}

/// Each line dropped, doubled or swapped with the next, and each word replaced by the others of its family.
fn mutants(code: &str) -> BTreeSet<String> {
    let (signature, blocks) = code.split_at(code.find("query/0").unwrap());
    let (lines, vocabulary): (Vec<&str>, BTreeSet<&str>) =
        (blocks.lines().collect(), words(blocks).collect());
    let mut mutants = BTreeSet::new();
    for (index, &line) in lines.iter().enumerate() {
        let mut replace = |count: usize, text: &str| {
            mutants.insert(format!(
                "{signature}{}\n{text}\n{}",
                lines[..index].join("\n"),
                lines[index + count..].join("\n")
            ));
        };
        replace(1, "");
        replace(0, line);
        if let Some(next) = lines.get(index + 1) {
            replace(2, &format!("{next}\n{line}"));
        }
        for word in words(line).filter(|_| line.starts_with(' ')) {
            let start = word.as_ptr() as usize - line.as_ptr() as usize;
            for other in
                vocabulary.iter().filter(|&&other| other != word && family(other) == family(word))
            {
                replace(1, &format!("{}{other}{}", &line[..start], &line[start + word.len()..]));
            }
        }
    }
    mutants
}

#[test]
fn no_accepted_mutant_gives_an_unprovable_answer() {
    let original = compile(&format!("{CLAUSES} ?- go(P, Q)."));
    let options = Options { timeout: Duration::from_millis(200), memory: 1 << 20, proofs: false };
    let expected: Vec<_> = original.solve(&Options::default()).flatten().collect();
    assert!(expected.len() == 4 && expected.iter().all(|answer| provable(&answer.bindings)));
    assert!(!provable(&[("P".into(), "f(_1, _2)".into()), ("Q".into(), "o".into())]));

    let (mut refused, mut changed) = (0, 0);
    for mutant in mutants(&original.twam()) {
        let Ok(program) = Program::read(&mutant) else {
            refused += 1;
            continue;
        };
        let found: Vec<_> = program.solve(&options).take(8).flatten().collect();
        if found != expected {
            changed += 1;
            assert!(
                found.iter().all(|answer| provable(&answer.bindings)),
                "{found:?} from\n{mutant}"
            );
        }
    }
    // A mutant may lose or narrow answers, and some must, or the oracle was never asked.
    assert!(refused > 1000 && changed > 0, "{refused} refused, {changed} changed");
}
