//! Labelled calls of a function that is known only by an `assume`, which has positions alone.

use catalyst_frontend::core::{Type, TypeId};
use catalyst_specs::logic::{Binder, Node, Refined, Spec, TermKind};

use super::value::param_type;

/// Whether the arguments of a call, with these labels and at the function type `used`, may be
/// taken for the spec's parameters in the order that they come.
pub(super) fn has_sure_positions(spec: &Spec, labels: &[&str], used: &Type) -> bool {
    let (mut params, mut result) = (Vec::new(), &spec.refined);
    while let Refined::Function { name, param, result: rest } = result {
        let name = match &**param {
            Refined::Base { binder: Binder::Name(name), .. }
            | Refined::Function { name: Some(name), .. } => Some(name),
            _ => name.as_ref(),
        };
        params.push((name.map(|it| &*it.text), &**param));
        result = rest;
    }
    // With too few arguments, one without a label may have skipped an optional parameter.
    let count = std::iter::successors(used.as_arrow(), |(_, rest)| rest.as_arrow()).count();
    let is_free =
        |param: &Refined| matches!(param, Refined::Base { conjuncts, .. } if conjuncts.is_empty());
    if count < params.len()
        && (0..count).any(|at| labels.get(at).is_none_or(|label| label.is_empty()))
        && !params.iter().skip(1).all(|it| is_free(it.1))
    {
        return false;
    }
    let (own, given) = (|at| param_type(&spec.ty, at), |at| param_type(used, at));
    // `~x:1` passes `Some 1` if the parameter is optional.
    let may_be_wrapped = |at| matches!(own(at), Type::Con(TypeId::OPTION, _));
    let is_named_so = |(at, label): (usize, &&str)| {
        label.is_empty()
            || params.get(at).is_some_and(|it| it.0 == Some(label)) && !may_be_wrapped(at)
    };
    if labels.iter().enumerate().all(is_named_so) {
        return true;
    }
    let all = || 0..labels.len();
    if params.len() != labels.len() || all().any(may_be_wrapped) {
        return false;
    }
    let may_move = |at: &usize| all().any(|other| other != *at && !clash(&given(*at), &own(other)));
    let is_settled_by_types =
        all().filter(may_move).count() <= 1 && !all().any(|at| clash(&given(at), &own(at)));
    is_settled_by_types
        || params.iter().all(|it| it.1.conjuncts().is_empty()) && is_about_itself(result)
}

/// Whether the two are surely different types.
fn clash(a: &Type, b: &Type) -> bool {
    match (a, b) {
        (Type::Var(_) | Type::Unknown, _) | (_, Type::Var(_) | Type::Unknown) => false,
        (Type::Con(a, _), Type::Con(b, _)) => a != b,
        _ => std::mem::discriminant(a) != std::mem::discriminant(b),
    }
}

/// Whether the condition on a result mentions no parameter.
fn is_about_itself(result: &Refined) -> bool {
    let Refined::Base { binder: Binder::Name(own), conjuncts } = result else {
        return result.conjuncts().is_empty();
    };
    let is_other = &mut |node| matches!(node, Node::Term(term) if matches!(&*term.kind, TermKind::Var(name) if name != own));
    !conjuncts.iter().any(|it| Node::Term(&it.formula).any(is_other))
}
