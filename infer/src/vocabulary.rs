//! What the open goals speak of. Candidates are built from this and from nothing else.

use catalyst_frontend::core::{ConstructorId, Literal, Program, Type, TypeId};
use catalyst_specs::logic::{
    Arithmetic, Comparison, MeasureId, Node, Relation, RelationId, RelationKind, Specs, Term,
    TermKind,
};
use catalyst_typecheck::{ground_relation, is_users_type, relation_with};
use catalyst_vcgen::Theory;

use crate::Breadth;
use crate::engine::{RelationFacts, Rules};

const MOST_CONSTANTS: usize = 6;

pub(crate) struct Vocabulary<'a> {
    program: &'a Program,
    pub specs: &'a Specs,
    /// As the goals apply them, at their own types.
    written: Vec<Relation>,
    /// To be applied at any type, with `RId` for their parameters.
    ground: Vec<RelationId>,
    /// Those that the goals reach, and `len`.
    measures: Vec<MeasureId>,
    /// The records whose fields the goals mention.
    records: Vec<ConstructorId>,
    /// The types of the values that the goals compare with `<` or `<=`.
    ordered: Vec<Type>,
    /// Formulas whose variables may be replaced by an unknown's formals.
    pub templates: Vec<Term>,
    pub constants: Vec<i128>,
    pub has_pairs: bool,
    pub has_bags: bool,
    /// Members of sets are compared with `<` or `<=`.
    pub has_order: bool,
    pub has_numbers: bool,
    pub has_sets: bool,
    /// Two unknown numbers are multiplied.
    pub has_products: bool,
    pub is_broad: bool,
}

impl<'a> Vocabulary<'a> {
    pub fn new(
        rules: &Rules,
        theory: &Theory<'a>,
        templates: Vec<Term>,
        breadth: Breadth,
    ) -> Result<Self, catalyst_rules::Error> {
        let (program, specs) = (theory.program(), theory.specs());
        let (written, ground, constants) = (Vec::new(), Vec::new(), vec![0, 1]);
        let mut vocabulary = Vocabulary {
            program,
            specs,
            written,
            ground,
            constants,
            measures: vec![MeasureId::LEN],
            records: Vec::new(),
            ordered: Vec::new(),
            templates: Vec::new(),
            has_pairs: false,
            has_bags: false,
            has_order: false,
            has_numbers: false,
            has_sets: false,
            has_products: false,
            is_broad: breadth == Breadth::All,
        };
        vocabulary.has_numbers = vocabulary.is_broad;
        let mut facts = definitions(specs);
        for template in &templates {
            Node::Term(template).any(&mut |node| {
                vocabulary.note(node, &mut facts.mentioned);
                false
            });
        }
        let (useful, kinds) = rules.useful_relations(&facts)?;
        vocabulary.ground = useful.into_iter().map(RelationId).collect();
        vocabulary.has_pairs = kinds.iter().any(|kind| kind == PAIRS);
        vocabulary.has_bags = kinds.iter().any(|kind| kind == BAG);
        vocabulary.templates = templates;
        Ok(vocabulary)
    }

    pub fn is_structure(&self, ty: &Type) -> bool {
        !self.program.constructors_of(ty).is_empty()
    }

    /// Whether it is worth asking how members of the type compare.
    pub fn orders(&self, ty: &Type) -> bool {
        self.has_order && (!self.is_structure(ty) || self.ordered.contains(ty))
    }

    /// The immutable fields of a user's record, but for those that lead to more of its own type.
    pub fn fields_of(&self, term: &Term) -> Vec<Term> {
        let [id] = *self.program.constructors_of(&term.ty) else { return Vec::new() };
        let record = self.program.constructor(id);
        let is_wanted = self.is_broad || self.records.contains(&id);
        if !record.is_record || !is_wanted || self.program.is_library_file(record.span.file) {
            return Vec::new();
        }
        let types = self.program.field_types(id, &term.ty).into_iter().enumerate();
        let plain = types.filter(|(index, ty)| {
            !record.fields[*index].mutable && ty.as_arrow().is_none() && !holds(ty, record.owner)
        });
        plain.map(|(index, ty)| Term::new(TermKind::Field(term.clone(), id, index), ty)).collect()
    }

