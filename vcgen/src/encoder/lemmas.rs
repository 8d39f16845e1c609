//! Facts that follow from the definitions by induction or by cases. Most proofs need none, so they
//! are added only when a goal has failed without them.

use std::rc::Rc;

use catalyst_frontend::core::{ConstructorId, Type};
use catalyst_smt as smt;
use catalyst_specs::logic::{
    self, Comparison, Name, Quantifier, Relation, RelationId, RelationKind, Set, SetKind,
    SetOperator, Specs, Term, TermKind,
};
use rustc_hash::FxHashMap;

use super::Encoder;
use super::relations::{ApplicationId, Closure, ClosureKind};
use super::rows::{Node, Rows};
use super::scope::{Polarity, Scope};
use super::universal::{Body, LAST_GENERATION};
use crate::Effort;

#[derive(Default)]
pub(super) struct Progress {
    /// How many applications have had their lemmas.
    applications: usize,
    has_split_cases: bool,
    /// The family of the bind equations for each argument, by what it gives on an arbitrary value.
    families: FxHashMap<Rows, u64>,
    /// Values that may have to be shown equal to others, part by part.
    pub compared: Vec<smt::Term>,
}

impl Encoder<'_> {
    /// Says whether there was anything to add.
    pub(crate) fn add_lemmas(&mut self, effort: Effort) -> bool {
        let size = |encoder: &Self| (encoder.axioms.len(), encoder.universals.all.len());
        let before = size(self);
        let end = self.relations.applications.len();
        for application in std::mem::replace(&mut self.lemmas.applications, end)..end {
            let subject = self.relations.applications[application].subject.clone();
            let lineage = self.lineage_of(&subject);
            if lineage.generation <= LAST_GENERATION
                && !subject.iter().any(|leaf| self.probes.all.contains(leaf))
            {
                self.lineages.start_family();
                self.in_lineage(lineage, |encoder| encoder.lemmas_for(application));
            }
        }
        if size(self) == before
            && effort == Effort::Full
            && !std::mem::replace(&mut self.lemmas.has_split_cases, true)
        {
            let used = self.unfolding.all_uses.iter().map(|(subject, _)| *subject);
            let values: Vec<smt::Term> = used.chain(self.lemmas.compared.iter().copied()).collect();
            values.into_iter().for_each(|value| self.note_test(value, None));
        }
        size(self) != before
    }

    fn lemmas_for(&mut self, application: ApplicationId) {
        let applied = &self.relations.applications[application];
        let (subject, instance) =
            (applied.subject.clone(), &self.relations.instances[applied.instance]);
        let Some(id) = instance.definition else { return };
        let (args, domain, is_bag) =
            (instance.args.clone(), instance.domain.clone(), instance.is_bag);
        let (own, always, specs) =
            (self.intern(Node::Application(application)), self.terms.bool(true), self.theory.specs);
        if id == RelationId::OBS
            && let Some(members) = self.existing_instance(RelationId::MEM, &args, &domain)
        {
            let members = self.apply_instance(members, subject.clone());
            let pairs = self.combine(SetOperator::Product, members, members, false);
            let (left, right) = self.aligned(own, pairs);
            self.require(always, Body::Sets { left, right, is_equality: false, counts: false });
        }
        // A bag and a set that close over the same relation have the same members, if they are on
        // the same type and reach the same subterms.
        let is_twin = |other: &RelationId| {
            let (ours, theirs) = (specs.relation(id), specs.relation(*other));
            let covers = |one: &Type, other: &Type| one.matches(other, &mut Default::default());
            ours.closure_of.is_some()
                && ours.closure_of == theirs.closure_of
                && covers(&ours.domain, &theirs.domain)
                && covers(&theirs.domain, &ours.domain)
                && subterms(specs, id) == subterms(specs, *other)
        };
        let others = self
            .relations
            .instances
            .iter()
            .filter(|other| other.is_bag != is_bag && other.domain == domain);
        let twin = others.filter_map(|other| other.definition).find(is_twin);
        if let Some(twin) =
            twin.filter(|_| is_bag).and_then(|twin| self.existing_instance(twin, &args, &domain))
        {
            let members = self.apply_instance(twin, subject.clone());
            let (left, right) = self.aligned(own, members);
            self.require(always, Body::Sets { left, right, is_equality: true, counts: false });
        }
        if let (Some(columns), [arg], false) = (&specs.relation(id).bind_columns, &args[..], is_bag)
        {
            let (value, image) = self.probe(arg);
            if *self.node(image) != Node::Row(value) {
                // A row that came from a source under this argument needs no second source.
                self.lineages.family = Some(
                    *self
                        .lemmas
                        .families
                        .entry(image)
                        .or_insert_with(|| self.lineages.family_bit()),
                );
                self.bind_equation(application, id, columns, arg);
            }
        }
    }

    /// `S[R](x)` is `S(x)` with `R` applied to each column that comes from the parameter.
    fn bind_equation(
        &mut self,
        application: ApplicationId,
        id: RelationId,
        columns: &[(bool, Type)],
        arg: &Closure,
    ) {
        let applied = &self.relations.applications[application];
        let (subject, own) = (applied.subject.clone(), applied.instance);
        let instance = &self.relations.instances[own];
        let (domain, types) = (instance.domain.clone(), instance.types.clone());
        let identity = Closure {
            kind: ClosureKind::Identity,
            domain: arg.domain.clone(),
            row: arg.domain.clone(),
        };
        let ground = self.instance(id, vec![identity], &domain, None);
        let closure = |instance: usize| Closure {
            kind: ClosureKind::Instance(instance),
            domain: domain.clone(),
            row: Type::Unknown,
        };
        let relations = [
            (name(OWN), closure(own)),
            (name(GROUND), closure(ground)),
            (name(ARGUMENT), arg.clone()),
        ];
        let scope =
            Scope::of_definition(Rc::default(), relations.into()).with(&name(SUBJECT), subject);
        let typed = |of_parameter: &Type| -> Vec<Type> {
            columns
                .iter()
                .map(
                    |(is_parameter, ty)| {
                        if *is_parameter { of_parameter.clone() } else { ty.substitute(&types) }
                    },
                )
                .collect()
        };
        let from_parameter: Vec<bool> =
            columns.iter().map(|(is_parameter, _)| *is_parameter).collect();
        let equation = bind_formula(&from_parameter, &typed(&arg.domain), &typed(&arg.row));
        let equation = self.formula(&equation, &scope, Polarity::ASSERTED);
        self.assert(equation);
    }
}

