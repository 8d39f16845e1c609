//! An inferred spec as text, from which parts can still be taken out.

use catalyst_frontend::core::{Type, TypeId, VarId};
use catalyst_specs::Printer;
use catalyst_specs::logic::{Comparison, Name, Substitution, Term, TermKind};
use catalyst_typecheck::Description;
use catalyst_vcgen::shorten;

use super::variables;
use crate::verify::Verifier;

/// An item that is longer has a line for each part of its postcondition.
const LONGEST_LINE: usize = 88;
/// How many times the weaker formulas that a failed part implied may take its place.
const MOST_REFILLS: u32 = 3;
/// The words that a parameter cannot be, or that it would hide.
const TAKEN: [&str; 22] = [
    "if", "then", "else", "in", "as", "is", "forall", "exists", "not", "inter", "div", "mod", "U",
    "X", "C", "length", "max", "min", "fst", "snd", "hd", "tl",
];

#[derive(Clone)]
pub struct Draft {
    pub var: VarId,
    /// The item up to its result.
    head: String,
    has_precondition: bool,
    result: Term,
    /// Everything that is believed of the result.
    pool: Vec<Term>,
    /// The members of the pool that imply the others, each with its text.
    shown: Vec<(Term, String)>,
    refills: u32,
}

impl Draft {
    pub(super) fn new(
        verifier: &Verifier,
        var: VarId,
        description: &Description,
        precondition: &[Term],
        postcondition: Vec<Term>,
    ) -> Option<Draft> {
        let (names, printer) = (naming(verifier, description), verifier.printer_for(var));
        let name = &verifier.program.variable(var).name;
        let is_word = name.chars().all(|c| c.is_alphanumeric() || "_'".contains(c));
        let mut head = if is_word { format!("{name} : ") } else { format!("( {name} ) : ") };
        let mut unplaced = verifier.essential(precondition);
        for (position, param) in description.params.iter().enumerate() {
            let later: Vec<Term> =
                description.params[position + 1..].iter().flat_map(variables).collect();
            let is_due = |part: &mut Term| !variables(part).iter().any(|one| later.contains(one));
            let condition = names.term(&Term::all(unplaced.extract_if(.., is_due)));
            let binder = binder(&printer, &names.term(param));
            head += &match condition.as_bool() {
                Some(true) => format!("{binder} -> "),
                _ => format!("{{{binder} | {}}} -> ", printer.term(&condition)),
            };
        }
        let equations = verifier.tightened(&verifier.independent(&postcondition));
        let pool = postcondition.into_iter().chain(equations);
        let result = names.term(&description.result);
        let mut draft = Draft {
            var,
            head,
            has_precondition: !precondition.is_empty(),
            pool: pool.map(|part| result_first(names.term(&part), &result)).collect(),
            result,
            shown: Vec::new(),
            refills: 0,
        };
        draft.fill(verifier);
        (!draft.is_empty()).then_some(draft)
    }

    pub fn is_empty(&self) -> bool {
        self.shown.is_empty() && !self.has_precondition
    }

    /// `name : type`, in the spec language.
    pub fn item(&self, verifier: &Verifier) -> String {
        let result = binder(&verifier.printer_for(self.var), &self.result);
        let parts: Vec<&str> = self.shown.iter().map(|(_, text)| &**text).collect();
        let with = |before: &str, between: &str| {
            format!("{}{before}{{{result} | {}}}", self.head.trim_end(), parts.join(between))
        };
        match with(" ", " /\\ ") {
            _ if parts.is_empty() => format!("{}{result}", self.head),
            line if line.len() <= LONGEST_LINE => line,
            _ => with("\n  ", &format!("\n  {}/\\ ", " ".repeat(result.len() + 1))),
        }
    }

    /// Takes out the parts with these texts, or else those that hold them. Says if there were any.
    pub fn weaken(&mut self, verifier: &Verifier, failed: &[&str]) -> bool {
        let bare = |text: &'_ str| text.trim_matches(['(', ')']).to_owned();
        let with = |text: &&str| -> Vec<Term> {
            let same = self.shown.iter().find(|(_, own)| bare(own) == bare(text));
            let around = self.shown.iter().filter(|(_, own)| own.contains(text));
            let found = same.map_or_else(|| around.collect(), |same| vec![same]);
            found.into_iter().map(|(part, _)| part.clone()).collect()
        };
        let dropped: Vec<Term> = failed.iter().flat_map(with).collect();
        self.refills += 1;
        if self.refills > MOST_REFILLS {
            self.pool = self.shown.iter().map(|(part, _)| part.clone()).collect();
        }
        self.pool.retain(|part| !dropped.contains(part));
        self.fill(verifier);
        !dropped.is_empty()
    }

