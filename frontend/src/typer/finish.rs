//! Replaces each placeholder in the core with the type that inference found.

use std::sync::Arc;

use catalyst_syntax::{Diagnostic, FileId, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Typer;
use super::labels::{LABELS, labels_marker};
use super::reach::{Reach, Side};
use super::retype::retyped;
use crate::core::{
    Expr, ExprKind, Pattern, PatternKind, Program, Statement, Type, TypeMap, TypeVar, VarId,
    Variable,
};
use crate::env::Frames;
use crate::env::Symbol;
use crate::types::{Meaning, Node, Store, Taint, Ty};

/// What a run of the typer has left for the end.
#[derive(Default)]
pub(super) struct Pending {
    /// How many of each were finished by earlier runs.
    units: usize,
    variables: usize,
    constructors: usize,
    regions: usize,
    /// The patterns of each `as` variable that may be used at other types.
    pub aliases: FxHashMap<VarId, Vec<Pattern>>,
    /// The labels of each SML record pattern that was read before its type was known.
    pub labels: FxHashMap<Span, Vec<String>>,
    /// The uses of SML's arithmetic at types that are not known.
    pub unknown_operators: FxHashSet<Span>,
    /// For the opaque definition that failed at the first span, a module that it may use whole.
    pub late_uses: Vec<(Span, Symbol, FileId, Span)>,
}

struct Finisher<'a> {
    program: &'a mut Program,
    store: &'a mut Store,
    /// The type of each node, and its size as a tree.
    frames: &'a Frames,
    done: Vec<Option<(Type, u32)>>,
    aliases: FxHashMap<VarId, Vec<Pattern>>,
    labels: FxHashMap<Span, Vec<String>>,
    unknown_operators: FxHashSet<Span>,
    /// More `uses` and `gives` for the opaque code at each place.
    late_uses: FxHashMap<Span, [Vec<(VarId, Span)>; 2]>,
}

/// Sharing lets a short program have an exponential type. Later phases see it as unknown.
const MAX_TYPE_SIZE: u32 = 20_000;

impl Pending {
    pub fn after(program: &Program, regions: usize) -> Pending {
        Pending {
            units: program.units.len(),
            variables: program.variables.len(),
            constructors: program.constructors.len(),
            regions,
            ..Pending::default()
        }
    }
}

impl Typer<'_> {
    /// Finishes what was added to the program, and `lone`, which is not part of it.
    pub(crate) fn finish(mut self, lone: Option<&mut Expr>) -> Vec<Diagnostic> {
        let mut late_uses: FxHashMap<Span, [Vec<_>; 2]> = FxHashMap::default();
        let mut seen = FxHashSet::default();
        while let Some((key, name, user, span)) = self.pending.late_uses.pop() {
            if !seen.insert((key, name, user)) {
                continue;
            }
            let (module, mut reach) = (self.import(name, user), Reach::default());
            self.reach_module(module, Side::Used, span, &mut reach);
            let more = self.opaque_with(reach, String::new(), key);
            let [uses, gives] = late_uses.entry(key).or_default();
            uses.extend(more.uses);
            gives.extend(more.gives);
        }
        let Typer { program, store, frames, regions, pending, mut diagnostics, .. } = self;
        let done = vec![None; store.node_count()];
        let mut finisher = Finisher {
            program,
            store,
            frames,
            done,
            aliases: pending.aliases,
            labels: pending.labels,
            unknown_operators: pending.unknown_operators,
            late_uses,
        };
        for index in pending.constructors..finisher.program.constructors.len() {
            let mut fields = std::mem::take(&mut finisher.program.constructors[index].fields);
            fields.iter_mut().for_each(|field| finisher.replace(&mut field.ty));
            finisher.program.constructors[index].fields = fields;
        }
        for index in pending.variables..finisher.program.variables.len() {
            let ty = finisher.convert(Ty::of(&finisher.program.variables[index].ty)).0;
            finisher.program.variables[index].ty = ty;
        }
        for index in pending.units..finisher.program.units.len() {
            let mut statements = std::mem::take(&mut finisher.program.units[index].statements);
            finisher.statements(&mut statements);
            finisher.program.units[index].statements = statements;
        }
        for index in pending.regions..regions.len() {
            regions[index].definitions.iter_mut().for_each(|it| finisher.replace(&mut it.ty));
            let mut children = std::mem::take(&mut regions[index].children);
            children.sort_by_key(|child| regions[child.0 as usize].span.start);
            regions[index].children = children;
        }
        lone.into_iter().for_each(|expr| finisher.expr(expr));
        diagnostics.sort_by(|a, b| (a.span, &a.message).cmp(&(b.span, &b.message)));
        diagnostics.dedup();
        diagnostics
    }
}

