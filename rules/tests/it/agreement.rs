//! Random stratified programs: every way to evaluate one agrees with a naive evaluator.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;

use catalyst_rules::{Basis, Derivation, Model, Pattern, Program, Reason, Term};
use fastrand::Rng;

use crate::support::loaded;

const ARITIES: [usize; 7] = [2, 3, 2, 1, 2, 0, 2];
/// The first two relations have facts alone.
const STRATA: [usize; 7] = [0, 0, 1, 1, 2, 2, 3];

type Database = Vec<BTreeSet<Vec<i32>>>;

#[derive(Clone, Copy)]
enum Arg {
    Variable(usize),
    Constant(i32),
    /// One more than a bound variable, modulo the size of the domain.
    Next(usize),
    Any,
}

enum Literal {
    Atom(usize, Vec<Arg>),
    Absent(usize, Vec<Arg>),
    Less(Arg, Arg),
}

struct Rule {
    head: (usize, Vec<Arg>),
    body: Vec<Literal>,
}

struct Case {
    domain: i32,
    facts: Database,
    rules: Vec<Rule>,
}

impl Case {
    fn random(rng: &mut Rng, domain: i32, facts: usize) -> Case {
        let mut case = Case { domain, facts: vec![BTreeSet::new(); ARITIES.len()], rules: vec![] };
        for _ in 0..facts {
            let relation = if rng.u8(..8) > 0 { rng.usize(..2) } else { rng.usize(2..5) };
            case.facts[relation]
                .insert((0..ARITIES[relation]).map(|_| rng.i32(0..domain)).collect());
        }
        for head in (2..ARITIES.len()).chain(2..ARITIES.len()).chain(2..5) {
            let rule = case.random_rule(rng, head);
            case.rules.push(rule);
        }
        case
    }

    fn random_rule(&self, rng: &mut Rng, head: usize) -> Rule {
        let known = |rng: &mut Rng, bound: usize| match rng.u8(..8) {
            _ if bound == 0 => Arg::Constant(rng.i32(0..self.domain)),
            0 => Arg::Constant(rng.i32(0..self.domain)),
            1 => Arg::Next(rng.usize(..bound)),
            _ => Arg::Variable(rng.usize(..bound)),
        };
        let within = |stratum| STRATA.iter().filter(|it| **it <= stratum).count();
        let (mut body, mut bound) = (vec![], 0);
        for position in 0..rng.usize(1..5) {
            let choice = if position == 0 { 0 } else { rng.u8(..6) };
            let relation = rng.usize(..within(STRATA[head] - usize::from(choice == 4)));
            let mut arg = |_| match rng.u8(..8) {
                0 => Arg::Any,
                draw if choice < 4 && bound < 3 && (draw < 4 || position == 0 && draw < 7) => {
                    bound += 1;
                    Arg::Variable(bound - 1)
                }
                _ => known(rng, bound),
            };
            body.push(match choice {
                0..4 => Literal::Atom(relation, (0..ARITIES[relation]).map(&mut arg).collect()),
                4 => Literal::Absent(relation, (0..ARITIES[relation]).map(&mut arg).collect()),
                _ => Literal::Less(known(rng, bound), known(rng, bound)),
            });
        }
        Rule { head: (head, (0..ARITIES[head]).map(|_| known(rng, bound)).collect()), body }
    }

    fn naive(&self) -> Database {
        let mut database = self.facts.clone();
        for stratum in 1..=3 {
            let mut changed = true;
            while std::mem::take(&mut changed) {
                for Rule { head, body } in
                    self.rules.iter().filter(|it| STRATA[it.head.0] == stratum)
                {
                    let start = BTreeSet::from([vec![]]);
                    for values in body.iter().fold(start, |all, it| self.narrow(all, it, &database))
                    {
                        let row = head.1.iter().map(|arg| self.value(*arg, &values)).collect();
                        changed |= database[head.0].insert(row);
                    }
                }
            }
        }
        database
    }

    fn narrow(
        &self,
        all: BTreeSet<Vec<i32>>,
        literal: &Literal,
        facts: &Database,
    ) -> BTreeSet<Vec<i32>> {
        let step = |values: Vec<i32>| -> Vec<Vec<i32>> {
            let matches = |relation: &usize, args| -> Vec<_> {
                facts[*relation].iter().filter_map(|row| self.extend(&values, args, row)).collect()
            };
            let holds = match literal {
                Literal::Atom(relation, args) => return matches(relation, args),
                Literal::Absent(relation, args) => matches(relation, args).is_empty(),
                Literal::Less(a, b) => self.value(*a, &values) < self.value(*b, &values),
            };
            if holds { vec![values] } else { vec![] }
        };
        all.into_iter().flat_map(step).collect()
    }