    fn fill(&mut self, verifier: &Verifier) {
        let (printer, kept) = (verifier.printer_for(self.var), verifier.independent(&self.pool));
        let text = |part: &Term| match kept.len() {
            1 => printer.term(&shorten(part)),
            // As the left operand of a conjunction, it gets the parentheses that it needs.
            _ => {
                let both = Term::formula(TermKind::And(vec![shorten(part), Term::bool(true)]));
                printer.term(&both).trim_end_matches(" /\\ true").to_owned()
            }
        };
        self.shown = kept.iter().map(|part| (part.clone(), text(part))).collect();
    }
}

/// Gives each parameter and result a name of its own, the program's where it can.
fn naming(verifier: &Verifier, description: &Description) -> Substitution {
    let specs = verifier.specs;
    let captured = description.captured.iter().map(|(var, _)| verifier.program.variable(*var));
    let mut taken: Vec<String> = (captured.map(|variable| &*variable.name))
        .chain(specs.measures.iter().map(|measure| &*measure.name))
        .chain(specs.predicates.iter().map(|predicate| &*predicate.name))
        .chain(specs.relations.iter().map(|relation| &*relation.name))
        .chain(TAKEN)
        .map(str::to_owned)
        .collect();
    let params: Vec<Term> = description.params.iter().flat_map(variables).collect();
    let (named, unnamed): (Vec<_>, Vec<_>) = params.iter().partition(|one| own_name(one).is_some());
    let results = variables(&description.result);
    let for_results: &[&str] = if results.len() == 1 { &["v", "r"] } else { &["a", "b", "c", "d"] };
    let wishes = (named.into_iter().map(|param| (param, Vec::from_iter(own_name(param)))))
        .chain(results.iter().map(|result| (result, for_results.to_vec())))
        .chain(unnamed.into_iter().map(|param| (param, usual_names(&param.ty).to_vec())));
    let mut names = Substitution::default();
    for (term, wishes) in wishes {
        let TermKind::Var(name) = &*term.kind else { continue };
        let numbered = (1..).map(|number| format!("{}{number}", wishes[0]));
        let mut free = wishes.iter().map(|wish| (*wish).to_owned()).chain(numbered);
        let text = free.find(|text| !taken.contains(text)).unwrap_or_default();
        let renamed = Name { id: name.id, text: text.as_str().into() };
        names.terms.insert(name.clone(), Term::var(renamed, term.ty.clone()));
        taken.push(text);
    }
    names
}

fn own_name(variable: &Term) -> Option<&str> {
    let TermKind::Var(name) = &*variable.kind else { return None };
    let is_word = name.text.chars().all(|c| c.is_alphanumeric() || "_'".contains(c));
    (is_word && &*name.text != "_").then_some(&name.text)
}

fn usual_names(ty: &Type) -> &'static [&'static str] {
    match ty {
        Type::Arrow(_) => &["f", "g"],
        Type::Var(_) => &["x", "y", "z"],
        _ if ty.is(TypeId::LIST) => &["l", "xs", "ys"],
        _ if ty.is(TypeId::INT) => &["n", "m", "k"],
        _ if ty.is(TypeId::OPTION) => &["o"],
        _ => &["t", "u"],
    }
}

/// A name, or a tuple of binders. A unit has no name.
fn binder(printer: &Printer, value: &Term) -> String {
    match &*value.kind {
        TermKind::Tuple(parts) if parts.is_empty() => "_".to_owned(),
        TermKind::Tuple(parts) => {
            let parts: Vec<String> = parts.iter().map(|part| binder(printer, part)).collect();
            format!("({})", parts.join(", "))
        }
        _ => printer.term(value),
    }
}

/// An equation with the result on its left.
fn result_first(formula: Term, result: &Term) -> Term {
    let TermKind::CompareSets(Comparison::Equal, left, right) = &*formula.kind else {
        return formula;
    };
    let left_alone = variables(&left.compare(Comparison::Equal, left));
    match variables(result).iter().any(|one| left_alone.contains(one)) {
        true => formula,
        false => right.compare(Comparison::Equal, left),
    }
}
