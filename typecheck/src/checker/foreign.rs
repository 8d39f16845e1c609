//! Values of modules with no source, and names that such a module may shadow.

use std::rc::Rc;
use std::sync::Arc;

use catalyst_frontend::core::{Expr, Type, TypeMap, VarId};
use catalyst_specs::logic::Term;

use super::Checker;
use super::value::{Callee, Env, Value};
use crate::Reason;

impl<'a> Checker<'a> {
    /// `maybe` is what the name means if no such module shadows it.
    pub(super) fn foreign(
        &mut self,
        name: &Arc<str>,
        maybe: Option<VarId>,
        expr: &Expr,
        env: &Env<'a>,
    ) -> Value<'a> {
        let ty = env.ty(&expr.ty);
        if maybe.is_none()
            && let Some(assumed) = self.assumed_value(name, expr, env)
        {
            return assumed;
        }
        if self.index.options.safety && is_partial(name) {
            let uses = format!("`{name}`, whose bounds the checker does not know");
            self.demand(&env.frame, Reason::Unsupported { uses }, expr.span, Term::bool(false));
        }
        let candidates: Vec<Value> = self.speculating(|checker| {
            let others = checker.index.foreign_candidates(name, expr.span.file);
            let mut candidates: Vec<Value> = (others.into_iter().chain([name]))
                .filter_map(|name| checker.assumed_value(name, expr, env))
                .collect();
            if let Some(var) = maybe {
                let own_type = checker.instance_like(var, &ty, env);
                candidates.push(checker.lookup(var, &own_type, expr.span, env));
            }
            let (functions, others): (Vec<_>, Vec<_>) =
                candidates.into_iter().partition(|value| matches!(value, Value::Closure(_)));
            others.iter().for_each(|value| drop(checker.reify(value)));
            functions
        });
        match candidates.is_empty() {
            true => Value::Term(self.fresh(name, &ty)),
            false => Value::closure(Callee::MaybeShadowed(candidates), ty),
        }
    }

    fn assumed_value(&mut self, name: &Arc<str>, expr: &Expr, env: &Env<'a>) -> Option<Value<'a>> {
        let (specs, ty) = (self.specs.of_foreign(name, expr.span.file), env.ty(&expr.ty));
        specs.first()?;
        let mut contract = self.contract(None, name.clone(), &specs, expr.span, env);
        contract.written = self.written_instantiation(expr.span, env);
        Some(match contract.arity {
            0 => self.specified_value(&contract, &ty),
            _ => Value::closure(Callee::Contract(Rc::new(contract)), ty),
        })
    }

    /// The variable's type at a use that was not typed with it. What the use does not show may be
    /// anything, floats included.
    fn instance_like(&self, var: VarId, ty: &Type, env: &Env<'a>) -> Type {
        let (variable, mut shown) = (self.program.variable(var), TypeMap::default());
        variable.ty.matches(ty, &mut shown);
        let mut types = TypeMap::clone(&env.types);
        let instance = |own| (own, shown.get(&own).cloned().unwrap_or(Type::Unknown));
        types.extend(variable.generic.iter().copied().map(instance));
        variable.ty.substitute(&types)
    }
}

/// Whether a value that the built-in library lacks is one that indexes or divides.
fn is_partial(name: &str) -> bool {
    const MODULES: &str = "Array ArrayLabels Array1 Array2 Array3 Genarray Buffer Bytes BytesLabels \
        Dynarray Iarray Nativeint String StringLabels Weak \
        ArraySlice CharArray CharVector FixedInt Int32 Int64 IntInf LargeInt LargeWord Position \
        Substring Vector VectorSlice Word Word8 Word32 Word64 Word8Array Word8Vector";
    /// Names that OCaml 5 has dropped.
    const ALLOCATORS: [&str; 3] = ["create", "create_matrix", "make_float"];
    const VERBS: &str = "blit div extend fill get mod quot rem set sub update";
    let mut path = name.trim_matches(['(', ')']).rsplit('.');
    let (Some(value), Some(module)) = (path.next(), path.next()) else { return false };
    let has_verb = value.split('_').any(|word| VERBS.split(' ').any(|verb| verb == word));
    // In parentheses, the module is one that the file has named, and may be any of these.
    let is_listed = name.starts_with('(') || MODULES.split(' ').any(|known| known == module);
    has_verb && is_listed && (module, value) != ("Nativeint", "sub")
        || (module.starts_with("Array") || module.starts_with("String"))
            && ALLOCATORS.contains(&value)
        || module == "Char" && ["pred", "succ"].contains(&value)
        || module == "State" && ["int", "full_int", "int32", "int64", "nativeint"].contains(&value)
}
