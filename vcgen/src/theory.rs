//! What is known of a program's relations and measures before any query.

use catalyst_frontend::core::{Program, Type, TypeId};
use catalyst_smt::{Answer, Limit, SolverChoice};
use catalyst_specs::logic::{MeasureId, Node, RelationId, RelationKind, Specs, TermKind};

use crate::encoder::Encoder;

/// The steps that the solver may take over one measure's sign.
const INDUCTION_WORK: u64 = 20_000;

pub struct Theory<'a> {
    pub(crate) program: &'a Program,
    pub(crate) specs: &'a Specs,
    /// Lengths fit in a machine word.
    pub(crate) is_bounded: bool,
    pub(crate) never_negative: Vec<bool>,
}

impl<'a> Theory<'a> {
    pub fn new(program: &'a Program, specs: &'a Specs, is_bounded: bool) -> Self {
        let never_negative =
            specs.measures.iter().map(|measure| measure.body.ty.is(TypeId::INT)).collect();
        let mut theory = Theory { program, specs, is_bounded, never_negative };
        // Simultaneous induction: suppose it of every measure, and drop those that then fail.
        loop {
            let supposed = (MeasureId::LEN.0 + 1..specs.measures.len() as u32).map(MeasureId);
            let failed: Vec<MeasureId> = supposed
                .filter(|id| {
                    theory.never_negative[id.0 as usize] && !theory.step_is_not_negative(*id)
                })
                .collect();
            if failed.is_empty() {
                return theory;
            }
            failed.iter().for_each(|id| theory.never_negative[id.0 as usize] = false);
        }
    }

    pub fn program(&self) -> &'a Program {
        self.program
    }

    pub fn specs(&self) -> &'a Specs {
        self.specs
    }

    /// Whether the relation is given to the solver as a predicate rather than by its body, if it is
    /// on a datatype. Every cycle of definitions has one such.
    pub(crate) fn is_recursive_relation(&self, id: RelationId) -> bool {
        Node::Set(&self.specs.relation(id).body).any(&mut |node| match node {
            Node::Relation(relation) => matches!(&*relation.kind, RelationKind::Defined(used, _)
                if *used >= id || self.is_inlined_in_a_cycle(*used)),
            Node::Term(term) => matches!(*term.kind, TermKind::Measure(..)),
            Node::Set(_) => false,
        })
    }

    pub(crate) fn is_recursive_measure(&self, id: MeasureId) -> bool {
        Node::Term(&self.specs.measure(id).body).any(&mut |node| match node {
            Node::Relation(relation) => matches!(&*relation.kind, RelationKind::Defined(used, _)
                if self.is_inlined_in_a_cycle(*used)),
            Node::Term(term) => matches!(*term.kind, TermKind::Measure(used, _)
                if used >= id
                    || self.is_inlined(&self.specs.measure(used).domain)
                        && self.is_recursive_measure(used)),
            Node::Set(_) => false,
        })
    }

    /// Such a relation cannot end a cycle, so whatever uses it has to.
    fn is_inlined_in_a_cycle(&self, id: RelationId) -> bool {
        self.is_inlined(&self.specs.relation(id).domain) && self.is_recursive_relation(id)
    }

    /// A definition on a tuple or a scalar is never a symbol.
    fn is_inlined(&self, domain: &Type) -> bool {
        self.program.constructors_of(domain).is_empty()
    }

    fn step_is_not_negative(&self, id: MeasureId) -> bool {
        let mut encoder = Encoder::new(self, false);
        let is_negative = encoder.negative_step(id);
        let Ok(mut solver) = SolverChoice::Builtin.start() else { return false };
        encoder.axioms.iter().for_each(|axiom| solver.assert(&encoder.terms, *axiom));
        solver.check(&encoder.terms, &[is_negative], Limit::NONE.with_work(INDUCTION_WORK))
            == Ok(Answer::Unsat)
    }
}
