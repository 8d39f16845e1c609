//! What a search calls, and at which types.

use catalyst_frontend::core::{Program, Type, TypeId, TypeKind, TypeVar, VarId};
use catalyst_specs::logic::{Relation, RelationKind, Spec, Trust};

use super::domain::{ELEMENT, as_shown};
use crate::datum::Datum;
use crate::logic::{Instance, Signature};
use crate::machine::{Machine, arity};

/// A top-level definition at one ground type, with one choice for each relation variable.
#[derive(Clone)]
pub struct Subject<'p> {
    pub entry: VarId,
    /// The entry's spec. Only its preconditions matter if the target is local.
    pub spec: Option<&'p Spec>,
    pub local_spec: Option<&'p Spec>,
    pub args: Vec<Type>,
    pub result: Type,
    /// The values of the parameters of the functors around it.
    pub parameters: Vec<(VarId, Type)>,
    pub instances: Vec<(&'p Relation, Instance)>,
}

/// The most choices of relations that are tried at one type.
const MOST_INSTANCES: usize = 6;

impl<'p> Subject<'p> {
    pub fn all(machine: &Machine<'p>, claim: Option<&'p Spec>) -> Vec<Subject<'p>> {
        let (program, monitor) = (machine.program, &machine.monitor);
        let Some(entry) = monitor.entry else { return Vec::new() };
        let is_local = monitor.entry != monitor.target;
        let own = machine.specs.of(entry).iter().find(|spec| spec.trust != Trust::Safety);
        let (spec, local_spec) = if is_local { (own, claim) } else { (claim, None) };
        let safe =
            machine.specs.of(entry).iter().find(|it| it.trust == Trust::Safety && monitor.safety);
        let ty = spec.or(safe).map_or(&program.variable(entry).ty, |spec| &spec.ty);
        let count = match spec {
            Some(spec) if !is_local => Signature::arity(&spec.refined),
            _ => arity(ty),
        };
        let arrows = std::iter::successors(ty.as_arrow(), |(_, result)| result.as_arrow());
        let args: Vec<_> = arrows.map(|(param, _)| param).take(count).collect();
        let result = args.iter().fold(ty, |ty, _| ty.as_arrow().map_or(ty, |(_, result)| result));
        let variables = spec.map_or(&[][..], |spec| &spec.relation_vars);

        // The accumulator of a fold has a useful relation only if it is a container.
        let is_in_row = |var: &TypeVar| {
            variables.iter().any(|it| it.row.any(&mut |part| *part == Type::Var(*var)))
        };
        let domains = variables.iter().filter_map(|variable| match variable.domain {
            Type::Var(var) => Some(var).filter(|var| !is_in_row(var)),
            _ => None,
        });
        let mut choices = vec![Vec::new(), domains.collect::<Vec<_>>()];
        choices.dedup();

        let parameters = machine.definitions.parameters(entry);
        let at = |lists: &Vec<TypeVar>| {
            // The value of a functor's parameter has to work at every instance of its type.
            let as_given = |var: &VarId| ground(program, &program.variable(*var).ty, &Type::Var);
            let list = || Type::Con(TypeId::LIST, [ELEMENT].into());
            let choose = |var| if lists.contains(&var) { list() } else { ELEMENT };
            let ground = |ty: &Type| ground(program, ty, &choose);
            let base = Subject {
                entry,
                spec,
                local_spec,
                args: args.iter().map(|arg| ground(arg)).collect(),
                result: ground(result),
                parameters: parameters.iter().map(|var| (*var, as_given(var))).collect(),
                instances: Vec::new(),
            };
            variables.iter().fold(vec![base], |subjects, variable| {
                let [domain, row] =
                    [&variable.domain, &variable.row].map(|ty| as_shown(&ground(ty)));
                let fitting = Instance::fitting(&domain, &row);
                let pairs = subjects
                    .iter()
                    .flat_map(|it| fitting.iter().map(move |instance| (it, instance)));
                let extended = pairs.map(|(subject, instance)| {
                    let mut subject = subject.clone();
                    subject.instances.push((variable, *instance));
                    subject
                });
                extended.take(MOST_INSTANCES).collect()
            })
        };
        choices.iter().flat_map(at).collect()
    }

    /// An input is a tuple of the arguments and then the functors' values.
    pub fn input_type(&self) -> Type {
        let parameters = self.parameters.iter().map(|(_, ty)| ty);
        Type::Tuple(self.args.iter().chain(parameters).cloned().collect())
    }

    pub fn split<'d>(&self, input: &'d Datum) -> (&'d [Datum], &'d [Datum]) {
        match input {
            Datum::Tuple(parts) => parts.split_at(self.args.len()),
            _ => (&[], &[]),
        }
    }

    pub fn relations(&self) -> Vec<(u32, Instance)> {
        let named =
            self.instances.iter().filter_map(|(variable, instance)| match &*variable.kind {
                RelationKind::Variable(name) => Some((name.id, *instance)),
                _ => None,
            });
        named.collect()
    }
}

/// The types of a functor's parameters become [`ELEMENT`], and type variables what `choose` says.
pub fn ground(program: &Program, ty: &Type, choose: &dyn Fn(TypeVar) -> Type) -> Type {
    let all = |parts: &[Type]| parts.iter().map(|part| ground(program, part, choose)).collect();
    match ty {
        Type::Var(var) if program.tainted.contains(var) => Type::Unknown,
        Type::Var(var) => choose(*var),
        Type::Con(id, _) if matches!(program.type_def(*id).kind, TypeKind::Parameter) => ELEMENT,
        Type::Con(id, args) => Type::Con(*id, all(args)),
        Type::Tuple(parts) => Type::Tuple(all(parts)),
        Type::Arrow(arrow) => {
            Type::arrow(ground(program, &arrow.0, choose), ground(program, &arrow.1, choose))
        }
        Type::Unknown => Type::Unknown,
    }
}
