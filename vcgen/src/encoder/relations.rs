//! Relations and measures applied to values. A recursive one is an uninterpreted symbol, except on
//! a value that is written as a constructor, where it is its body.

use std::rc::Rc;

use catalyst_frontend::core::{Type, TypeId, TypeMap};
use catalyst_smt::{self as smt, Function, Op, Sort};
use catalyst_specs::logic::{MeasureId, Name, Relation, RelationId, RelationKind, Set};
use rustc_hash::FxHashMap;

use super::rows::{Node, Rows};
use super::scope::Scope;
use super::type_arguments::type_arguments;
use super::unfold::Use;
use super::universal::UniversalId;
use super::{Encoder, Leaves};

pub(super) type InstanceId = usize;
pub(super) type ApplicationId = usize;

/// A relation with its scope and types filled in.
#[derive(Clone)]
pub(super) struct Closure {
    pub kind: ClosureKind,
    pub domain: Type,
    pub row: Type,
}

#[derive(Clone)]
pub(super) enum ClosureKind {
    Identity,
    Instance(InstanceId),
    Lambda(Name, Set, Scope),
}

/// A defined relation at one type with one list of arguments, or a relation variable.
pub(super) struct Instance {
    pub definition: Option<RelationId>,
    pub args: Vec<Closure>,
    pub domain: Type,
    pub types: Rc<TypeMap>,
    columns: Rc<[Sort]>,
    pub is_bag: bool,
    /// Absent if the body always stands in for it.
    function: Option<Function>,
}

pub(super) struct Application {
    pub instance: InstanceId,
    pub subject: Leaves,
    /// The rows that have been asked about, each with its membership or its multiplicity.
    pub atoms: Vec<(Leaves, smt::Term)>,
    /// The universals to instantiate at each of those rows, or at its converse.
    pub triggers: Vec<(UniversalId, bool)>,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    /// With the columns of each type argument. Each relation argument is known by an arbitrary value
    /// and what it gives on that.
    Defined(RelationId, Type, Vec<Rc<[Sort]>>, Vec<(Leaves, Rows)>),
    Variable(u32, Type, Rc<[Sort]>),
}

#[derive(Default)]
pub(super) struct Relations {
    pub instances: Vec<Instance>,
    pub applications: Vec<Application>,
    keys: FxHashMap<Key, InstanceId>,
    applied: FxHashMap<(InstanceId, Leaves), Rows>,
    measures: FxHashMap<(MeasureId, Type), Option<Function>>,
    /// With the type if it is a tuple, whose nesting the leaves do not show.
    measured: FxHashMap<(MeasureId, Leaves, Option<Type>), smt::Term>,
}

