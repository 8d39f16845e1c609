//! A derivation as LF text, which the checker in `catalyst-twam` confirms.
//!
//! All values have one LF type. A rule is declared once, over its variables. What the checker cannot
//! compute becomes a premise with no rules of its own, and each use of it an assumed fact.

use std::collections::{HashMap, HashSet};

use catalyst_rules::{Basis, Binding, Derivation, Pattern, Place, Premise, Reason, Term};
use catalyst_syntax::FileId;

use super::derivation::{condition, location};
use crate::sources::Sources;

/// The certificate, the verdict and the assumptions. An error is a fault in the engine.
pub fn certify(
    derivation: &Derivation,
    sources: &Sources,
    files: &[FileId],
) -> Result<String, String> {
    let mut certificate = Certificate::default();
    certificate.taken.extend(["type", "prop", "value"].map(String::from));
    for step in &derivation.steps {
        let args = step.args.iter().map(|arg| certificate.value(arg)).collect();
        let fact = certificate.apply(Kind::Relation, &step.relation, args);
        let number = certificate.proofs.len() + 1;
        let (name, definition) = match &step.reason {
            Reason::Given(_) => (format!("given-{number}"), String::new()),
            Reason::Rule { place, head, substitution, premises } => {
                let at = location(place, sources, files);
                let instance = Instance::new(&mut certificate, *place, at, substitution);
                (
                    format!("step-{number}"),
                    format!(" = {}", instance.prove(&step.relation, head, premises)),
                )
            }
        };
        certificate.lemmas += &format!("{name} : {fact}{definition}.\n");
        certificate.proofs.push(name);
    }

    let Certificate { declarations, rule_lines, lemmas, assumptions, .. } = certificate;
    let text = format!("value : type.\n{declarations}{rule_lines}{lemmas}");
    catalyst_twam::check_lf(&text).map_err(|error| {
        format!("internal error: the LF checker refused the derivation: {error}")
    })?;
    let fact = derivation.steps.last().map_or("", |step| &step.text);
    let list = if assumptions.is_empty() {
        ", with no assumptions\n".to_owned()
    } else {
        format!(", with these assumptions:\n{}", assumptions.concat())
    };
    Ok(format!("\n{text}\ncertified: {fact}{list}"))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Constructor,
    Relation,
}

#[derive(Default)]
struct Certificate {
    declarations: String,
    rule_lines: String,
    lemmas: String,
    assumptions: Vec<String>,
    /// The name of each step's proof.
    proofs: Vec<String>,
    /// The program's names never hold `-`, and those made up here all do.
    names: HashMap<(Kind, String, usize), String>,
    taken: HashSet<String>,
    /// The number of each rule, by its LF type, and of each clause, by its place.
    rules: HashMap<String, usize>,
    clauses: HashMap<(u32, u32), usize>,
}

impl Certificate {
    /// A constant with its arguments. A constructor comes in brackets, ready to be an argument.
    fn apply(&mut self, kind: Kind, name: &str, args: Vec<String>) -> String {
        let name = self.constant(kind, name, args.len());
        match kind {
            _ if args.is_empty() => name,
            Kind::Constructor => format!("({name} {})", args.join(" ")),
            Kind::Relation => format!("{name} {}", args.join(" ")),
        }
    }

    /// Declares it on first use, under a name that LF can read and that nothing else has.
    fn constant(&mut self, kind: Kind, name: &str, arity: usize) -> String {
        let declared = self.names.entry((kind, name.to_owned(), arity)).or_insert_with(|| {
            let is_plain = name.starts_with(|c: char| c.is_ascii_lowercase())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
            let mut chosen = if is_plain { name.to_owned() } else { format!("{name:?}") };
            if !self.taken.insert(chosen.clone()) {
                chosen = format!("renamed-{}", self.taken.len());
                self.taken.insert(chosen.clone());
            }
            let result = if kind == Kind::Relation { "prop" } else { "value" };
            self.declarations += &format!("{chosen} : {}{result}.\n", "value -> ".repeat(arity));
            chosen
        });
        declared.clone()
    }

