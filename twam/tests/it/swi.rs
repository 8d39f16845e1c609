//! Random programs give SWI-Prolog's answers, in its order.

use std::process::Command;

use catalyst_twam::Options;
use fastrand::Rng;

use crate::{answers, compile};

const PROGRAMS: u64 = 300;
const TYPES: [&str; 2] = ["t", "u"];
/// Each constructor's name, argument types and type. The first four are constants.
const CONSTRUCTORS: [(&str, &[usize], usize); 8] = [
    ("a", &[], 0),
    ("b", &[], 0),
    ("c", &[], 1),
    ("d", &[], 1),
    ("s", &[0], 0),
    ("f", &[0, 0], 0),
    ("g", &[0, 1], 1),
    ("h", &[1, 0, 1], 1),
];

const DRIVER: &str = ":- set_prolog_flag(occurs_check, true).
:- style_check(-singleton).
report(Goal, Bindings) :- forall(limit(20, Goal), show(Bindings)), writeln(end).
show([]) :- !, writeln(true).
show(Bindings) :- term_variables(Bindings, Free), foldl(label, Free, 1, _),
  maplist(binding, Bindings, Texts), atomic_list_concat(Texts, ', ', Line), writeln(Line).
label(Variable, N, M) :- atom_concat('_', N, Variable), M is N + 1.
binding(Name = Value, Text) :- format(atom(Text), '~w = ~W', [Name, Value, [spacing(next_argument)]]).
";

struct Generator {
    rng: Rng,
    seed: u64,
    /// Each predicate's argument types, after a first that counts down so that every search ends.
    predicates: Vec<Vec<usize>>,
    variables: Vec<String>,
}

impl Generator {
    fn term(&mut self, ty: usize, depth: usize) -> String {
        if self.rng.u8(..10) < 6 {
            let variable = format!("{}{}", TYPES[ty].to_uppercase(), self.rng.u8(..4));
            if !self.variables.contains(&variable) {
                self.variables.push(variable.clone());
            }
            return variable;
        }
        let choices: Vec<_> =
            CONSTRUCTORS[..if depth == 0 { 4 } else { 8 }].iter().filter(|c| c.2 == ty).collect();
        let (name, types, _) = self.rng.choice(choices).unwrap();
        let arguments: Vec<_> = types.iter().map(|&ty| self.term(ty, depth - 1)).collect();
        if types.is_empty() {
            name.to_string()
        } else {
            format!("{name}({})", arguments.join(", "))
        }
    }

    fn atom(&mut self, predicate: usize, counter: &str) -> String {
        let arguments: String = self.predicates[predicate]
            .clone()
            .into_iter()
            .map(|ty| format!(", {}", self.term(ty, 2)))
            .collect();
        format!("p{}_{predicate}({counter}{arguments})", self.seed)
    }

    fn goals(&mut self, most: usize, counter: &str) -> String {
        let goal = |generator: &mut Self| {
            let predicate = generator.rng.usize(..generator.predicates.len());
            generator.atom(predicate, counter)
        };
        (0..self.rng.usize(1..=most)).map(|_| goal(self)).collect::<Vec<_>>().join(", ")
    }
}

/// The same program in T-Prolog and in Prolog.
fn generate(seed: u64) -> (String, String) {
    let mut rng = Rng::with_seed(seed);
    let predicates = (0..rng.usize(1..4))
        .map(|_| (0..rng.usize(1..5)).map(|_| rng.usize(..2)).collect())
        .collect();
    let mut generator = Generator { rng, seed, predicates, variables: Vec::new() };
    let arrows =
        |types: &[usize]| types.iter().map(|&ty| format!("{} -> ", TYPES[ty])).collect::<String>();
    let mut declarations = "t : type. u : type.\n".to_owned();
    declarations.extend(
        CONSTRUCTORS.map(|(name, types, ty)| format!("{name} : {}{}.\n", arrows(types), TYPES[ty])),
    );
    let mut clauses = String::new();
    for (predicate, types) in generator.predicates.clone().iter().enumerate() {
        declarations += &format!("p{seed}_{predicate} : t -> {}prop.\n", arrows(types));
        for _ in 0..generator.rng.usize(1..6) {
            clauses += &match generator.rng.bool() {
                true => format!("{}.\n", generator.atom(predicate, "_")),
                false => format!(
                    "{} :- {}.\n",
                    generator.atom(predicate, "s(N)"),
                    generator.goals(3, "N")
                ),
            };
        }
    }
    generator.variables.clear();
    let query = generator.goals(2, "s(s(a))");
    let bindings: Vec<_> =
        generator.variables.iter().map(|name| format!("'{name}' = {name}")).collect();
    (
        format!("{declarations}{clauses}?- {query}."),
        format!("{clauses}:- report(({query}), [{}]).\n", bindings.join(", ")),
    )
}

#[test]
fn random_programs_agree() {
    let (ours, theirs): (Vec<_>, String) = (0..PROGRAMS).map(generate).unzip();
    let file = tempfile::Builder::new().suffix(".pl").tempfile().unwrap();
    std::fs::write(&file, format!("{DRIVER}{theirs}")).unwrap();
    let output =
        Command::new("swipl").args(["-q", "-f", "none", "-g", "halt"]).arg(file.path()).output();
    let output = output.expect("this test needs `swipl`, which scripts/test installs");
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    let output = String::from_utf8(output.stdout).unwrap();
    let expected: Vec<Vec<&str>> =
        output.split_terminator("end\n").map(|text| text.lines().collect()).collect();
    assert_eq!(expected.len(), ours.len());
    assert!(expected.iter().filter(|lines| lines.is_empty()).count() > 20);
    assert!(expected.iter().filter(|lines| lines.len() > 1).count() > 100);

    for (source, expected) in ours.iter().zip(expected) {
        assert_eq!(answers(source), expected, "{source}");
        // So little memory forces many collections. A search that does not fit must agree as far as it gets.
        let program = compile(source);
        let cramped: Vec<_> = program
            .solve(&Options { memory: 600, ..Options::default() })
            .take(20)
            .flatten()
            .map(|a| a.to_string())
            .collect();
        assert_eq!(cramped, expected[..cramped.len()], "{source}");
    }
}
