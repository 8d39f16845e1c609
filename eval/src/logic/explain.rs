//! Says why a formula is false, by the values of its parts.

use catalyst_frontend::core::Language;
use catalyst_specs::Printer;
use catalyst_specs::logic::{Quantifier, Set, SetKind, Term, TermKind};

use super::{Logic, Meaning, Scope};
use crate::datum::Datum;

/// The most rows of a set that a note shows.
const MOST_ROWS: usize = 12;

impl<'p> Logic<'_, 'p> {
    /// Nothing, unless the monitor has a printer.
    pub(super) fn explain(&mut self, formula: &'p Term, scope: Scope) -> Vec<String> {
        let mut notes = Vec::new();
        if self.machine.monitor.printer.is_some() {
            self.reasons(formula, false, scope, &mut notes);
        }
        notes.dedup();
        notes
    }

    /// Adds why `formula` has the given `value`.
    fn reasons(&mut self, formula: &'p Term, value: bool, scope: Scope, notes: &mut Vec<String>) {
        let sides = match &*formula.kind {
            TermKind::Predicate { body, .. } => return self.reasons(body, value, scope, notes),
            TermKind::Not(inner) => return self.reasons(inner, !value, scope, notes),
            TermKind::And(parts) | TermKind::Or(parts) => {
                let is_one_enough = value == matches!(*formula.kind, TermKind::Or(_));
                let agreeing = parts.iter().filter(|part| self.holds(part, scope) == Some(value));
                let chosen: Vec<_> = agreeing.take(if is_one_enough { 1 } else { 3 }).collect();
                return chosen.iter().for_each(|part| self.reasons(part, value, scope, notes));
            }
            TermKind::Implies(_, branch) if !value => {
                return self.reasons(branch, value, scope, notes);
            }
            TermKind::If(test, then, otherwise) => {
                let branch = if self.holds(test, scope) == Some(true) { then } else { otherwise };
                return self.reasons(branch, value, scope, notes);
            }
            TermKind::Quantified { quantifier, set, .. } => {
                if value == (*quantifier == Quantifier::Exists) {
                    return notes.extend(self.witness(formula, value, scope));
                }
                vec![self.set_fact(set, scope)]
            }
            TermKind::Compare(_, left, right) => {
                vec![self.term_fact(left, scope), self.term_fact(right, scope)]
            }
            TermKind::CompareSets(_, left, right) => {
                vec![self.set_fact(left, scope), self.set_fact(right, scope)]
            }
            TermKind::Member(row, set) => {
                vec![self.term_fact(row, scope), self.set_fact(set, scope)]
            }
            TermKind::Is(subject, _) => vec![self.term_fact(subject, scope)],
            _ => vec![self.term_fact(formula, scope)],
        };
        let facts: Vec<_> = sides.into_iter().flatten().collect();
        notes.extend((!facts.is_empty()).then(|| facts.join(", but ")));
    }

    /// The row that settles a quantified formula.
    fn witness(&mut self, formula: &'p Term, value: bool, scope: Scope) -> Option<String> {
        let TermKind::Quantified { vars, set, body, .. } = &*formula.kind else { return None };
        let inner = self.set(set, scope)?.iter().find_map(|row| {
            self.bind_row(scope, vars, row).filter(|inner| self.holds(body, *inner) == Some(value))
        })?;
        let bindings = vars.iter().map(|(name, _)| match self.find(inner, name)? {
            Meaning::Datum(datum) => Some(format!("{} = {}", name.text, self.show(datum)?)),
            Meaning::Relation(..) => None,
        });
        let bindings = bindings.collect::<Option<Vec<_>>>()?.join(", ");
        let (set, body) = (self.printer().set(set), self.printer().term(body));
        Some(format!("{set} has {bindings}, for which {body} is {value}"))
    }

    /// `len(v) is 2`, or nothing if that would say `2 is 2`.
    fn term_fact(&mut self, term: &'p Term, scope: Scope) -> Option<String> {
        let value = self.term(term, scope).and_then(|datum| self.show(&datum))?;
        let text = self.printer().term(term);
        let is_literal = matches!(*term.kind, TermKind::Literal(_));
        (text != value && !is_literal).then(|| format!("{text} is {value}"))
    }

    fn set_fact(&mut self, set: &'p Set, scope: Scope) -> Option<String> {
        let rows = self.set(set, scope).filter(|_| !matches!(*set.kind, SetKind::Empty))?;
        let shown = rows.iter().take(MOST_ROWS).map(|row| match &row[..] {
            [column] => self.show(column),
            _ => self.show(&Datum::Tuple(row[..].into())),
        });
        let mut shown = shown.collect::<Option<Vec<_>>>()?;
        shown.extend(rows.iter().nth(MOST_ROWS).map(|_| "...".to_owned()));
        Some(format!("{} is {{{}}}", self.printer().set(set), shown.join(", ")))
    }

    fn show(&self, datum: &Datum) -> Option<String> {
        Some(self.machine.monitor.printer.as_ref()?.datum(datum))
    }

    fn printer(&self) -> Printer<'p> {
        let is_sml = self.machine.monitor.printer.as_ref().is_some_and(|printer| printer.is_sml());
        let language = if is_sml { Language::Sml } else { Language::OCaml };
        Printer::new(self.machine.program, self.machine.specs).for_language(language)
    }
}
