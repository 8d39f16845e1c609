//! Which of the unknowns on a path can bear on a goal. In a long function most cannot, and solving
//! them would be nearly all of the work.

use catalyst_specs::logic::{Name, Node, Term, TermKind};
use catalyst_typecheck::{Constraints, Context, Role, UnknownId, UnknownKind};
use rustc_hash::FxHashSet;

type Variables = FxHashSet<u32>;

/// A fact, or one use of an unknown in it.
struct Link {
    unknown: Option<UnknownId>,
    /// It matters if one of these does.
    triggers: Variables,
    /// Then all of these matter.
    variables: Variables,
}

/// Every guard is included, since facts and goals read a guard that is left out as false.
pub fn unknowns_bearing_on(
    constraints: &Constraints,
    context: Context,
    goals: &[Term],
) -> Vec<UnknownId> {
    let facts = constraints.facts_at(context);
    if facts.iter().all(|fact| fact.unknowns.is_empty()) {
        return Vec::new();
    }
    let (mut links, mut uses) = (Vec::new(), Vec::new());
    for fact in facts {
        let mut variables = Variables::default();
        collect(Node::Term(&fact.formula), &mut variables, &mut uses);
        links.push(Link { unknown: None, triggers: variables.clone(), variables });
    }
    let tested: Variables = links.iter().flat_map(|link| &link.variables).copied().collect();
    links.extend(uses.iter().map(|(id, args)| link(constraints, *id, args, &tested)));

    let mut reached = variables_of(goals);
    if reached.is_empty() {
        reached = tested;
    }
    let is_guard = |id: &UnknownId| constraints.unknown(*id).kind == UnknownKind::Guard;
    let mut found: Vec<UnknownId> = uses.iter().map(|(id, _)| *id).filter(is_guard).collect();
    loop {
        let before = links.len();
        // Facts lead back from a goal, so going backwards reaches most of them in one round.
        for position in (0..links.len()).rev() {
            if !links[position].triggers.is_disjoint(&reached) || reached.is_empty() {
                let link = links.remove(position);
                reached.extend(link.variables);
                found.extend(link.unknown);
            }
        }
        if links.len() == before {
            found.sort();
            found.dedup();
            return found;
        }
    }
}

/// A postcondition is about its results. It says something of its arguments too if the path has
/// tested a result, or if there is none and the call was made to see whether it returns.
fn link(constraints: &Constraints, id: UnknownId, args: &[Term], tested: &Variables) -> Link {
    let unknown = constraints.unknown(id);
    let with = |roles: &[Role]| {
        let chosen =
            unknown.formals.iter().zip(args).filter(|(formal, _)| roles.contains(&formal.role));
        variables_of(chosen.map(|(_, arg)| arg))
    };
    let (outputs, variables) =
        (with(&[Role::Output]), with(&[Role::Static, Role::Fixed, Role::Input, Role::Output]));
    let is_about_results = !outputs.is_empty() && outputs.is_disjoint(tested);
    let triggers = match unknown.kind {
        UnknownKind::Precondition(_) | UnknownKind::LoopInvariant => variables_of(args),
        _ if is_about_results => outputs,
        _ => variables.clone(),
    };
    Link { unknown: Some(id), triggers, variables }
}

fn variables_of<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Variables {
    let mut variables = Variables::default();
    terms.into_iter().for_each(|term| collect(Node::Term(term), &mut variables, &mut Vec::new()));
    variables
}

fn collect<'t>(node: Node<'t>, variables: &mut Variables, uses: &mut Vec<(UnknownId, &'t [Term])>) {
    if let Node::Term(term) = node {
        if let Some(found) = UnknownId::recognise(term) {
            return uses.push(found);
        }
        if let TermKind::Var(name) = &*term.kind
            && name.id >= Name::FIRST_SPARE
        {
            variables.insert(name.id);
        }
    }
    node.children().into_iter().for_each(|child| collect(child, variables, uses));
}