impl Encoder<'_> {
    pub(super) fn closure(&mut self, relation: &Relation, scope: &Scope) -> Closure {
        let (domain, row) = (scope.ty(&relation.domain), scope.ty(&relation.row));
        let kind = match &*relation.kind {
            RelationKind::Identity => ClosureKind::Identity,
            RelationKind::Lambda { param, body, .. } => {
                ClosureKind::Lambda(param.clone(), body.clone(), scope.clone())
            }
            RelationKind::Defined(id, args) => {
                let args = args.iter().map(|arg| self.closure(arg, scope)).collect();
                ClosureKind::Instance(self.instance(*id, args, &domain, Some(&row)))
            }
            RelationKind::Variable(name) => {
                match scope.relations.iter().find(|(bound, _)| bound == name) {
                    Some((_, closure)) => return closure.clone(),
                    None => {
                        let columns = self.layout(&row);
                        let key = Key::Variable(name.id, domain.clone(), columns.clone());
                        let known = self.relations.keys.get(&key).copied();
                        let id = known.unwrap_or_else(|| {
                            self.uninterpreted(&name.text, &domain, columns, false)
                        });
                        self.relations.keys.insert(key, id);
                        ClosureKind::Instance(id)
                    }
                }
            }
        };
        Closure { kind, domain, row }
    }

    pub(super) fn instance(
        &mut self,
        id: RelationId,
        args: Vec<Closure>,
        domain: &Type,
        row: Option<&Type>,
    ) -> InstanceId {
        let definition = self.theory.specs.relation(id);
        let Some(types) = type_arguments(definition, &args, domain, row) else {
            let columns = self.layout(row.unwrap_or(&Type::Unknown));
            return self.uninterpreted(&definition.name, domain, columns, definition.body.is_bag);
        };
        let key = self.key(id, &args, domain, &types);
        if let Some(known) = self.relations.keys.get(&key) {
            return *known;
        }
        let (columns, is_bag) =
            (self.layout(&definition.body.row.substitute(&types)), definition.body.is_bag);
        let function = self.is_symbolic(domain, || self.theory.is_recursive_relation(id));
        let function = function.then(|| self.predicate(&definition.name, domain, &columns, is_bag));
        let instance = Instance {
            definition: Some(id),
            args,
            domain: domain.clone(),
            types: Rc::new(types),
            columns,
            is_bag,
            function,
        };
        self.relations.instances.push(instance);
        self.relations.keys.insert(key, self.relations.instances.len() - 1);
        self.relations.instances.len() - 1
    }

    /// The instance, if the query has already met it.
    pub(super) fn existing_instance(
        &mut self,
        id: RelationId,
        args: &[Closure],
        domain: &Type,
    ) -> Option<InstanceId> {
        let types = type_arguments(self.theory.specs.relation(id), args, domain, None)?;
        let key = self.key(id, args, domain, &types);
        self.relations.keys.get(&key).copied()
    }

    fn key(&mut self, id: RelationId, args: &[Closure], domain: &Type, types: &TypeMap) -> Key {
        let mut layouts: Vec<_> = types.iter().collect();
        layouts.sort();
        let layouts = layouts.into_iter().map(|(_, ty)| self.layout(ty)).collect();
        Key::Defined(id, domain.clone(), layouts, args.iter().map(|arg| self.probe(arg)).collect())
    }

    fn is_symbolic(&self, domain: &Type, is_recursive: impl FnOnce() -> bool) -> bool {
        let is_unknown = *domain == Type::Unknown;
        (is_unknown || !self.theory.program.constructors_of(domain).is_empty()) && is_recursive()
    }

    fn predicate(&mut self, name: &str, domain: &Type, columns: &[Sort], is_bag: bool) -> Function {
        let params = [&self.layout(domain)[..], columns].concat();
        self.terms.function(name, &params, if is_bag { Sort::Int } else { Sort::Bool })
    }

    fn uninterpreted(
        &mut self,
        name: &str,
        domain: &Type,
        columns: Rc<[Sort]>,
        is_bag: bool,
    ) -> InstanceId {
        let function = Some(self.predicate(name, domain, &columns, is_bag));
        let instance = Instance {
            definition: None,
            args: Vec::new(),
            domain: domain.clone(),
            types: Rc::default(),
            columns,
            is_bag,
            function,
        };
        self.relations.instances.push(instance);
        self.relations.instances.len() - 1
    }

    /// Some set, about which nothing is known.
    pub(super) fn unknown_rows(&mut self, columns: Rc<[Sort]>, is_bag: bool) -> Rows {
        let instance = self.uninterpreted("unknown", &Type::unit(), columns, is_bag);
        self.apply_instance(instance, Vec::new())
    }

    pub(super) fn apply_closure(&mut self, relation: &Closure, value: Leaves) -> Rows {
        let sorts = self.layout(&relation.domain);
        let value = self.coerce(value, &sorts);
        match &relation.kind {
            ClosureKind::Identity => self.intern(Node::Row(value)),
            ClosureKind::Instance(instance) => self.apply_instance(*instance, value),
            ClosureKind::Lambda(param, body, scope) => self.set(body, &scope.with(param, value)),
        }
    }

    pub(super) fn apply_instance(&mut self, id: InstanceId, subject: Leaves) -> Rows {
        let key = (id, subject.clone());
        if let Some(known) = self.relations.applied.get(&key) {
            return *known;
        }
        let instance = &self.relations.instances[id];
        let columns = instance.columns.clone();
        let rows = match (instance.definition, &subject[..]) {
            // By induction, the pairs in occurs-after order are those in occurs-before order, reversed.
            (Some(RelationId::OAS), _) => {
                let (args, domain) = (instance.args.clone(), instance.domain.clone());
                let before = self.instance(RelationId::OBS, args, &domain, None);
                let before = self.apply_instance(before, subject);
                if matches!(self.node(before), Node::Empty(_)) {
                    before
                } else {
                    self.intern(Node::Converse(before))
                }
            }
            (Some(_), [value])
                if self.terms.op(*value) == Op::Ite && instance.function.is_some() =>
            {
                let parts = self.terms.arguments(*value).to_vec();
                let (yes, no) = (
                    self.apply_instance(id, vec![parts[1]]),
                    self.apply_instance(id, vec![parts[2]]),
                );
                self.choose_rows(parts[0], yes, no)
            }
            (Some(relation), _)
                if instance.function.is_none() || self.is_constructed(subject[0]) =>
            {
                let definition = self.theory.specs.relation(relation);
                let names = definition.params.iter().filter_map(|param| match &*param.kind {
                    RelationKind::Variable(name) => Some(name.clone()),
                    _ => None,
                });
                let scope = Scope::of_definition(
                    instance.types.clone(),
                    names.zip(instance.args.clone()).collect(),
                );
                self.set(&definition.body, &scope.with(&definition.subject, subject))
            }
            (definition, _) => {
                let application = self.relations.applications.len();
                if definition.is_some() {
                    self.note_use(subject[0], Use::Relation(application));
                }
                self.relations.applications.push(Application {
                    instance: id,
                    subject,
                    atoms: Vec::new(),
                    triggers: Vec::new(),
                });
                self.intern(Node::Application(application))
            }
        };
        let rows = self.with_columns(rows, columns);
        self.relations.applied.insert(key, rows);
        rows
    }

    pub(super) fn signature(&self, application: ApplicationId) -> (Rc<[Sort]>, bool) {
        let instance = &self.relations.instances[self.relations.applications[application].instance];
        (instance.columns.clone(), instance.is_bag)
    }

    /// Called once for each row of an application.
    pub(super) fn atom(&mut self, id: ApplicationId, row: &[smt::Term]) -> smt::Term {
        let application = &mut self.relations.applications[id];
        let instance = &self.relations.instances[application.instance];
        let function = instance.function.expect("only a symbol has applications");
        let atom = self.terms.apply(function, &[&application.subject[..], row].concat());
        application.atoms.push((row.to_vec(), atom));
        application.triggers.iter().for_each(|trigger| self.universals.trigger(*trigger, row));
        if instance.is_bag {
            self.assert_size(atom, false);
        }
        atom
    }

    pub(super) fn measure(&mut self, id: MeasureId, subject: Leaves, ty: &Type) -> smt::Term {
        let sorts = self.layout(ty);
        let key =
            (id, self.coerce(subject, &sorts), matches!(ty, Type::Tuple(_)).then(|| ty.clone()));
        if let Some(known) = self.relations.measured.get(&key) {
            return *known;
        }
        let term = match (self.measure_symbol(id, ty), &key.1[..]) {
            (Some(_), [value]) if self.terms.op(*value) == Op::Ite => {
                let parts = self.terms.arguments(*value).to_vec();
                let (yes, no) =
                    (self.measure(id, vec![parts[1]], ty), self.measure(id, vec![parts[2]], ty));
                self.terms.ite(parts[0], yes, no)
            }
            (Some(function), [value]) if !self.is_constructed(*value) => {
                let term = self.terms.apply(function, &[*value]);
                if self.theory.never_negative[id.0 as usize] {
                    self.assert_size(term, id == MeasureId::LEN);
                }
                self.note_use(*value, Use::Measure(id, term));
                term
            }
            _ => self.measure_body(id, key.1.clone(), ty),
        };
        self.relations.measured.insert(key, term);
        term
    }

    fn measure_body(&mut self, id: MeasureId, subject: Leaves, ty: &Type) -> smt::Term {
        let (measure, mut types) = (self.theory.specs.measure(id), TypeMap::default());
        measure.domain.matches(ty, &mut types);
        let scope =
            Scope::of_definition(Rc::new(types), Rc::default()).with(&measure.subject, subject);
        self.scalar(&measure.body, &scope, self.measure_sort(id))
    }

    fn measure_symbol(&mut self, id: MeasureId, ty: &Type) -> Option<Function> {
        let key = (id, ty.clone());
        if let Some(known) = self.relations.measures.get(&key) {
            return *known;
        }
        let function = self.is_symbolic(ty, || self.theory.is_recursive_measure(id)).then(|| {
            let params = self.layout(ty);
            self.terms.function(&self.theory.specs.measure(id).name, &params, self.measure_sort(id))
        });
        self.relations.measures.insert(key, function);
        function
    }

    fn measure_sort(&self, id: MeasureId) -> Sort {
        if self.theory.specs.measure(id).body.ty.is(TypeId::BOOL) { Sort::Bool } else { Sort::Int }
    }

    /// The formula that one step of a measure is negative. Nothing is unfolded, so the facts about
    /// the measures that it applies are just the induction hypothesis.
    pub(crate) fn negative_step(&mut self, id: MeasureId) -> smt::Term {
        let domain = &self.theory.specs.measure(id).domain;
        let sorts = self.layout(domain);
        let subject = self.fresh("subject", &sorts);
        let (step, zero) = (self.measure_body(id, subject, domain), self.terms.int(0));
        self.terms.lt(step, zero)
    }
}
