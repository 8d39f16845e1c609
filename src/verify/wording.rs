//! The first line and the labels of the message for each kind of obligation.

use catalyst_syntax::Diagnostic;
use catalyst_typecheck::{Obligation, Reason, Subject};

use super::Verifier;

impl Verifier<'_> {
    /// `is_refuted` if a run has shown the failure, which is otherwise only possible.
    pub(super) fn headline(
        &self,
        obligation: &Obligation,
        goal: usize,
        is_refuted: bool,
    ) -> Diagnostic {
        let name = match obligation.subject {
            Subject::Named(_) => format!("`{}`", self.name_of(obligation.subject)),
            Subject::Anonymous(_) => "this top-level code".to_owned(),
        };
        let either = |refuted: String, unproved: String| {
            if is_refuted { refuted } else { format!("cannot prove that {unproved}") }
        };
        let (code, message, label, advice): (_, _, &str, &str) = match &obligation.reason {
            Reason::Postcondition(_) => (
                "postcondition",
                either(format!("{name} does not meet its spec"), format!("{name} meets its spec")),
                "for the value of this branch",
                "",
            ),
            Reason::Precondition { callee, passed_on } => (
                "precondition",
                either(
                    format!("{name} breaks the precondition of `{callee}`"),
                    format!("{name} meets the precondition of `{callee}`"),
                ),
                if *passed_on {
                    "passed on here, so it is called with whatever it is given"
                } else {
                    "in this call"
                },
                "test for the condition first, or require it in the caller's spec",
            ),
            Reason::Callback { callee } => (
                "precondition",
                format!(
                    "cannot prove that the function which {name} passes to `{callee}` meets its spec"
                ),
                "for this result",
                "",
            ),
            Reason::WrongInstance { callee } => (
                "precondition",
                format!(
                    "{name} calls `{callee}` at a type that its spec does not fit, so its precondition cannot be met"
                ),
                "in this call",
                "give it a further spec that fits this type",
            ),
            Reason::NoSpecMet { callee, has_relation_variables: true } => (
                "precondition",
                format!(
                    "found no instantiation under which the arguments that {name} gives to `{callee}` meet its spec"
                ),
                "in this call",
                "write the one that you mean after the function's name, as in `f (*: [Rmem] *)`, to see what fails",
            ),
            Reason::NoSpecMet { callee, .. } => (
                "precondition",
                either(
                    format!("{name} meets none of the specs of `{callee}`"),
                    format!("{name} meets one of the specs of `{callee}`"),
                ),
                "in this call",
                "a call must meet the preconditions of at least one",
            ),
            Reason::Assertion => (
                "assertion",
                either(
                    format!("an assertion in {name} can fail"),
                    format!("an assertion in {name} holds"),
                ),
                "this assertion",
                "rule the case out with a precondition, or raise an exception instead",
            ),
            Reason::MatchFailure { missing } => (
                "match-failure",
                either(
                    format!("a match in {name} has no case for `{missing}`"),
                    format!("a match in {name} never meets the missing case `{missing}`"),
                ),
                "this match",
                "add the case, or rule it out with a precondition",
            ),
            Reason::DivisionByZero => (
                "division-by-zero",
                either(
                    format!("{name} can divide by zero"),
                    format!("{name} never divides by zero"),
                ),
                "this division",
                "test the divisor first, or rule zero out with a precondition",
            ),
            Reason::Partial { callee }
                if callee.ends_with("get") && !callee.starts_with("Option")
                    || callee.ends_with("set") =>
            {
                (
                    "out-of-bounds",
                    either(
                        format!("an index in {name} can be out of bounds"),
                        format!("an index in {name} is within bounds"),
                    ),
                    "this access",
                    "test the index first, or bound it with a precondition",
                )
            }
            Reason::Partial { callee } => (
                "partial-call",
                either(
                    format!("`{callee}` can fail in {name}"),
                    format!("`{callee}` does not fail in {name}"),
                ),
                "this call",
                "test its arguments first, or rule the case out with a precondition",
            ),
            Reason::Overflow => (
                "overflow",
                either(
                    format!("arithmetic in {name} can overflow"),
                    format!("arithmetic in {name} does not overflow"),
                ),
                "this operation",
                "bound the operands with a precondition, or rearrange the expression",
            ),
            Reason::Unsupported { uses } => (
                "unsupported",
                format!("{name} cannot be checked: it uses {uses}"),
                "here",
                "move that part into a function of its own, or write `assume` before the spec to trust it",
            ),
            Reason::TooLarge => (
                "too-large",
                format!("{name} has too many paths to be checked"),
                "the checker gave up here",
                "give specs to the functions that it calls, so that each is checked once",
            ),
        };
        let place = obligation.through.map_or(obligation.span, |through| through.span);
        let mut diagnostic =
            Diagnostic::error(code, place, message).with_label(obligation.span, label);
        if obligation.through.is_some() {
            diagnostic = diagnostic.with_label(place, "reached through this call");
        }
        if let Some(span) = obligation.goals[goal]
            .span
            .filter(|_| !matches!(obligation.reason, Reason::Partial { .. }))
        {
            diagnostic = diagnostic.with_label(
                span,
                if is_refuted { "this part fails" } else { "this part is not proved" },
            );
        }
        if advice.is_empty() { diagnostic } else { diagnostic.with_note(advice) }
    }
}
