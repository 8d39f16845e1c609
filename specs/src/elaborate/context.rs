//! What is known while one item is read, and the wording of its sort errors.

use std::sync::Arc;

use catalyst_common::wording;
use catalyst_frontend::core::{Type, TypeId, TypeMap, TypeVar, VarId};
use catalyst_syntax::{Diagnostic, Span};

use super::recursion::Recursion;
use super::unify::map_parts;
use super::{Elaborator, Failure, Result};
use crate::codes;
use crate::logic::{Name, Relation, RelationKind, Term};
use crate::syntax::ast::Word;
use crate::table::Site;

const MAX_QUOTE: usize = 60;

pub struct Context<'e, 'a> {
    pub all: &'e mut Elaborator<'a>,
    pub site: Site,
    /// Later ones hide earlier ones.
    pub locals: Vec<(Arc<str>, Term)>,
    pub relation_vars: Vec<Relation>,
    /// The instance of the enclosing function at which this item is read.
    pub narrowing: TypeMap,
    /// The unknowns that stand for what the front end could not type, and what it said there.
    pub untyped: Vec<(Type, Type)>,
    /// The arguments of `length`, which takes three types.
    pub lengths: Vec<(Type, Span)>,
    /// Present in a relation, a bag or a measure.
    pub recursion: Option<Recursion>,
}

impl<'e, 'a> Context<'e, 'a> {
    pub fn new(all: &'e mut Elaborator<'a>, site: &Site) -> Self {
        Context {
            all,
            site: site.clone(),
            locals: Vec::new(),
            relation_vars: Vec::new(),
            narrowing: TypeMap::default(),
            untyped: Vec::new(),
            lengths: Vec::new(),
            recursion: None,
        }
    }

    pub fn fresh(&mut self) -> Type {
        self.all.unifier.fresh()
    }

    pub fn bind(&mut self, word: &Word, ty: &Type) -> Name {
        let name = self.all.name(&word.text);
        self.locals.push((word.text.clone(), Term::var(name.clone(), ty.clone())));
        name
    }

    pub fn local(&self, word: &Word) -> Option<&Term> {
        let found = self.locals.iter().rfind(|(name, _)| *name == word.text && &**name != "_");
        found.map(|(_, term)| term)
    }

    /// Brings relation variables or parameters into scope.
    pub fn bind_relations(&mut self, words: &[Word]) -> Result<Vec<Relation>> {
        distinct(words)?;
        let variable = |word: &Word| {
            let kind = RelationKind::Variable(self.all.name(&word.text));
            Relation::new(kind, self.fresh(), self.fresh())
        };
        let relations: Vec<Relation> = words.iter().map(variable).collect();
        self.relation_vars.extend(relations.iter().cloned());
        Ok(relations)
    }

    /// A type of the program, with an unknown wherever the front end is not sure of it.
    pub fn import(&mut self, ty: &Type) -> Type {
        match ty {
            Type::Var(var) if self.narrowing.contains_key(var) => self.narrowing[var].clone(),
            Type::Var(var) if !self.all.program.tainted.contains(var) => ty.clone(),
            Type::Var(_) | Type::Unknown => {
                let known = self.untyped.iter().find(|(_, was)| was == ty && *ty != Type::Unknown);
                known.map(|(unknown, _)| unknown.clone()).unwrap_or_else(|| {
                    let unknown = self.fresh();
                    self.untyped.push((unknown.clone(), ty.clone()));
                    unknown
                })
            }
            _ => map_parts(ty, &mut |part| self.import(part)),
        }
    }

    /// Any instance of a variable's type, and the unknowns for its generic variables.
    pub fn instance_of(&mut self, var: VarId) -> (Type, Vec<(TypeVar, Type)>) {
        let variable = self.all.program.variable(var);
        let generic: Vec<_> = variable.generic.iter().map(|&own| (own, self.fresh())).collect();
        (self.import(&variable.ty.substitute(&generic.iter().cloned().collect())), generic)
    }

    /// Settles what was left to the end of the item.
    pub fn settle(&mut self) -> Result<()> {
        self.settle_lengths()?;
        for (unknown, was) in std::mem::take(&mut self.untyped) {
            self.all.unifier.default_to(&unknown, &was);
        }
        Ok(())
    }

    pub fn settle_lengths(&mut self) -> Result<()> {
        for (ty, span) in std::mem::take(&mut self.lengths) {
            let array = Type::Con(TypeId::ARRAY, [self.fresh()].into());
            self.all.unifier.default_to(&ty, &array);
            self.check_length(&ty, span)?;
        }
        Ok(())
    }

    fn check_length(&self, ty: &Type, span: Span) -> Result<()> {
        let head = self.all.unifier.head(ty);
        if [TypeId::ARRAY, TypeId::STRING, TypeId::BYTES].iter().any(|id| head.is(*id)) {
            return Ok(());
        }
        let [shown] = self.show([ty]);
        let message =
            format!("`length` takes an array, a string or bytes, but here it is given `{shown}`");
        let mut error = Diagnostic::error(codes::SORT, span, message);
        error.notes.extend(head.is(TypeId::LIST).then(|| "the length of a list is `len`".into()));
        Err(error.into())
    }

