//! Constructors: which one a name means, and its use in an expression.

use catalyst_syntax::{Span, ast};

use super::{Failure, Typed, Typer};
use crate::core::{ConstructorId, ExprKind, Literal, TypeId};
use crate::env::{Entry, Space};
use crate::types::{CaseId, CaseKind, Taint, Ty};

impl Typer<'_> {
    pub(super) fn construct(
        &mut self,
        path: &ast::Path,
        arg: Option<&ast::Expr>,
        expected: Ty,
        span: Span,
    ) -> Typed<ExprKind> {
        let (kind, types) = self.constructor(path, "expression", expected, span)?;
        let args = match arg {
            Some(ast::Expr { kind: ast::ExprKind::Tuple(parts), .. }) if types.len() > 1 => parts,
            Some(arg) => std::slice::from_ref(arg),
            None => &[],
        };
        self.check_arity(path, types.len(), args.len(), span)?;
        let args = args.iter().zip(types).map(|(arg, ty)| self.argument(arg, ty));
        let mut args = args.collect::<Typed<Vec<_>>>()?;
        Ok(match kind {
            CaseKind::Plain(id) => ExprKind::Construct(id, args),
            CaseKind::Inline(_) => args.swap_remove(0).kind,
            CaseKind::Bool(value) => ExprKind::Literal(Literal::Bool(value)),
            CaseKind::Unit | CaseKind::Unsupported(_) => ExprKind::Tuple(args),
        })
    }

    pub(super) fn list(
        &mut self,
        items: &[ast::Expr],
        expected: Ty,
        span: Span,
    ) -> Typed<ExprKind> {
        self.require_plain_list(expected, span)?;
        self.elements(TypeId::LIST, items, expected, span).map(ExprKind::List)
    }

    /// `[a; b]` is written with whichever `::` is in scope.
    pub(super) fn require_plain_list(&mut self, expected: Ty, span: Span) -> Typed<()> {
        for (name, id) in [("::", ConstructorId::CONS), ("[]", ConstructorId::NIL)] {
            let path = ast::Path { modules: Vec::new(), name: name.into(), span };
            let case = self.choose_case(&path, expected)?;
            if self.store.case(case).kind != CaseKind::Plain(id) {
                return Err(Failure::unsupported("list syntax for a type of its own", span));
            }
        }
        Ok(())
    }

    /// The constructor that builds `expected`, and the types of its arguments.
    pub(super) fn constructor(
        &mut self,
        path: &ast::Path,
        what: &str,
        expected: Ty,
        span: Span,
    ) -> Typed<(CaseKind, Vec<Ty>)> {
        let case = self.choose_case(path, expected)?;
        let kind = self.store.case(case).kind;
        if let CaseKind::Unsupported(reason) = kind {
            return Err(Failure::unsupported(reason, path.span));
        }
        let (result, args) = self.instantiate_case(case);
        self.expect_of(what, result, expected, span).map(|()| (kind, args))
    }

    pub(super) fn instantiate_case(&mut self, case: CaseId) -> (Ty, Vec<Ty>) {
        let case = self.store.case(case).clone();
        let result = self.store.instantiate(case.result);
        (result, case.args.iter().map(|&arg| self.store.instantiate_too(arg)).collect())
    }

    pub(super) fn check_arity(
        &self,
        path: &ast::Path,
        arity: usize,
        given: usize,
        span: Span,
    ) -> Typed<()> {
        if arity == given {
            return Ok(());
        }
        let message = format!("the constructor `{path}` takes {arity} argument(s), not {given}");
        Err(self.error(span, message))
    }

    /// A known type decides. Otherwise it is the latest constructor of that name.
    fn choose_case(&mut self, path: &ast::Path, expected: Ty) -> Typed<CaseId> {
        let symbol = self.frames.symbols.get(&path.name);
        if let Some(case) = self.store.case_of(expected, symbol) {
            return Ok(self.qualified_case(path, expected).unwrap_or(case));
        }
        let unknown =
            || Failure::unsupported(format!("the unknown constructor `{path}`"), path.span);
        let Ok(within) = self.within(&path.modules, path.span) else { return Err(unknown()) };
        let store = &*self.store;
        let head_of = |entry: &Entry| match entry {
            Entry::Constructor(case) => store.head(store.case(*case).result),
            _ => None,
        };
        let find = |accept: &dyn Fn(&Entry) -> bool| {
            self.frames.find_if(within, Space::Constructor, &path.name, &mut |it| accept(it))
        };
        let wanted = store.head(expected);
        let fitting = wanted.map(|_| find(&|it| head_of(it).is_none_or(|id| Some(id) == wanted)));
        let found = fitting.filter(|it| it.entry.is_some()).unwrap_or_else(|| find(&|_| true));
        let case = match found.entry {
            Some(Entry::Constructor(case)) => *case,
            None if !found.open_ended => {
                return Err(self.missing_part("constructor", path, expected));
            }
            _ => return Err(unknown()),
        };
        let is_basic = case.index() < self.session.predefined.basic_cases;
        if !is_basic && (found.veiled || self.may_be_foreign(path, expected)) {
            return Err(unknown());
        }
        let head = store.head(store.case(case).result);
        if wanted.is_none()
            && head.is_some()
            && self
                .frames
                .may_have(within, Space::Constructor, &path.name, |it| head_of(it) != head)
        {
            self.note_ambiguity(path, expected)?;
        }
        Ok(case)
    }

    /// The constructor `M.A`, if it surely is not of the type `expected`, which has an `A` too.
    fn qualified_case(&mut self, path: &ast::Path, expected: Ty) -> Option<CaseId> {
        if path.modules.is_empty() || self.store.transparent {
            return None;
        }
        let within = self.within(&path.modules, path.span).ok()?;
        let (mut cases, store) = (Vec::new(), &*self.store);
        let found = self.frames.find_if(within, Space::Constructor, &path.name, &mut |entry| {
            cases.push(if let Entry::Constructor(case) = entry { Some(*case) } else { None });
            false
        });
        let [Some(case)] = cases[..] else { return None };
        let heads = [store.head(store.case(case).result)?, store.head(expected)?];
        let is_sure = heads.iter().all(|&id| !store.tycon(id).doubtful && !store.tycon(id).applied);
        (is_sure && !found.open_ended).then_some(case)
    }

    /// Whether the name may be that of a part of `ty`, a type whose definition was not found.
    pub(super) fn may_be_foreign(&self, path: &ast::Path, ty: Ty) -> bool {
        path.modules.is_empty() && self.store.taint_of(ty) == Taint::Written
    }

    /// Several types have this name for a part, and OCaml may know more about which is meant.
    pub(super) fn note_ambiguity(&mut self, path: &ast::Path, expected: Ty) -> Typed<()> {
        if self.store.taint_of(expected) != Taint::None {
            let reason = format!("`{path}`, which several types have, on a value of unknown type");
            return Err(Failure::unsupported(reason, path.span));
        }
        self.store.doubt = true;
        Ok(())
    }

    /// A constructor or field that is not in scope may yet belong to a type that OCaml knows.
    pub(super) fn missing_part(
        &mut self,
        what: &str,
        path: &ast::Path,
        expected: Ty,
    ) -> Box<Failure> {
        let head = self.store.head(expected).map(|id| self.store.tycon(id));
        let may_exist = self.frames.symbols.get(&path.name) != crate::env::Symbol::UNBOUND;
        self.store.doubt |= head.map_or(may_exist, |head| head.doubtful);
        let mut message = format!("the {what} `{path}` is not defined");
        if !self.store.is_variable(expected) {
            let [ty] = self.show([expected]);
            message = format!("the type `{ty}` has no {what} `{path}`");
        }
        self.error(path.span, message)
    }
}