/// Where a closure applies itself: for each subterm, the fields and components that lead to it.
fn subterms(specs: &Specs, id: RelationId) -> Vec<Vec<(Option<ConstructorId>, usize)>> {
    let mut found = Vec::new();
    logic::Node::Set(&specs.relation(id).body).any(&mut |node| {
        if let logic::Node::Set(set) = node
            && let SetKind::Apply(relation, part) = &*set.kind
            && matches!(*relation.kind, RelationKind::Defined(used, _) if used == id)
        {
            let (mut part, mut path) = (part, Vec::new());
            while let TermKind::Field(whole, _, index) | TermKind::Project(whole, index) =
                &*part.kind
            {
                let constructor =
                    if let TermKind::Field(_, id, _) = *part.kind { Some(id) } else { None };
                path.push((constructor, *index));
                part = whole;
            }
            found.push(path);
        }
        false
    });
    found
}

// The names in a bind equation. It is closed, so any distinct numbers will do.
const SUBJECT: u32 = 0;
const OWN: u32 = 1;
const GROUND: u32 = 2;
const ARGUMENT: u32 = 3;
const FIRST_COLUMN: u32 = 4;

fn name(id: u32) -> Name {
    Name { id, text: "column".into() }
}

fn bind_formula(from_parameter: &[bool], sources: &[Type], images: &[Type]) -> Term {
    let apply = |relation: u32, value: Term| {
        let relation =
            Relation::new(RelationKind::Variable(name(relation)), Type::Unknown, Type::Unknown);
        Set::new(SetKind::Apply(relation, value), Type::Unknown, false)
    };
    let vars = |first: u32, types: &[Type]| -> Vec<(Name, Type)> {
        (first..).map(name).zip(types.iter().cloned()).collect()
    };
    let term = |(name, ty): &(Name, Type)| Term::var(name.clone(), ty.clone());
    let quantify = |quantifier: Quantifier, vars: &[(Name, Type)], set: &Set, body: Term| {
        Term::formula(TermKind::Quantified {
            quantifier,
            vars: vars.to_vec(),
            set: set.clone(),
            body,
        })
    };
    let (sources, images) =
        (vars(FIRST_COLUMN, sources), vars(FIRST_COLUMN + sources.len() as u32, images));
    let subject = Term::var(name(SUBJECT), Type::Unknown);
    let (own, ground) = (apply(OWN, subject.clone()), apply(GROUND, subject));
    let columns = sources.iter().zip(from_parameter);
    let columns = columns.map(|(source, is_parameter)| {
        if *is_parameter { apply(ARGUMENT, term(source)) } else { Set::single(term(source)) }
    });
    let Some(product) = columns.reduce(|left, right| left.combine(SetOperator::Product, &right))
    else {
        return Term::bool(true);
    };
    let has_source = quantify(
        Quantifier::Exists,
        &sources,
        &ground,
        product.contains(Term::tuple(images.iter().map(term).collect())),
    );
    Term::all([
        quantify(Quantifier::Forall, &images, &own, has_source),
        quantify(
            Quantifier::Forall,
            &sources,
            &ground,
            product.compare(Comparison::LessEqual, &own),
        ),
    ])
}