    fn extend(&self, values: &[i32], args: &[Arg], row: &[i32]) -> Option<Vec<i32>> {
        let mut values = values.to_vec();
        for (arg, value) in args.iter().zip(row) {
            match *arg {
                Arg::Any => {}
                Arg::Variable(number) if number == values.len() => values.push(*value),
                _ if self.value(*arg, &values) == *value => {}
                _ => return None,
            }
        }
        Some(values)
    }

    fn value(&self, arg: Arg, values: &[i32]) -> i32 {
        match arg {
            Arg::Variable(number) => values[number],
            Arg::Constant(value) => value,
            Arg::Next(number) => (values[number] + 1) % self.domain,
            Arg::Any => unreachable!("a wildcard has no value"),
        }
    }

    fn clauses(&self) -> String {
        let args = |args: &[Arg]| -> Vec<String> {
            let show = |arg: &Arg| match arg {
                Arg::Variable(number) => format!("X{number}"),
                Arg::Constant(value) => value.to_string(),
                Arg::Next(number) => format!("(X{number} + 1) % {}", self.domain),
                Arg::Any => "_".to_owned(),
            };
            args.iter().map(show).collect()
        };
        let literal = |literal: &Literal| match literal {
            Literal::Atom(relation, it) => atom(*relation, &args(it)),
            Literal::Absent(relation, it) => format!("!{}", atom(*relation, &args(it))),
            Literal::Less(a, b) => args(&[*a, *b]).join(" < "),
        };
        let mut text = String::new();
        for (relation, rows) in self.facts.iter().enumerate() {
            text.extend(rows.iter().map(|row| atom(relation, row) + ". "));
        }
        for Rule { head, body } in &self.rules {
            let body: Vec<_> = body.iter().map(literal).collect();
            let mut rule = format!("\n{} :- {}.", atom(head.0, &args(&head.1)), body.join(", "));
            for name in ["X0", "X1", "X2"] {
                if rule.matches(name).count() == 1 {
                    rule = rule.replace(name, "_");
                }
            }
            text += &rule;
        }
        text
    }
}

fn atom(relation: usize, args: &[impl ToString]) -> String {
    let args: Vec<_> = args.iter().map(ToString::to_string).collect();
    if args.is_empty() {
        format!("r{relation}")
    } else {
        format!("r{relation}({})", args.join(", "))
    }
}

fn declarations(mut annotation: impl FnMut(usize) -> &'static str) -> String {
    let one = |(id, arity)| format!("{} rel {}\n", annotation(id), atom(id, &vec!["i32"; arity]));
    ARITIES.into_iter().enumerate().map(one).collect()
}

fn run(program: &Program, threads: usize) -> Model<'_> {
    let mut run = program.run();
    run.threads(NonZeroUsize::new(threads).unwrap());
    run.finish().unwrap()
}

fn numbers(rows: Vec<Vec<Term>>) -> BTreeSet<Vec<i32>> {
    let number =
        |term: Term| if let Term::I32(number) = term { number } else { panic!("{term:?}") };
    rows.into_iter().map(|row| row.into_iter().map(number).collect()).collect()
}

fn rows(model: &Model<'_>, relation: usize) -> BTreeSet<Vec<i32>> {
    numbers(model.rows(&format!("r{relation}")).unwrap())
}

/// Requires each step to be an instance of its rule, from earlier steps.
fn check_derivation(Derivation { steps }: &Derivation) {
    for (position, step) in steps.iter().enumerate() {
        let Reason::Rule { head, substitution, premises, .. } = &step.reason else { continue };
        let value = |pattern: &Pattern| match pattern {
            Pattern::Variable(number) => substitution[*number].value.clone(),
            Pattern::Constant(term) | Pattern::Computed(term) => term.clone(),
            _ => panic!("{pattern:?}"),
        };
        assert_eq!(head.iter().map(value).collect::<Vec<_>>(), step.args);
        for premise in premises {
            if let Basis::Fact { relation, args, step } = &premise.basis {
                assert!(*step < position && steps[*step].relation == *relation);
                assert_eq!(args.iter().map(value).collect::<Vec<_>>(), steps[*step].args);
            }
        }
    }
}

fn check_bottom_up(seeds: std::ops::Range<u64>, domain: i32, facts: usize, threads: usize) {
    let mut derived = 0;
    for seed in seeds.clone() {
        let case = Case::random(&mut Rng::with_seed(seed), domain, facts);
        let text = declarations(|_| "") + &case.clauses();
        let program = loaded(&text);
        let mut model = run(&program, threads);
        for (relation, expected) in case.naive().iter().enumerate() {
            assert_eq!(rows(&model, relation), *expected, "r{relation} in:\n{text}");
            derived += expected.len() - case.facts[relation].len();
            if let Some(row) = expected.last() {
                check_derivation(&model.why(&atom(relation, row)).unwrap().unwrap());
            }
        }
    }
    assert!(
        derived > 3 * domain as usize * seeds.count(),
        "the programs derive too little: {derived}"
    );
}

