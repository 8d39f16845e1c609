//! The built-in specs, tested on values. This covers those that cannot be proved from OCaml's source.

use std::fs;
use std::path::Path;

use catalyst_eval::{Options, find_counterexample};
use catalyst_frontend::core::{ExprKind, Statement, VarId};
use catalyst_specs::logic::{Refined, Spec, Term, Trust};

use crate::support::Source;

const HEADER: &str = "module Set = Set.Make (Int)\nmodule Map = Map.Make (Int)\n";
/// They never return, or the interpreter does not choose a result for them.
const NOT_RUN: &[&str] = &[
    "Hashtbl.hash",
    "Hashtbl.seeded_hash",
    "Random.bits",
    "Random.full_int",
    "Random.int",
    "Stdlib.exit",
    "Stdlib.input",
    "String.hash",
];

struct Item {
    /// `List.rev`
    name: String,
    is_safe: bool,
    ty: String,
}

fn items(folder: &str) -> Vec<Item> {
    let mut all = Vec::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap() {
        let path = entry.unwrap().path();
        let stem = path.file_stem().unwrap().to_str().unwrap();
        let module = (stem[..1].to_uppercase() + &stem[1..]).replace("pair", "Pair");
        for item in fs::read_to_string(&path).unwrap_or_default().split(";\n") {
            let Some((head, ty)) = item.split_once(" : ") else { continue };
            let head = head.lines().last().unwrap().trim().trim_start_matches("(K) ");
            let name = head.trim_start_matches("safe ");
            if !name.contains(' ') {
                all.push(Item {
                    name: format!("{module}.{name}"),
                    is_safe: name != head,
                    ty: ty.into(),
                });
            }
        }
    }
    all.sort_by_key(|item| item.name.clone());
    all
}

fn never_returning(refined: &Refined) -> Refined {
    let mut changed = refined.clone();
    match &mut changed {
        Refined::Function { result, .. } => *result = never_returning(result).into(),
        Refined::Base { conjuncts, .. } => conjuncts[0].formula = Term::bool(false),
        Refined::Tuple(_) => unreachable!("no built-in spec ends in a tuple of types"),
    }
    changed
}

#[test]
fn no_input_breaks_a_built_in_spec() {
    try_to_break("../specs/library", ("main.ml", HEADER), "let");
}

#[test]
fn no_input_breaks_a_spec_of_the_basis() {
    try_to_break("../specs/library/sml", ("main.sml", ""), "val");
}

fn try_to_break(folder: &str, (file, header): (&str, &str), keyword: &str) {
    let mut items = items(folder);
    items.retain(|item| !item.is_safe && !NOT_RUN.contains(&&*item.name));
    let alias = |item: &Item| format!("{keyword} alias = {}\n", item.name.replace("Basis.", ""));
    let text = header.to_owned() + &items.iter().map(alias).collect::<String>();
    let mut source = Source::of_files(&[(file, &text)]);
    let mut faults = Vec::new();
    for (item, alias) in items.iter().zip(source.variables(|name| name == "alias")) {
        let is_claim = |spec: &&Spec| spec.trust == Trust::Claimed;
        let spec = source.specs.of(aliased(&source, alias)).iter().find(is_claim).unwrap().clone();
        let twin = Spec { refined: never_returning(&spec.refined), ..spec.clone() };
        let [found, refuted] = [spec, twin].map(|spec| {
            source.specs.specs.insert(alias, vec![spec]);
            find_counterexample(&source.program, &source.specs, alias, Options::default(), &[])
        });
        faults.extend(found.map(|found| format!("{}: {:?}", item.name, found.notes)));
        faults.extend(refuted.is_none().then(|| format!("{} was never run", item.name)));
    }
    assert!(!items.is_empty() && faults.is_empty(), "{faults:#?}");
}

fn aliased(source: &Source, alias: VarId) -> VarId {
    let value = |statement: &Statement| match statement {
        Statement::Let(bindings) if bindings[0].pattern.as_name() == Some(alias) => {
            let ExprKind::Var(var) = bindings[0].value.kind else { return None };
            Some(var)
        }
        _ => None,
    };
    source.program.unit(source.unit).statements.iter().find_map(value).unwrap()
}

#[test]
fn a_call_that_meets_a_safe_spec_does_not_raise() {
    let mut items = items("../specs/library");
    items.retain(|item| item.is_safe);
    let define = |item: &Item| {
        let args: String = (0..item.ty.matches("->").count()).map(|at| format!(" a{at}")).collect();
        let (name, params) = (&item.name, item.ty.strip_suffix('_').unwrap());
        let module = name.split('.').next().unwrap();
        let params = params.replace("<> zero", &format!("<> {module}.zero"));
        format!(
                "(*: call : {params} {{v | v}} *)
                 let call{args} = try ignore ({name}{args}); true with Not_found -> true | _ -> false\n"
            )
    };
    let source = Source::new(&items.iter().map(define).collect::<String>());
    let raises = |(item, call): (&Item, VarId)| {
        let found =
            find_counterexample(&source.program, &source.specs, call, Options::default(), &[]);
        found.map(|found| format!("{}: {}", item.name, found.call))
    };
    let faults: Vec<_> =
        items.iter().zip(source.variables(|name| name == "call")).filter_map(raises).collect();
    assert!(items.len() > 50 && faults.is_empty(), "{faults:#?}");
    let lax = Item {
        name: "List.nth".into(),
        is_safe: true,
        ty: "l -> {n | 0 <= n /\\ n <= len(l)} -> _".into(),
    };
    assert!(Source::new(&define(&lax)).search("call", Options::default()).is_some());
}
