//! The logic as text of the spec language, with no more parentheses than it needs.

mod term;
mod text;

use catalyst_frontend::core::{Language, Program};

use crate::logic::{
    Binder, Refined, Relation, RelationKind, Set, SetKind, SetOperator, Spec, Specs, Term, Trust,
};
use text::{Level, Text, commas};

/// What it prints parses back, where the same names are in scope.
#[derive(Clone, Copy)]
pub struct Printer<'a> {
    program: &'a Program,
    specs: &'a Specs,
    language: Language,
}

impl<'a> Printer<'a> {
    /// For a spec of OCaml code.
    pub fn new(program: &'a Program, specs: &'a Specs) -> Self {
        Printer { program, specs, language: Language::OCaml }
    }

    /// The language decides how division is written.
    #[must_use]
    pub fn for_language(self, language: Language) -> Self {
        Printer { language, ..self }
    }

    pub fn term(&self, term: &Term) -> String {
        self.term_text(term).text
    }

    pub fn set(&self, set: &Set) -> String {
        self.set_text(set).text
    }

    /// `Rmem`, `Rmem[Rfst]` or `RNeq k`.
    pub fn relation(&self, relation: &Relation) -> String {
        match &*relation.kind {
            RelationKind::Identity => "RId".into(),
            RelationKind::Variable(name) => name.text.to_string(),
            RelationKind::Defined(id, args) => {
                let name = &self.specs.relation(*id).name;
                if args.iter().all(|arg| *arg.kind == RelationKind::Identity) {
                    return name.to_string();
                }
                format!("{name}[{}]", commas(args, |arg| self.relation(arg)))
            }
            RelationKind::Lambda { name, args, .. } => {
                let args = args.iter().map(|arg| self.term_text(arg).left(Level::Atom));
                [name.to_string()].into_iter().chain(args).collect::<Vec<_>>().join(" ")
            }
        }
    }

    pub fn refined(&self, refined: &Refined) -> String {
        match refined {
            Refined::Base { binder: Binder::Name(name), conjuncts } if conjuncts.is_empty() => {
                name.text.to_string()
            }
            Refined::Base { binder: pattern, conjuncts } => {
                let condition = Term::all(conjuncts.iter().map(|part| part.formula.clone()));
                format!("{{{} | {}}}", binder(pattern), self.term(&condition))
            }
            Refined::Tuple(parts) => format!("({})", commas(parts, |part| self.refined(part))),
            Refined::Function { name, param, result } => {
                let (shown, result) = (self.refined(param), self.refined(result));
                let arrow = match **param {
                    Refined::Function { name: None, .. } => format!("({shown}) -> {result}"),
                    _ => format!("{shown} -> {result}"),
                };
                name.as_ref().map_or(arrow.clone(), |name| format!("({arrow}) as {}", name.text))
            }
        }
    }

    /// The whole item, as a spec of the value `name`.
    pub fn spec(&self, name: &str, spec: &Spec) -> String {
        let mut text = String::from(match spec.trust {
            Trust::Claimed => "",
            Trust::Assumed => "assume ",
            Trust::Safety => "safe ",
        });
        if !spec.relation_vars.is_empty() {
            text += &format!("({}) ", commas(&spec.relation_vars, |var| self.relation(var)));
        }
        let is_word = name.chars().all(|c| c.is_alphanumeric() || "_'.".contains(c));
        text += &if is_word { name.to_owned() } else { format!("( {name} )") };
        format!("{text} : {}", self.refined(&spec.refined))
    }

    fn set_text(&self, set: &Set) -> Text {
        match &*set.kind {
            SetKind::Empty => Text::atom("{}"),
            SetKind::Row(row) => Text::atom(format!("{{{}}}", self.term(row))),
            SetKind::Binary(operator, left, right) => {
                let (symbol, level) = match operator {
                    SetOperator::Union => ("U", Level::Sum),
                    SetOperator::Difference => ("-", Level::Sum),
                    SetOperator::Intersection => ("inter", Level::Product),
                    SetOperator::Product => ("X", Level::Product),
                };
                // The paper's tool groups a mix differently, and its users are warned of one.
                let is_mixed = matches!(&*left.kind, SetKind::Binary(inner, ..)
                    if inner != operator || *inner == SetOperator::Difference);
                let mut left = self.set_text(left);
                if is_mixed && self.language == Language::Sml {
                    left = Text::atom(left.left(Level::Atom));
                }
                Text::infix(left, symbol, level, self.set_text(right))
            }
            SetKind::If(test, then, otherwise) => {
                self.conditional(test, &self.set(then), &self.set(otherwise))
            }
            SetKind::Apply(relation, value) => match &*relation.kind {
                RelationKind::Lambda { name, args, .. } => {
                    self.call(name, &[&args[..], std::slice::from_ref(value)].concat())
                }
                _ => self.call(&self.relation(relation), std::slice::from_ref(value)),
            },
        }
    }

    fn conditional(&self, test: &Term, then: &str, otherwise: &str) -> Text {
        Text::reaching(format!("if {} then {then} else {otherwise}", self.term(test)))
    }

    fn call(&self, name: &str, args: &[Term]) -> Text {
        Text::new(format!("{name}({})", commas(args, |arg| self.term(arg))), Level::Call)
    }
}

fn binder(pattern: &Binder) -> String {
    match pattern {
        Binder::Name(name) => name.text.to_string(),
        Binder::Tuple(parts) => format!("({})", commas(parts, binder)),
    }
}
