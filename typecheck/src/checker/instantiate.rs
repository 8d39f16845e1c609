//! The relations that a call may give to its callee's relation variables.

use catalyst_frontend::core::{Type, TypeId, TypeMap};
use catalyst_specs::logic::{
    Name, Node, Relation, RelationId, RelationKind, Specs, Substitution, TermKind,
};
use catalyst_syntax::Span;

use super::Checker;
use super::contract::{Contract, Variant};
use super::value::{Env, Value};

/// The most instantiations that one call tries.
const MOST_ATTEMPTS: usize = 24;

impl<'a> Checker<'a> {
    pub(super) fn written_instantiation(
        &mut self,
        span: Span,
        env: &Env<'a>,
    ) -> Option<Vec<Relation>> {
        let written = self.specs.instantiations.get(&span)?;
        let mut substitution =
            Substitution { types: TypeMap::clone(&env.types), ..Substitution::default() };
        for relation in &written.relations {
            self.capture(Node::Relation(relation), written.span, env, &mut substitution);
        }
        Some(written.relations.iter().map(|relation| substitution.relation(relation)).collect())
    }

    /// `substitution`, extended in each way worth trying. Every one is checked before it is used,
    /// so a poor guess can only lose a proof.
    pub(super) fn instantiations(
        &mut self,
        contract: &Contract<'a>,
        variant: &Variant<'a>,
        substitution: Substitution,
        args: &[Value<'a>],
    ) -> Vec<Substitution> {
        let Some(spec) = variant.spec.filter(|spec| !spec.relation_vars.is_empty()) else {
            return vec![substitution];
        };
        self.abandon_draft();
        let own =
            self.setting.spec.filter(|own| std::ptr::eq(*own, spec)).map(|own| &own.relation_vars);
        let given = contract
            .written
            .as_ref()
            .or(own)
            .filter(|given| given.len() == spec.relation_vars.len());
        let assign_all = |given: &Vec<Relation>| {
            spec.relation_vars
                .iter()
                .zip(given)
                .try_fold(substitution.clone(), |so_far, (var, relation)| {
                    assign(so_far, var, relation)
                })
        };
        if let Some(only) = given.and_then(assign_all) {
            return vec![only];
        }
        let read = self.read_off(&variant.refined, args, contract.span);
        // A call that needs nothing from the spec can often meet it with empty relations.
        let empty = spec
            .relation_vars
            .iter()
            .map(|var| self.empty_relation(&substitution.relation(var)))
            .collect();
        let trivial = assign_all(&empty);
        let mut found = vec![substitution];
        for var in &spec.relation_vars {
            let domain = var
                .domain
                .substitute(&found.first().map_or(TypeMap::default(), |first| first.types.clone()));
            let candidates = self.relations_on(&domain, &read);
            let pairs = found
                .iter()
                .flat_map(|so_far| candidates.iter().map(move |relation| (so_far, relation)));
            found = pairs
                .filter_map(|(so_far, relation)| assign(so_far.clone(), var, relation))
                .take(MOST_ATTEMPTS)
                .collect();
        }
        found.extend(trivial);
        found
    }

    /// The relations whose domain fits, the likeliest first.
    fn relations_on(&mut self, domain: &Type, read: &[Relation]) -> Vec<Relation> {
        let mut found: Vec<Relation> = read.to_vec();
        let types = self.setting.types.clone();
        let goal = self.setting.spec.map_or(Vec::new(), |spec| spec.refined.conjuncts());
        let mut defined = Vec::new();
        for conjunct in goal {
            Node::Term(&conjunct.formula).any(&mut |node| {
                let Node::Relation(relation) = node else { return false };
                let relation = types.relation(relation);
                if let RelationKind::Defined(id, _) = &*relation.kind {
                    defined.push(*id);
                }
                found.push(relation);
                false
            });
        }
        found.push(Relation::identity(domain.clone()));
        defined.extend([
            RelationId::FST,
            RelationId::SND,
            RelationId::MEM,
            RelationId::OBS,
            RelationId::OAS,
            RelationId::OPT,
        ]);
        let users =
            (0..).map(RelationId).zip(&self.specs.relations).skip(RelationId::SND.0 as usize + 1);
        defined.extend(users.filter(|(_, known)| is_users_type(&known.domain)).map(|(id, _)| id));
        found.extend(defined.into_iter().filter_map(|id| ground_relation(self.specs, id, domain)));
        found.extend(self.union_of_components(domain));
        let mut kept: Vec<Relation> = Vec::new();
        for relation in found {
            let is_bag = matches!(&*relation.kind, RelationKind::Defined(id, _) if self.specs.relation(*id).body.is_bag);
            if relation.domain == *domain
                && !is_bag
                && !kept.contains(&relation)
                && !mentions_a_binder(&relation)
            {
                kept.push(relation);
            }
        }
        kept
    }
}

/// A guess may use any relation on such a type. On lists and options it uses only the prelude's and
/// the goal's, so that a verdict does not depend on the relations of unrelated code.
pub fn is_users_type(ty: &Type) -> bool {
    matches!(ty, Type::Con(id, _) if id.0 > TypeId::NATIVEINT.0)
}

/// A defined relation at a domain, with `RId` for each parameter.
pub fn ground_relation(specs: &Specs, id: RelationId, domain: &Type) -> Option<Relation> {
    let definition = specs.relations.get(id.0 as usize)?;
    let mut types = TypeMap::default();
    definition.domain.matches(domain, &mut types).then_some(())?;
    let args =
        definition.params.iter().map(|param| Relation::identity(param.domain.substitute(&types)));
    relation_with(specs, id, domain, args.collect())
}

/// A defined relation at a domain, if these arguments fit it.
pub fn relation_with(
    specs: &Specs,
    id: RelationId,
    domain: &Type,
    args: Vec<Relation>,
) -> Option<Relation> {
    let (definition, mut types) = (specs.relation(id), TypeMap::default());
    let fits = definition.domain.matches(domain, &mut types)
        && definition.params.len() == args.len()
        && definition.params.iter().zip(&args).all(|(param, arg)| {
            param.domain.matches(&arg.domain, &mut types) && param.row.matches(&arg.row, &mut types)
        });
    fits.then(|| {
        Relation::new(
            RelationKind::Defined(id, args),
            domain.clone(),
            definition.body.row.substitute(&types),
        )
    })
}

/// Whether a relation taken from a spec uses a name that is bound elsewhere in that spec.
fn mentions_a_binder(relation: &Relation) -> bool {
    Node::Relation(relation).any(&mut |node| match node {
        Node::Relation(Relation { kind, .. }) => matches!(&**kind, RelationKind::Lambda { args, .. } if args.iter().any(|arg| {
            Node::Term(arg).any(&mut |node| match node {
                Node::Term(term) => matches!(&*term.kind, TermKind::Var(name) if name.id < Name::FIRST_SPARE),
                _ => false,
            })
        })),
        _ => false,
    })
}

/// Gives a relation to a variable, if their domains and rows agree.
fn assign(
    mut substitution: Substitution,
    var: &Relation,
    relation: &Relation,
) -> Option<Substitution> {
    let RelationKind::Variable(name) = &*var.kind else { return None };
    let mut types = substitution.types.clone();
    let is_same_row =
        |types: &TypeMap| columns(&var.row.substitute(types)) == columns(&relation.row);
    var.domain.matches(&relation.domain, &mut types).then_some(())?;
    (var.row.matches(&relation.row, &mut types) || is_same_row(&types)).then_some(())?;
    substitution.types = types;
    substitution.relations.insert(name.clone(), relation.clone());
    Some(substitution)
}

/// The columns of a row, with its tuples flattened.
pub fn columns(row: &Type) -> Vec<Type> {
    match row {
        Type::Tuple(parts) => parts.iter().flat_map(columns).collect(),
        _ => vec![row.clone()],
    }
}