    /// Demands that what is written at `span` has the type `wanted`. `role` says who wants it, as
    /// in "`len` takes".
    pub fn expect(&mut self, span: Span, found: &Type, wanted: &Type, role: &str) -> Result<()> {
        if self.all.unifier.unify(found, wanted) {
            return Ok(());
        }
        let [found_text, wanted_text] = self.show([found, wanted]);
        let written = self.quote(span);
        let message = format!("{written} has type `{found_text}`, but {role} `{wanted_text}`");
        let mut error = Diagnostic::error(codes::SORT, span, message);
        let mut loose = TypeMap::default();
        let [found, wanted] = [found, wanted].map(|ty| self.all.unifier.resolve(ty));
        let fixed = |var: TypeVar| var.0 < super::unify::FIRST_UNKNOWN;
        [&found, &wanted].into_iter().for_each(|ty| self.all.unifier.open(ty, &mut loose, fixed));
        if self.all.unifier.unify(&found.substitute(&loose), &wanted.substitute(&loose)) {
            let note = "the surrounding code fixes a type variable: annotate the type there";
            error.notes.push(note.into());
        }
        Err(error.into())
    }

    /// Demands that two things, which are sets or rows, have the same columns.
    pub fn expect_rows(&mut self, left: (Span, &Type), right: (Span, &Type)) -> Result<()> {
        if self.all.unifier.unify_rows(left.1, right.1) {
            return Ok(());
        }
        let columns = [left.1, right.1].map(|row| self.all.unifier.columns(row));
        let rows = columns.clone().map(|mut columns| match columns.len() {
            1 => columns.remove(0),
            _ => Type::Tuple(columns.into()),
        });
        let shown = self.show([&rows[0], &rows[1]]);
        let [first, second] = [(0, left.0), (1, right.0)].map(|(side, span)| {
            let columns = wording::count(columns[side].len(), "column");
            format!("{} has {columns} (`{}`)", self.quote(span), shown[side])
        });
        Err(sort_error(right.0, format!("{first}, but {second}")))
    }

    /// What is written at `span`, on one line and in backquotes.
    pub fn quote(&self, span: Span) -> String {
        let text = &self.all.texts[&span.file][span.range()];
        let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
        match line.char_indices().nth(MAX_QUOTE) {
            Some((end, _)) => format!("`{} ...`", &line[..end]),
            None => format!("`{line}`"),
        }
    }

    /// Types for one message, so a variable has the same name in each.
    pub fn show<const N: usize>(&self, types: [&Type; N]) -> [String; N] {
        let mut seen = Vec::new();
        types.map(|ty| self.show_at(ty, 0, &mut seen))
    }

    /// `level` is 1 left of an arrow, and 2 in a tuple or an argument.
    fn show_at(&self, ty: &Type, level: u8, seen: &mut Vec<TypeVar>) -> String {
        let mut all = |parts: &[Type], level, separator| {
            let shown = parts.iter().map(|part| self.show_at(part, level, seen));
            shown.collect::<Vec<_>>().join(separator)
        };
        let (text, own_level) = match self.all.unifier.head(ty) {
            Type::Unknown => ("_".into(), 2),
            Type::Tuple(parts) if parts.is_empty() => ("unit".into(), 2),
            Type::Tuple(parts) => (all(&parts, 2, " * "), 1),
            Type::Arrow(arrow) => {
                let from = all(std::slice::from_ref(&arrow.0), 1, "");
                (format!("{from} -> {}", all(std::slice::from_ref(&arrow.1), 0, "")), 0)
            }
            Type::Con(id, args) => {
                let def = self.all.program.type_def(id);
                let name = [&def.path[..], std::slice::from_ref(&def.name)].concat().join(".");
                match args.len() {
                    0 => (name, 2),
                    1 => (format!("{} {name}", all(&args, 2, "")), 2),
                    _ => (format!("({}) {name}", all(&args, 0, ", ")), 2),
                }
            }
            Type::Var(var) => {
                let index = seen.iter().position(|known| *known == var).unwrap_or(seen.len());
                seen.extend((index == seen.len()).then_some(var));
                let letter = char::from(b'a' + (index % 26) as u8);
                (format!("'{}", letter.to_string().repeat(index / 26 + 1)), 2)
            }
        };
        if own_level < level { format!("({text})") } else { text }
    }
}

pub fn sort_error(span: Span, message: impl Into<String>) -> Failure {
    Diagnostic::error(codes::SORT, span, message).into()
}

pub fn distinct<'w>(words: impl IntoIterator<Item = &'w Word>) -> Result<()> {
    let mut seen = rustc_hash::FxHashSet::default();
    match words.into_iter().find(|word| &*word.text != "_" && !seen.insert(&word.text)) {
        Some(word) => {
            let message = format!("`{}` is bound twice here", word.text);
            Err(Diagnostic::error(codes::SYNTAX, word.span, message).into())
        }
        None => Ok(()),
    }
}