#[test]
fn semi_naive() {
    check_bottom_up(0..300, 4, 24, 1);
}

/// The tables are large enough for threads to start and for joins to be planned again.
#[test]
fn parallel() {
    check_bottom_up(1000..1006, 16, 400, 3);
}

#[test]
fn magic_sets() {
    let mut answers = 0;
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::random(rng, 4, 24);
        let annotations = ARITIES.map(|_| ["", "", "@topdown", "@bottomup"][rng.usize(..4)]);
        let asked = rng.usize(2..ARITIES.len());
        let wanted: Vec<_> =
            (0..ARITIES[asked]).map(|_| rng.bool().then(|| rng.i32(0..4))).collect();
        let args: Vec<_> =
            wanted.iter().map(|it| it.map_or("_".into(), |n| n.to_string())).collect();
        let query = format!("\n:- {}.", atom(asked, &args));
        let text = declarations(|id| annotations[id]) + &case.clauses() + &query;
        let (program, mut expected) = (loaded(&text), case.naive());
        let mut model = run(&program, 1 + seed as usize % 2);
        for (relation, all) in expected.iter().enumerate() {
            let found = rows(&model, relation);
            assert!(found.is_subset(all), "r{relation} in:\n{text}");
            assert!(
                annotations[relation] != "@bottomup" || found == *all,
                "r{relation} in:\n{text}"
            );
        }
        expected[asked]
            .retain(|row| row.iter().zip(&wanted).all(|(a, b)| b.is_none_or(|b| *a == b)));
        assert_eq!(numbers(model.query_rows()), expected[asked], "{text}");
        if let Some(row) = expected[asked].first() {
            check_derivation(&model.why(&atom(asked, row)).unwrap().unwrap());
            answers += 1;
        }
    }
    assert!(answers > 200, "too few queries have an answer: {answers}");
}

/// The same programs with each relation's columns within one term, which makes every atom a pattern.
#[test]
fn nested_terms() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::random(rng, 4, 24);
        let mut text = case.clauses();
        for (id, arity) in ARITIES.into_iter().enumerate() {
            let (columns, args) = (vec!["i32"; arity], &["A", "B", "C"][..arity]);
            let (annotation, packed) =
                (["", "@topdown"][rng.usize(..2)], format!("c{}", atom(id, args)));
            text = pack(&text, id);
            text +=
                &format!("\ntype t{id} = | c{} {annotation} rel n{id}(t{id})", atom(id, &columns));
            text +=
                &format!("\nrel {}\n{} :- n{id}({packed}).", atom(id, &columns), atom(id, args));
        }
        let program = loaded(&text);
        let mut model = run(&program, 1);
        for (relation, expected) in case.naive().iter().enumerate() {
            assert_eq!(rows(&model, relation), *expected, "r{relation} in:\n{text}");
            let explained = |row| model.why(&atom(relation, row)).unwrap().is_some();
            assert!(expected.iter().map(Vec::as_slice).take(1).all(explained));
        }
    }
}

/// Turns each `r1(..)` into `n1(cr1(..))`. A negation cannot have `_` within a term, so it stays.
fn pack(text: &str, id: usize) -> String {
    let name = format!("r{id}");
    let mut pieces = text.split(&name);
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |packed, piece| {
        if packed.ends_with('!') {
            return packed + &name + piece;
        }
        let mut depth = 0;
        let is_outside = |c| {
            depth += i32::from(c == '(');
            let outside = depth == 0;
            depth -= i32::from(c == ')');
            outside
        };
        let (args, rest) = piece.split_at(piece.find(is_outside).unwrap());
        format!("{packed}n{id}(c{name}{args}){rest}")
    })
}

#[test]
fn solve() {
    for seed in 0..100 {
        let case = Case::random(&mut Rng::with_seed(seed), 4, 24);
        let copy = |(relation, arity): (usize, usize)| {
            let atom = atom(relation, &["A", "B", "C"][..arity]);
            format!("{atom} :- s{} in model.\n", &atom[1..])
        };
        let copies: String = ARITIES.into_iter().enumerate().map(copy).collect();
        let clauses = case.clauses().replace('r', "s");
        let set = clauses.lines().map(|line| format!("rules {{ {line} }}")).collect::<Vec<_>>();
        let text =
            format!("{}const model = solve {}\n{copies}", declarations(|_| ""), set.join(" <+>\n"));
        let program = loaded(&text);
        let model = run(&program, 1 + seed as usize % 2);
        let found: Vec<_> = (0..ARITIES.len()).map(|relation| rows(&model, relation)).collect();
        assert_eq!(found, case.naive(), "{text}");
    }
}