    fn value(&mut self, term: &Term) -> String {
        let mut all =
            |terms: &[Term]| terms.iter().map(|term| self.value(term)).collect::<Vec<_>>();
        let (name, args) = match term {
            Term::List(items) => {
                let items = all(items);
                let [cons, nil] = [("cons", 2), ("nil", 0)]
                    .map(|(name, arity)| self.constant(Kind::Constructor, name, arity));
                let cells: String = items.iter().map(|item| format!("({cons} {item} ")).collect();
                return format!("{cells}{nil}{}", ")".repeat(items.len()));
            }
            Term::Tuple(parts) => (tuple(parts.len()), all(parts)),
            Term::Constructor(name, args) => (name.clone(), all(args)),
            Term::Bool(truth) => (truth.to_string(), vec![]),
            Term::I32(number) => (number.to_string(), vec![]),
            Term::I64(number) => (format!("{number}L"), vec![]),
            Term::F32(number) => (format!("{number:?}F"), vec![]),
            Term::F64(number) => (format!("{number:?}D"), vec![]),
            Term::String(text) => (format!("'{text}'"), vec![]),
            Term::Other(text) => (format!("<{text}>"), vec![]),
            _ => (format!("{term:?}"), vec![]),
        };
        self.apply(Kind::Constructor, &name, args)
    }
}

fn tuple(length: usize) -> String {
    format!("tuple-{length}")
}

/// One use of a rule: its LF type, built beside the arguments that this use gives it.
struct Instance<'a> {
    certificate: &'a mut Certificate,
    clause: usize,
    location: String,
    substitution: &'a [Binding],
    /// The rule's own variables, then one for the result of each function, each with its value here.
    variables: Vec<(String, String)>,
    /// Each premise, and its proof here.
    premises: Vec<(String, String)>,
}

impl<'a> Instance<'a> {
    fn new(
        certificate: &'a mut Certificate,
        place: Place,
        location: String,
        substitution: &'a [Binding],
    ) -> Self {
        let next = certificate.clauses.len() + 1;
        let clause = *certificate.clauses.entry((place.part, place.start)).or_insert(next);
        let mut variables: Vec<(String, String)> = vec![];
        for Binding { name, value, .. } in substitution {
            let is_usable = name.starts_with(|c: char| c.is_ascii_uppercase())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
                && variables.iter().all(|(other, _)| other != name);
            let name = if is_usable { name.clone() } else { format!("V-{}", variables.len() + 1) };
            variables.push((name, certificate.value(value)));
        }
        Instance { certificate, clause, location, substitution, variables, premises: vec![] }
    }

    fn prove(mut self, relation: &str, head: &[Pattern], premises: &[Premise]) -> String {
        for premise in premises {
            match &premise.basis {
                Basis::Fact { relation, args, step } => {
                    let atom = self.atom(relation, args);
                    // A premise that is not an earlier step has no name yet, and the checker says so.
                    let proof =
                        self.certificate.proofs.get(*step).map_or("later-step", String::as_str);
                    self.premises.push((atom, proof.to_owned()));
                }
                Basis::Equal(left, right) => self.equal(left, right),
                Basis::Negation(_) | Basis::Function | Basis::Solver => {
                    let (text, reason) = condition(premise);
                    self.assume(None, &text.replace('\n', " "), &reason);
                }
            }
        }
        let conclusion = self.atom(relation, head);
        let binders = self.variables.iter().map(|(name, _)| format!("Π{name}:value. "));
        let arrows = self.premises.iter().map(|(premise, _)| format!("{premise} -> "));
        let Certificate { rules, rule_lines, .. } = self.certificate;
        let next = rules.len() + 1;
        let rule = rules
            .entry(binders.chain(arrows).chain([conclusion]).collect())
            .or_insert_with_key(|ty| {
                *rule_lines += &format!("rule-{next} : {ty}.\n");
                next
            });
        let args: String =
            self.variables.iter().chain(&self.premises).map(|(_, arg)| format!(" {arg}")).collect();
        format!("rule-{rule}{args}")
    }

