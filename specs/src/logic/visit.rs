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
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }

    pub fn children(self) -> Vec<Node<'a>> {
        let terms = |terms: &'a [Term]| terms.iter().map(Node::Term);
        match self {
            Node::Term(term) => match &*term.kind {
                TermKind::Var(_) | TermKind::Captured(_) | TermKind::Literal(_) => Vec::new(),
                TermKind::Tuple(parts)
                | TermKind::Construct(_, parts)
                | TermKind::And(parts)
                | TermKind::Or(parts) => terms(parts).collect(),
                TermKind::Project(inner, _)
                | TermKind::Field(inner, ..)
                | TermKind::Is(inner, _)
                | TermKind::Not(inner)
                | TermKind::Measure(_, inner)
                | TermKind::Length(inner)
                | TermKind::Witnessed { body: inner, .. } => vec![Node::Term(inner)],
                TermKind::If(test, then, otherwise) => {
                    [test, then, otherwise].map(Node::Term).into()
                }
                TermKind::Implies(left, right)
                | TermKind::Compare(_, left, right)
                | TermKind::Arithmetic(_, left, right) => vec![Node::Term(left), Node::Term(right)],
                TermKind::Member(row, set) => vec![Node::Term(row), Node::Set(set)],
                TermKind::CompareSets(_, left, right) => vec![Node::Set(left), Node::Set(right)],
                TermKind::Quantified { set, body, .. } => vec![Node::Set(set), Node::Term(body)],
                TermKind::Returns { function, args, result } => {
                    [function].into_iter().chain(args).chain([result]).map(Node::Term).collect()
                }
                TermKind::Predicate { args, body, .. } => {
                    terms(args).chain([Node::Term(body)]).collect()
                }
            },
            Node::Set(set) => match &*set.kind {
                SetKind::Empty => Vec::new(),
                SetKind::Row(row) => vec![Node::Term(row)],
                SetKind::Binary(_, left, right) => vec![Node::Set(left), Node::Set(right)],
                SetKind::If(test, then, otherwise) => {
                    vec![Node::Term(test), Node::Set(then), Node::Set(otherwise)]
                }
                SetKind::Apply(relation, value) => {
                    vec![Node::Relation(relation), Node::Term(value)]
                }
            },
            Node::Relation(relation) => match &*relation.kind {
                RelationKind::Defined(_, args) => args.iter().map(Node::Relation).collect(),
                RelationKind::Variable(_) | RelationKind::Identity => Vec::new(),
                RelationKind::Lambda { args, body, .. } => {
                    terms(args).chain([Node::Set(body)]).collect()
                }
            },
        }
    }
}