    /// The relations that apply to values of the type.
    pub fn relations_on(&self, ty: &Type) -> Vec<Relation> {
        let written = self.written.iter().filter(|relation| relation.domain == *ty).cloned();
        let is_data = |id: &&RelationId| matches!(self.specs.relation(**id).domain, Type::Con(..));
        // The order of the lists in a list says nothing of the order of their members.
        let is_nested = matches!(ty, Type::Con(TypeId::LIST, args) if args[0].is(TypeId::LIST));
        let is_idle = is_nested && written.clone().next().is_none();
        let ground = self
            .ground
            .iter()
            .filter(is_data)
            .filter(|id| !is_idle || kind(self.specs, **id) != PAIRS)
            .filter_map(|id| ground_relation(self.specs, *id, ty));
        let mut found = Vec::new();
        // `Robs[R]` unfolds to `Rmem[R]`.
        let arguments = written.clone().filter_map(|relation| match &*relation.kind {
            RelationKind::Defined(_, args) => Some(args.clone()),
            _ => None,
        });
        let kindred = arguments.flat_map(|args| {
            self.ground
                .iter()
                .filter(is_data)
                .filter_map(move |id| relation_with(self.specs, *id, ty, args.clone()))
        });
        for relation in written.chain(ground).chain(kindred).chain(self.through_members(ty)) {
            if !found.iter().any(|known: &Relation| known.kind == relation.kind) {
                found.push(relation);
            }
        }
        found
    }

    /// `Rmem[R]` for each relation `R` of one column on the members of a list.
    fn through_members(&self, ty: &Type) -> Vec<Relation> {
        let Type::Con(TypeId::LIST, args) = ty else { return Vec::new() };
        let projections = [RelationId::FST, RelationId::SND];
        let is_likely = |id: &RelationId| projections.contains(id) && self.ground.contains(id);
        let is_simple = |id: &&RelationId| {
            (self.is_broad || is_likely(id)) && self.has_sets && kind(self.specs, **id) == MEMBERS
        };
        let ids = self.ground.iter().chain(&projections).filter(is_simple);
        let inner = ids
            .filter(|id| !matches!(self.specs.relation(**id).domain, Type::Var(_)))
            .filter_map(|id| ground_relation(self.specs, *id, &args[0]));
        inner
            .map(|inner| {
                Relation::new(
                    RelationKind::Defined(RelationId::MEM, vec![inner.clone()]),
                    ty.clone(),
                    inner.row,
                )
            })
            .collect()
    }

    /// Each measure of the term whose result has this type.
    pub fn measures_of(&self, term: &Term, result: TypeId) -> Vec<Term> {
        let measures = (0..).map(MeasureId).zip(&self.specs.measures);
        let fitting = measures.filter(|(id, measure)| {
            (self.measures.contains(id) || is_users_type(&measure.domain))
                && measure.body.ty.is(result)
                && matches!(measure.domain, Type::Con(..))
                && measure.domain.matches(&term.ty, &mut Default::default())
        });
        fitting
            .map(|(id, _)| Term::new(TermKind::Measure(id, term.clone()), Type::named(result)))
            .collect()
    }

    /// The fact without its parts about kinds of relation that no goal reaches. It is weaker, so
    /// this is sound, and it spares the solver models of them.
    pub fn pruned(&self, fact: &Term) -> Term {
        match &*fact.kind {
            TermKind::And(parts) => Term::all(parts.iter().map(|part| self.pruned(part))),
            TermKind::Or(parts) => Term::any(parts.iter().map(|part| self.pruned(part))),
            TermKind::Implies(condition, consequence) => {
                condition.implies(self.pruned(consequence))
            }
            _ => {
                let is_foreign = Node::Term(fact).any(&mut |node| match node {
                    Node::Relation(Relation { kind, .. }) => {
                        matches!(**kind, RelationKind::Defined(id, _) if !self.reaches(id))
                    }
                    _ => false,
                });
                if is_foreign { Term::bool(true) } else { fact.clone() }
            }
        }
    }