    fn atom(&mut self, relation: &str, args: &[Pattern]) -> String {
        let args = args.iter().map(|arg| self.pattern(arg).0).collect();
        self.certificate.apply(Kind::Relation, relation, args)
    }

    fn equal(&mut self, left: &Pattern, right: &Pattern) {
        let ((left, value), (right, _)) = (self.pattern(left), self.pattern(right));
        let premise = self.certificate.apply(Kind::Relation, "is-equal", vec![left, right]);
        if self.certificate.taken.insert("equal-self".to_owned()) {
            self.certificate.rule_lines += "equal-self : ΠX:value. is-equal X X.\n";
        }
        self.premises.push((premise, format!("(equal-self {value})")));
    }

    /// The pattern in the rule, and its value here.
    fn pattern(&mut self, pattern: &Pattern) -> (String, String) {
        let (name, parts) = match pattern {
            Pattern::Variable(index) => return self.variables[*index].clone(),
            Pattern::Constant(term) => {
                let value = self.certificate.value(term);
                return (value.clone(), value);
            }
            Pattern::Computed(term) => {
                let result =
                    (format!("R-{}", self.variables.len() + 1), self.certificate.value(term));
                self.assume(
                    Some(&result),
                    &format!("an argument is {}", result.1),
                    "by evaluation",
                );
                self.variables.push(result.clone());
                return result;
            }
            Pattern::Constructor(name, parts) => (name.clone(), parts),
            Pattern::Tuple(parts) => (tuple(parts.len()), parts),
        };
        let (patterns, values) = parts.iter().map(|part| self.pattern(part)).unzip();
        [patterns, values].map(|args| self.certificate.apply(Kind::Constructor, &name, args)).into()
    }

    /// Adds a premise about the rule's variables and any `result`, and assumes it of their values.
    fn assume(&mut self, result: Option<&(String, String)>, claim: &str, reason: &str) {
        let name = format!("condition-{}-{}", self.clause, self.premises.len() + 1);
        let (patterns, values) =
            self.variables[..self.substitution.len()].iter().chain(result).cloned().unzip();
        let [premise, fact] =
            [patterns, values].map(|args| self.certificate.apply(Kind::Relation, &name, args));
        let proof = format!("assumed-{}", self.certificate.assumptions.len() + 1);
        self.certificate.lemmas += &format!("{proof} : {fact}.\n");
        let named = self.substitution.iter().filter(|it| !it.name.starts_with('_'));
        let values: String = named.map(|it| format!(", {} = {}", it.name, it.text)).collect();
        self.certificate.assumptions.push(format!(
            "  {proof}: {claim}  ({reason}, in the rule at {}{values})\n",
            self.location
        ));
        self.premises.push((premise, proof));
    }
}

#[cfg(test)]
mod tests {
    use catalyst_rules::{Program, Source};

    use super::*;

    #[test]
    fn a_wrong_derivation_is_refused() {
        let text = "rel e(i32, i32) rel p(i32, i32) e(1, 2). e(2, 3). p(X, Y) :- e(X, Y). p(X, Z) :- p(X, Y), e(Y, Z).";
        let mut sources = Sources::default();
        let files = [sources.add("a.flg", text)];
        let program = Program::load(&[Source::new("a.flg", text)]).unwrap();
        let right = program.run().finish().unwrap().why("p(1, 3)").unwrap().unwrap();
        assert!(certify(&right, &sources, &files).is_ok());

        for index in 0..right.steps.len() {
            let mut wrong = right.clone();
            wrong.steps[index].args[0] = Term::I32(7);
            assert!(certify(&wrong, &sources, &files).unwrap_err().contains("refused"));
        }
        let mut reordered = right.clone();
        reordered.steps.reverse();
        assert!(certify(&reordered, &sources, &files).unwrap_err().contains("refused"));
    }
}
