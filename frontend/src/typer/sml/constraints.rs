//! What unification alone does not settle: overloading, equality types, the fields of a record
//! whose type is not yet known, and that a written type variable stays one.

use catalyst_syntax::{Span, ast};
use rustc_hash::FxHashSet;

use crate::core::{Role, Statement, TypeId, VarId};
use crate::typer::bindings::Level;
use crate::typer::{Failure, Typed, Typer};
use crate::types::{Meaning, Node, Shape, Taint, Ty, TyconId};

/// The constraints of one unit that still rest on a type variable.
#[derive(Default)]
pub(in crate::typer) struct Waiting {
    /// A record, a label, and the type of that field.
    pub(super) fields: Vec<(Ty, ast::Name, Ty)>,
    equalities: Vec<(Ty, Span)>,
    /// An operator, and the type of its operands.
    operators: Vec<(VarId, Ty, Span)>,
    /// Those of earlier definitions, which a later one may still decide.
    undecided: Vec<(VarId, Ty, Span)>,
    pub(super) uses: super::uses::Uses,
}

/// The types at which an operator may be used. The first is the default.
pub(super) type Overloading = &'static [TypeId];

impl Typer<'_> {
    pub(super) fn note_overloading(&mut self, var: VarId) {
        let types: Overloading = match &*self.program.variable(var).name {
            _ if &*self.cx.name != "Basis" => return,
            "+" | "-" | "*" | "~" | "abs" => &[TypeId::INT, TypeId::FLOAT],
            "<" | "<=" | ">" | ">=" => &[TypeId::INT, TypeId::FLOAT, TypeId::CHAR, TypeId::STRING],
            "div" | "mod" => &[TypeId::INT],
            _ => return,
        };
        self.session.sml.overloaded.insert(var, types);
    }

    /// The type of an overloaded operator's operands is never generalised.
    pub(super) fn require_overloading(&mut self, var: VarId, instance: Ty, span: Span) {
        if self.session.sml.overloaded.contains_key(&var)
            && let Some(&operand) = self.store.variables(instance).first()
        {
            self.hold_at(0, &[operand]);
            self.cx.sml.operators.push((var, operand, span));
        }
    }

    pub(in crate::typer) fn require_equality(&mut self, ty: Ty, span: Span) {
        if self.store.is_variable(ty) {
            self.program.equality.insert(self.store.resolve(ty).as_variable());
        }
        self.cx.sml.equalities.push((ty, span));
    }

    pub(super) fn equality_variables(&mut self, scheme: Ty) -> Vec<Ty> {
        let mut variables = self.store.variables(scheme);
        variables.retain(|it| self.program.equality.contains(&it.as_variable()));
        variables
    }

    /// Checks what can be checked once a binding is typed, before it is generalised.
    pub(in crate::typer) fn settle(&mut self, level: Level, span: Span) -> Typed<()> {
        if !self.is_sml() {
            return Ok(());
        }
        self.settle_fields(level)?;
        self.settle_equalities()?;
        for (var, operand, span) in std::mem::take(&mut self.cx.sml.operators) {
            match self.store.is_variable(operand) {
                true if level == Level::Local => self.cx.sml.operators.push((var, operand, span)),
                true => self.cx.sml.undecided.push((var, operand, span)),
                false => self.check_operand(var, operand, span)?,
            }
        }
        let (names, types): (Vec<_>, Vec<_>) = self.cx.type_variables.named.iter().cloned().unzip();
        let fixed =
            (0..types.len()).find(|&last| !self.store.are_distinct_variables(&types[..=last]));
        let Some(index) = fixed else { return Ok(()) };
        let message = format!("`'{}` must stand for any type, but here it cannot", names[index]);
        Err(self.error(span, message))
    }

    /// Forgets the constraints of a definition that was given up.
    pub(in crate::typer) fn abandon_constraints(&mut self) {
        let waiting = &mut self.cx.sml;
        waiting.fields.clear();
        waiting.equalities.clear();
        let open = waiting.operators.drain(..).filter(|it| self.store.is_variable(it.1));
        waiting.undecided.extend(open);
    }

    /// Ends a unit: operators whose type is still open get their default. A type that is unknown
    /// may be one of words, whose arithmetic wraps, though a spec takes it for `int`.
    pub(in crate::typer) fn close_sml_unit(&mut self, statements: &[Statement]) {
        let Waiting { operators, undecided, uses, .. } = std::mem::take(&mut self.cx.sml);
        if self.is_sml() {
            let file = self.top_level_frame();
            self.session.sml.uses.insert(file, uses);
        }
        for (var, operand, span) in undecided.into_iter().chain(operators) {
            if !self.store.is_variable(operand) {
                let failure = self.check_operand(var, operand, span).err();
                self.report(failure.and_then(|it| it.diagnostic));
            } else if self.store.taint_of(operand) == Taint::None {
                self.store.unify(operand, self.builtin(TypeId::INT));
            } else if matches!(&*self.program.variable(var).name, "+" | "-" | "*" | "~" | "abs") {
                self.pending.unknown_operators.insert(span);
            }
        }
        if self.is_sml() && self.cx.role == Some(Role::Library) {
            self.note_wrappers(statements);
        }
    }

    /// What to take a type for that was not found, if it is named as the Basis names its numbers:
    /// `IntInf.int`, `Real32.real`.
    pub(in crate::typer) fn number_type(&self, path: &ast::Path) -> Option<Ty> {
        match &*path.name {
            _ if !self.is_sml() || path.modules.is_empty() => None,
            "int" => Some(self.builtin(TypeId::INT)),
            "real" => Some(self.builtin(TypeId::FLOAT)),
            _ => None,
        }
    }

    fn check_operand(&mut self, var: VarId, operand: Ty, span: Span) -> Typed<()> {
        let head = self.store.head(operand);
        let allowed = self.session.sml.overloaded[&var];
        if head.is_some_and(|it| allowed.contains(&TypeId(it.0)) || self.store.tycon(it).doubtful) {
            return Ok(());
        }
        let ([ty], name) = (self.show([operand]), &self.program.variable(var).name);
        Err(self.error(span, format!("`{name}` is not defined on the type `{ty}`")))
    }

    fn settle_fields(&mut self, level: Level) -> Typed<()> {
        loop {
            let waiting = std::mem::take(&mut self.cx.sml.fields);
            let (unknown, known): (Vec<_>, Vec<_>) =
                waiting.into_iter().partition(|(record, ..)| self.store.is_variable(*record));
            self.cx.sml.fields = unknown;
            if known.is_empty() {
                break;
            }
            for (record, label, field) in known {
                let actual = self.field_of(record, &label)?;
                self.expect_of("field", actual, field, label.span)?;
            }
        }
        if let Some((_, label, _)) = self.cx.sml.fields.first().filter(|_| level == Level::Module) {
            let reason =
                format!("the field `{}` of a record whose type is not written", label.text);
            return Err(Failure::unsupported(reason, label.span));
        }
        let open: Vec<Ty> = self.cx.sml.fields.iter().flat_map(|it| [it.0, it.2]).collect();
        self.hold_at(self.store.level - 1, &open);
        Ok(())
    }

    fn settle_equalities(&mut self) -> Typed<()> {
        let mut seen = FxHashSet::default();
        for (whole, span) in std::mem::take(&mut self.cx.sml.equalities) {
            if !self.admits_equality(whole, Some(span), &mut seen) {
                let [ty] = self.show([whole]);
                return Err(
                    self.error(span, format!("values of type `{ty}` cannot be compared with `=`"))
                );
            }
        }
        Ok(())
    }

    /// With a span, the type's variables are from now on required to admit it.
    fn admits_equality(&mut self, ty: Ty, span: Option<Span>, seen: &mut FxHashSet<Ty>) -> bool {
        let ty = self.store.resolve(ty);
        if !seen.insert(ty) {
            return true;
        }
        let (parts, cases) = match self.store.node(ty) {
            Node::Arrow(..) => return false,
            Node::Var { level, .. } => {
                if let Some(span) = span.filter(|_| level != crate::types::GENERIC) {
                    self.require_equality(ty, span);
                }
                return true;
            }
            Node::Unknown | Node::Link(_) => return true,
            Node::Tuple(parts) => (parts, None),
            Node::Con(id, parts) => match self.store.tycon(id).meaning {
                Meaning::Own(TypeId::FLOAT | TypeId::EXN) => return false,
                Meaning::Own(TypeId::REF | TypeId::ARRAY) => return true,
                _ => (parts, Some(id)),
            },
        };
        let mut arguments = cases.map(|id| self.argument_types(id)).unwrap_or_default().into_iter();
        let mut parts = self.store.parts(parts).to_vec().into_iter();
        parts.all(|part| self.admits_equality(part, span, seen))
            && arguments.all(|argument| self.admits_equality(argument, None, seen))
    }

    fn argument_types(&self, id: TyconId) -> Vec<Ty> {
        let Shape::Variant(cases) = &self.store.tycon(id).shape else { return Vec::new() };
        cases.iter().flat_map(|&case| self.store.case(case).args.iter().copied()).collect()
    }

    /// Keeps the variables of `types` from being generalised deeper than `level`.
    fn hold_at(&mut self, level: u32, types: &[Ty]) {
        if types.is_empty() {
            return;
        }
        let current = std::mem::replace(&mut self.store.level, level);
        let (holder, all) = (self.store.fresh(), self.store.tuple(types));
        self.store.level = current;
        self.store.unify(holder, all);
    }
}