impl Finisher<'_> {
    fn replace(&mut self, placeholder: &mut Type) {
        *placeholder = self.convert(Ty::of(placeholder)).0;
    }

    fn convert(&mut self, ty: Ty) -> (Type, u32) {
        let ty = self.store.resolve(ty);
        if let Some(done) = &self.done[ty.index()] {
            return done.clone();
        }
        let (mut converted, mut size) = (Type::Unknown, 1);
        match self.store.node(ty) {
            Node::Unknown | Node::Link(_) => {}
            Node::Var { taint, .. } => {
                self.program.tainted.extend((taint != Taint::None).then_some(ty.as_variable()));
                converted = Type::Var(ty.as_variable());
            }
            Node::Tuple(parts) => converted = Type::Tuple(self.convert_all(parts, &mut size)),
            Node::Arrow(_, from, to) => {
                let (from, to) = (self.convert(from), self.convert(to));
                (converted, size) = (Type::arrow(from.0, to.0), 1 + from.1 + to.1);
            }
            Node::Con(id, args) => {
                let args = self.convert_all(args, &mut size);
                match self.store.tycon(id).meaning {
                    Meaning::Own(id) => converted = Type::Con(id, args),
                    Meaning::Hides(hidden) => {
                        let params = self.store.tycon(id).params.iter().map(|it| it.as_variable());
                        let map: TypeMap = params.zip(args.iter().cloned()).collect();
                        converted = self.convert(hidden).0.substitute(&map);
                        size = 0;
                        converted.any(&mut |_| {
                            size += 1;
                            size > MAX_TYPE_SIZE
                        });
                    }
                }
            }
        }
        let done = if size > MAX_TYPE_SIZE { (Type::Unknown, 1) } else { (converted, size) };
        self.done[ty.index()] = Some(done.clone());
        done
    }

    fn convert_all(&mut self, parts: crate::types::Parts, size: &mut u32) -> Arc<[Type]> {
        let count = self.store.parts(parts).len();
        if count == 0 {
            return Arc::default();
        }
        let convert = |index: usize| {
            let (ty, own) = self.convert(self.store.parts(parts)[index]);
            *size = size.saturating_add(own);
            ty
        };
        (0..count).map(convert).collect()
    }

    fn statements(&mut self, statements: &mut [Statement]) {
        for statement in statements {
            match statement {
                Statement::Let(bindings) => {
                    for binding in bindings {
                        self.pattern(&mut binding.pattern);
                        self.expr(&mut binding.value);
                    }
                }
                Statement::Rec(group) => group.iter_mut().for_each(|(_, value)| self.expr(value)),
                Statement::Exception { .. } => {}
                Statement::Functor(body) => self.statements(body),
            }
        }
    }

    fn pattern(&mut self, pattern: &mut Pattern) {
        self.replace(&mut pattern.ty);
        match &mut pattern.kind {
            PatternKind::Any | PatternKind::Literal(_) | PatternKind::Range(..) => {}
            PatternKind::Bind(_, inner) | PatternKind::Lazy(inner) => self.pattern(inner),
            PatternKind::Tuple(parts)
            | PatternKind::Construct(_, parts)
            | PatternKind::Array(parts)
            | PatternKind::Or(parts) => parts.iter_mut().for_each(|part| self.pattern(part)),
        }
        if let Some(labels) = self.labels.get(&pattern.span) {
            super::sml::complete_pattern(self.program, pattern, labels);
        }
    }

    fn exprs<'a>(&mut self, exprs: impl IntoIterator<Item = &'a mut Expr>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    /// All the labels of an unknown function, if some come only after its first `given` arguments,
    /// as in `(Lib.f 1) ~a:0`. Those arguments may then belong to later parameters.
    fn later_labels(&self, function: &Expr, given: usize) -> Option<String> {
        let called = function.as_labelled_foreign().map_or(function, |(called, _)| called);
        let ExprKind::Foreign { name, .. } = &called.kind else { return None };
        // These stand for no function of the program's.
        if name.starts_with(LABELS) || &**name == "(unknown)" {
            return None;
        }
        let (mut ty, mut labels) = (Ty::of(&called.ty), Vec::new());
        while let Node::Arrow(passing, _, to) = self.store.node(ty) {
            labels.push(passing.name().map_or("", |name| self.frames.symbols.text(name)));
            ty = to;
        }
        labels.iter().skip(given).any(|label| !label.is_empty()).then(|| labels.join(","))
    }

    fn expr(&mut self, expr: &mut Expr) {
        use ExprKind as Kind;
        self.replace(&mut expr.ty);
        match &mut expr.kind {
            Kind::Var(var) if self.unknown_operators.contains(&expr.span) => {
                let name = format!("({})", self.program.variable(*var).name).into();
                expr.kind = Kind::Foreign { name, maybe: None };
            }
            Kind::Var(var) => {
                if let Some(patterns) = self.aliases.get(var) {
                    let patterns: Vec<_> = patterns.iter().collect();
                    let own = Expr { ty: self.program.variable(*var).ty.clone(), ..expr.clone() };
                    *expr = retyped(self.program, own, &patterns, &expr.ty);
                } else if !is_instance(self.program.variable(*var), &expr.ty) {
                    let name = format!("({})", self.program.variable(*var).name).into();
                    expr.kind = Kind::Foreign { name, maybe: Some(*var) };
                }
            }
            Kind::Literal(_) | Kind::Foreign { .. } => {}
            Kind::Opaque(opaque) => {
                if let Some([uses, gives]) = self.late_uses.get(&opaque.span) {
                    opaque.uses.extend(uses);
                    opaque.gives.extend(gives);
                }
            }
            Kind::Lambda { body: it, .. }
            | Kind::Field { record: it, .. }
            | Kind::Assert(it)
            | Kind::Lazy(it) => self.expr(it),
            Kind::Apply { function, args } => {
                let labels = self.later_labels(function, args.len());
                self.exprs(args.iter_mut().chain([&mut **function]));
                labels.into_iter().for_each(|labels| relabel(function, &labels));
            }
            Kind::Tuple(all) | Kind::Construct(_, all) | Kind::List(all) | Kind::Array(all) => {
                self.exprs(all)
            }
            Kind::Assign { record: a, value: b, .. } | Kind::While { condition: a, body: b } => {
                self.exprs([&mut **a, b])
            }
            Kind::If { condition: a, then: b, otherwise: c }
            | Kind::For { from: a, to: b, body: c, .. } => {
                self.exprs([&mut **a, b, c]);
            }
            Kind::Match { scrutinee, cases, handlers } => {
                self.expr(scrutinee);
                for case in cases.iter_mut().chain(handlers) {
                    self.pattern(&mut case.pattern);
                    self.exprs(case.guard.iter_mut().chain([&mut case.body]));
                }
            }
            Kind::Block { statements, result } => {
                self.statements(statements);
                self.expr(result);
            }
        }
    }
}

