//! Walks over terms, sets and relations.

use super::{Relation, RelationKind, Set, SetKind, Term, TermKind};

#[derive(Clone, Copy, Debug)]
pub enum Node<'a> {
    Term(&'a Term),
    Set(&'a Set),
    Relation(&'a Relation),
}

impl<'a> Node<'a> {
    /// Whether `test` holds of this node or of one within it, outermost first. It does not look
    /// into the definitions of relations and measures.
    pub fn any(self, test: &mut dyn FnMut(Node<'a>) -> bool) -> bool {
        test(self) || self.any_child(&mut |child| child.any(test))
    }

    pub fn children(self) -> Vec<Node<'a>> {
        let mut children = Vec::new();
        self.any_child(&mut |child| {
            children.push(child);
            false
        });
        children
    }

    fn any_child(self, test: &mut impl FnMut(Node<'a>) -> bool) -> bool {
        let terms = |terms: &'a [Term]| terms.iter().map(Node::Term);
        match self {
            Node::Term(term) => match &*term.kind {
                TermKind::Var(_) | TermKind::Captured(_) | TermKind::Literal(_) => false,
                TermKind::Tuple(parts)
                | TermKind::Construct(_, parts)
                | TermKind::And(parts)
                | TermKind::Or(parts) => terms(parts).any(test),
                TermKind::Project(inner, _)
                | TermKind::Field(inner, ..)
                | TermKind::Is(inner, _)
                | TermKind::Not(inner)
                | TermKind::Measure(_, inner)
                | TermKind::Length(inner)
                | TermKind::Witnessed { body: inner, .. } => test(Node::Term(inner)),
                TermKind::If(condition, then, otherwise) => {
                    [condition, then, otherwise].map(Node::Term).into_iter().any(test)
                }
                TermKind::Implies(left, right)
                | TermKind::Compare(_, left, right)
                | TermKind::Arithmetic(_, left, right) => {
                    test(Node::Term(left)) || test(Node::Term(right))
                }
                TermKind::Member(row, set) => test(Node::Term(row)) || test(Node::Set(set)),
                TermKind::CompareSets(_, left, right) => {
                    test(Node::Set(left)) || test(Node::Set(right))
                }
                TermKind::Quantified { set, body, .. } => {
                    test(Node::Set(set)) || test(Node::Term(body))
                }
                TermKind::Returns { function, args, result } => {
                    [function].into_iter().chain(args).chain([result]).map(Node::Term).any(test)
                }
                TermKind::Predicate { args, body, .. } => {
                    terms(args).chain([Node::Term(body)]).any(test)
                }
            },
            Node::Set(set) => match &*set.kind {
                SetKind::Empty => false,
                SetKind::Row(row) => test(Node::Term(row)),
                SetKind::Binary(_, left, right) => test(Node::Set(left)) || test(Node::Set(right)),
                SetKind::If(condition, then, otherwise) => {
                    [Node::Term(condition), Node::Set(then), Node::Set(otherwise)]
                        .into_iter()
                        .any(test)
                }
                SetKind::Apply(relation, value) => {
                    test(Node::Relation(relation)) || test(Node::Term(value))
                }
            },
            Node::Relation(relation) => match &*relation.kind {
                RelationKind::Defined(_, args) => args.iter().map(Node::Relation).any(test),
                RelationKind::Variable(_) | RelationKind::Identity => false,
                RelationKind::Lambda { args, body, .. } => {
                    terms(args).chain([Node::Set(body)]).any(test)
                }
            },
        }
    }
}
