//! Written instantiations: `map (*: [Rfst, RId] *) f l`.

use catalyst_common::wording;
use catalyst_frontend::core::{Role, Type, TypeMap, VarId};
use catalyst_syntax::{Diagnostic, Span};

use super::context::{Context, sort_error};
use super::{Elaborator, Result};
use crate::codes;
use crate::logic::{Instantiation, Relation, Spec, Substitution};
use crate::syntax::ast::Expr;
use crate::table::Site;

/// A use of a variable, and the comment that follows it.
pub struct Call<'a> {
    pub callee: VarId,
    pub ty: &'a Type,
    pub span: Span,
    pub comment: Span,
}

impl Elaborator<'_> {
    pub fn instantiation(&mut self, call: &Call, written: &[Expr], site: &Site) {
        match self.relations_at(call, written, site) {
            Ok(Some(relations)) => {
                let instantiation = Instantiation { span: call.comment, relations };
                self.specs.instantiations.insert(call.span, instantiation);
            }
            Ok(None) => {}
            Err(failure) => self.report(failure),
        }
    }

    /// For the first of the callee's specs that they fit.
    fn relations_at(
        &mut self,
        call: &Call,
        written: &[Expr],
        site: &Site,
    ) -> Result<Option<Vec<Relation>>> {
        let callee = self.program.variable(call.callee);
        let specs = self.specs.of(call.callee).iter();
        let specs: Vec<Spec> =
            specs.filter(|spec| !spec.relation_vars.is_empty()).cloned().collect();
        let mut first_failure = None;
        for spec in specs.iter().filter(|spec| spec.relation_vars.len() == written.len()) {
            match self.at_some_instance(site, |context| context.instantiate(call, spec, written)) {
                Ok(relations) => return Ok(Some(relations)),
                Err(failure) => first_failure = first_failure.or(Some(failure)),
            }
        }
        if let Some(failure) = first_failure {
            return Err(failure);
        }
        if self.specs.broken.contains(&call.callee) {
            return Ok(None);
        }
        let name = &callee.name;
        if let Some(spec) = specs.first() {
            let (wanted, given) =
                (wording::count(spec.relation_vars.len(), "relation variable"), written.len());
            let message = format!("the spec of `{name}` has {wanted}, but this gives {given}");
            return Err(sort_error(call.comment, message));
        }
        self.at_some_instance(site, |context| {
            written.iter().try_for_each(|relation| context.relation(relation).map(drop))
        })?;
        if self.program.unit(callee.unit).role != Role::Library {
            let message = format!("this is ignored: `{name}` has no spec with relation variables");
            self.diagnostics.push(Diagnostic::warning(codes::IGNORED, call.comment, message));
        }
        Ok(None)
    }
}

impl Context<'_, '_> {
    fn instantiate(&mut self, call: &Call, spec: &Spec, written: &[Expr]) -> Result<Vec<Relation>> {
        let mark = self.all.unifier.mark();
        let callee = self.all.program.variable(call.callee);
        let mut types = TypeMap::default();
        self.all.unifier.open(&spec.ty, &mut types, |var| callee.generic.contains(&var));
        let sorts = spec.relation_vars.iter().flat_map(|var| [&var.domain, &var.row]);
        sorts.chain([&spec.ty]).for_each(|ty| self.all.unifier.open_own(ty, &mut types));
        let here = self.import(call.ty);
        let wanted = self.import(&spec.ty.substitute(&types));
        self.expect(call.span, &here, &wanted, "its spec is for")?;
        let mut relations = Vec::new();
        for (var, expr) in spec.relation_vars.iter().zip(written) {
            let [domain, row] =
                [&var.domain, &var.row].map(|ty| self.import(&ty.substitute(&types)));
            relations.push(self.argument(
                expr,
                &Relation { domain, row, ..var.clone() },
                &callee.name,
            )?);
        }
        self.settle()?;
        let solution = Substitution { types: self.all.unifier.finish(mark), ..Default::default() };
        Ok(relations.iter().map(|relation| solution.relation(relation)).collect())
    }
}