/// Gives a finished unknown function these labels, in place of any that it has.
fn relabel(function: &mut Expr, labels: &str) {
    let called = function.as_labelled_foreign().map_or(&*function, |(called, _)| called).clone();
    let ty = Type::arrow(called.ty.clone(), called.ty.clone());
    let marker = Box::new(Expr { kind: labels_marker(labels), ty, span: called.span });
    function.kind = ExprKind::Apply { function: marker, args: vec![called] };
}

/// A use fails this if it went through a signature that gives the variable an unknown type.
fn is_instance(variable: &Variable, used: &Type) -> bool {
    fn fits<'a>(own: &Type, used: &'a Type, choices: &mut [(TypeVar, Option<&'a Type>)]) -> bool {
        let mut all = |own: &[Type], used: &'a [Type]| {
            own.len() == used.len() && own.iter().zip(used).all(|(a, b)| fits(a, b, choices))
        };
        match (own, used) {
            (Type::Unknown, _) | (_, Type::Unknown) => true,
            (Type::Con(a, own), Type::Con(b, used)) => a == b && all(own, used),
            (Type::Tuple(own), Type::Tuple(used)) => all(own, used),
            (Type::Arrow(a), Type::Arrow(b)) => {
                fits(&a.0, &b.0, choices) && fits(&a.1, &b.1, choices)
            }
            (Type::Var(var), _) => match choices.iter_mut().find(|(generic, _)| generic == var) {
                Some((_, choice)) => fits(choice.get_or_insert(used), used, &mut []),
                None => own == used,
            },
            _ => false,
        }
    }
    let mut choices: Vec<_> = variable.generic.iter().map(|&var| (var, None)).collect();
    fits(&variable.ty, used, &mut choices)
}