    fn reaches(&self, id: RelationId) -> bool {
        match kind(self.specs, id) {
            PAIRS => self.has_pairs,
            BAG => self.has_bags,
            _ => true,
        }
    }

    fn note(&mut self, node: Node, mentioned: &mut Vec<u32>) {
        match node {
            Node::Set(set) => {
                self.has_sets = true;
                if let catalyst_specs::logic::SetKind::Apply(relation, _) = &*set.kind
                    && !self.written.contains(relation)
                    && !matches!(*relation.kind, RelationKind::Identity)
                {
                    self.written.push(relation.clone());
                }
            }
            Node::Relation(relation) => {
                if let RelationKind::Defined(id, _) = *relation.kind {
                    mentioned.push(id.0);
                }
            }
            Node::Term(term) => {
                self.has_numbers |= term.ty.is(TypeId::INT)
                    && !matches!(*term.kind, TermKind::Var(_))
                    || is_order(node) && !self.has_order;
                match &*term.kind {
                    TermKind::Literal(Literal::Int(value))
                        if !self.constants.contains(value)
                            && self.constants.len() < MOST_CONSTANTS =>
                    {
                        self.constants.push(*value);
                    }
                    TermKind::Arithmetic(Arithmetic::Multiply, left, right) => {
                        self.has_products |= self.is_broad
                            && [left, right]
                                .iter()
                                .all(|factor| !matches!(*factor.kind, TermKind::Literal(_)));
                    }
                    TermKind::Measure(id, _) if !self.measures.contains(id) => {
                        self.measures.push(*id);
                        Node::Term(&self.specs.measure(*id).body).any(&mut |inner| {
                            self.note(inner, mentioned);
                            false
                        });
                    }
                    TermKind::Compare(_, left, _)
                        if is_order(node) && !self.ordered.contains(&left.ty) =>
                    {
                        self.ordered.push(left.ty.clone())
                    }
                    TermKind::Field(_, id, _) if !self.records.contains(id) => {
                        self.records.push(*id)
                    }
                    TermKind::Quantified { body, .. } => {
                        self.has_order |= Node::Term(body).any(&mut is_order)
                    }
                    _ => {}
                }
            }
        }
    }
}

fn holds(ty: &Type, owner: TypeId) -> bool {
    match ty {
        Type::Con(_, parts) | Type::Tuple(parts) => {
            ty.is(owner) || parts.iter().any(|part| holds(part, owner))
        }
        _ => false,
    }
}

fn is_order(node: Node) -> bool {
    let Node::Term(term) = node else { return false };
    match &*term.kind {
        TermKind::Compare(comparison, ..) => {
            !matches!(comparison, Comparison::Equal | Comparison::NotEqual)
        }
        TermKind::Arithmetic(operator, ..) => matches!(operator, Arithmetic::Max | Arithmetic::Min),
        _ => false,
    }
}

const MEMBERS: &str = "members";
const PAIRS: &str = "pairs";
const BAG: &str = "bag";

fn kind(specs: &Specs, id: RelationId) -> &'static str {
    let body = &specs.relation(id).body;
    match &body.row {
        _ if body.is_bag => BAG,
        Type::Tuple(columns) if columns.len() > 1 => PAIRS,
        _ => MEMBERS,
    }
}

fn definitions(specs: &Specs) -> RelationFacts {
    use RelationId as Id;
    let mut facts = RelationFacts::default();
    for (id, definition) in (0..).zip(&specs.relations) {
        facts.kinds.push((id, kind(specs, RelationId(id))));
        facts.steps.extend(definition.closure_of.map(|step| step.0));
        if is_users_type(&definition.domain)
            || [Id::MEM, Id::OPT, Id::BAG_MEM, Id::OBS, Id::OAS].contains(&RelationId(id))
        {
            facts.basic.push(id);
        }
        Node::Set(&definition.body).any(&mut |node| {
            if let Node::Relation(relation) = node
                && let RelationKind::Defined(used, _) = *relation.kind
            {
                facts.unfolds_to.push((id, used.0));
            }
            false
        });
    }
    facts
}
