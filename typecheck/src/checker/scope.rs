//! The formals of an unknown: what a loop's invariant or a helper's spec may speak of.

use catalyst_frontend::core::Expr;
use catalyst_specs::logic::{Term, TermKind};

use super::Checker;
use super::cells::CellId;
use super::value::{Callee, Env, Slot, Value, leaves};
use crate::index::for_each_mention;
use crate::{Formal, Role, UnknownId};

/// More fixed values than this make too many candidates.
const MOST_FIXED: usize = 10;
/// How far to look into the closures that the code calls.
const DEEPEST_CLOSURE: u32 = 3;
/// How many of the code's branch conditions are passed on to inference.
const MOST_CONDITIONS: usize = 48;

/// The values that do not change, each as a formal and as the term that it stands for.
#[derive(Clone, Default)]
pub(super) struct Fixed {
    pub formals: Vec<Formal>,
    pub args: Vec<Term>,
}

impl Fixed {
    pub fn formals_with(&self, inputs: &[Term], outputs: &[Term]) -> Vec<Formal> {
        let formals = |terms: &[Term], role: Role| {
            terms.iter().flat_map(leaves).map(|term| Formal::new(term, role)).collect::<Vec<_>>()
        };
        [self.formals.clone(), formals(inputs, Role::Input), formals(outputs, Role::Output)]
            .concat()
    }

    pub fn args_with(&self, others: &[Term]) -> Vec<Term> {
        self.args.iter().cloned().chain(others.iter().flat_map(leaves)).collect()
    }
}

impl<'a> Checker<'a> {
    pub(super) fn fix_term(&mut self, fixed: &mut Fixed, term: &Term, name: &str, role: Role) {
        for leaf in leaves(term) {
            let is_constant = matches!(&*leaf.kind, TermKind::Construct(_, args) if args.is_empty())
                || leaf.as_bool().is_some();
            let is_dull = is_constant
                || role != Role::Static
                    && (leaf.ty.as_arrow().is_some() || fixed.args.len() >= MOST_FIXED);
            if is_dull || fixed.args.contains(&leaf) {
                continue;
            }
            let term = match *leaf.kind {
                TermKind::Var(_) => leaf.clone(),
                _ => Term::var(self.fresh_name(name.into()), leaf.ty.clone()),
            };
            fixed.formals.push(Formal { term, role, value: leaf.clone() });
            fixed.args.push(leaf);
        }
    }

    /// Adds what the code mentions from outside itself, less the cells that change.
    pub(super) fn fix_mentions(
        &mut self,
        fixed: &mut Fixed,
        code: &'a Expr,
        env: &Env<'a>,
        changing: &[CellId],
        depth: u32,
    ) {
        let mut mentioned = Vec::new();
        for_each_mention(code, &mut |var, _| {
            if !mentioned.contains(&var) && self.index.definition(var).is_none() {
                mentioned.push(var);
            }
        });
        for var in mentioned {
            if let Some(value) = env.get(var) {
                self.fix_value(fixed, value, &self.program.variable(var).name, changing, depth);
            }
        }
    }

    pub(super) fn fix_value(
        &mut self,
        fixed: &mut Fixed,
        value: &Value<'a>,
        name: &str,
        changing: &[CellId],
        depth: u32,
    ) {
        match value {
            Value::Term(term) => self.fix_term(fixed, term, name, Role::Fixed),
            Value::Tuple(parts) => {
                parts.iter().for_each(|part| self.fix_value(fixed, part, name, changing, depth))
            }
            Value::Record(record) => {
                for slot in &record.fields {
                    let content = match slot {
                        Slot::Fixed(term) => Some(term.clone()),
                        Slot::Mutable(cell) => {
                            self.path.store.get(cell).filter(|_| !changing.contains(cell)).cloned()
                        }
                    };
                    content
                        .iter()
                        .for_each(|content| self.fix_term(fixed, content, name, Role::Fixed));
                }
            }
            Value::Closure(closure) if depth < DEEPEST_CLOSURE => {
                closure
                    .args
                    .iter()
                    .for_each(|arg| self.fix_value(fixed, arg, name, changing, depth + 1));
                match &closure.callee {
                    Callee::Lambda { code, env, .. } => {
                        self.fix_mentions(fixed, code, env, changing, depth + 1)
                    }
                    Callee::Recursive { group, member, env, .. } => {
                        self.fix_mentions(fixed, &group[*member].1, env, changing, depth + 1)
                    }
                    _ => {}
                }
            }
            Value::Closure(_) => {}
        }
    }

    /// Adds the parameters of the definition in hand, which its spec speaks of.
    pub(super) fn fix_parameters(&mut self, fixed: &mut Fixed) {
        let params =
            self.setting.entry.map_or(Vec::new(), |entry| self.out.entries[entry].params.clone());
        params.iter().for_each(|param| self.fix_term(fixed, param, "parameter", Role::Initial));
    }

    /// Hands the conditions met since there were `mark` facts to the unknowns.
    pub(super) fn note_conditions(&mut self, unknowns: &[UnknownId], mark: usize) {
        let plain = self.out.facts[mark..]
            .iter()
            .filter(|fact| fact.unknowns.is_empty() && fact.callees.is_empty());
        let conditions: Vec<Term> =
            plain.map(|fact| fact.formula.clone()).take(MOST_CONDITIONS).collect();
        unknowns.iter().for_each(|unknown| {
            self.out.unknowns[unknown.0 as usize].conditions = conditions.clone()
        });
    }

    /// The value's leaves, one for each of `like`'s even where a type is unknown.
    pub(super) fn leaves_like(&mut self, value: &Value<'a>, like: &Term) -> Vec<Term> {
        let own = leaves(&self.reify(value));
        if own.len() == leaves(like).len() { own } else { leaves(&self.fresh("value", &like.ty)) }
    }
}
