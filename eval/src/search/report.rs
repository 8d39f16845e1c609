//! Runs a breaking input once more, and writes down what happens.

use std::sync::Arc;

use catalyst_frontend::core::{ExprKind, Label, Origin, Type, TypeKind};
use catalyst_specs::logic::RelationKind;

use super::trial::{CAVEAT_STEPS, Failure};
use super::{LARGE_RUN, LONG_RUN, Search};
use crate::datum::Datum;
use crate::machine::{Schedule, Scrutiny};
use crate::show::Printer;
use crate::{Breach, Counterexample, Ending};

/// One parameter of a functor, by its path, and the items of the structure that is given for it.
struct Argument<'p> {
    path: &'p [Arc<str>],
    items: Vec<String>,
}

impl<'p> Search<'_, 'p> {
    pub(super) fn report(&mut self, input: &Datum) -> Option<Counterexample> {
        let program = self.machine.program;
        let entry = program.variable(self.subject.entry);
        let (args, values) = self.subject.split(input);
        let mut printer = Printer::new(program, entry.unit);
        let bindings = self.apply_functors(&mut printer, values);
        // No application leads to what is in the result of a functor's parameter.
        let is_unreachable = bindings.is_empty()
            && self.machine.definitions.is_in_functor(self.subject.entry)
            && program.hidden_values.contains(&self.subject.entry);
        if is_unreachable {
            return None;
        }
        let for_functors = printer.take_definitions();
        let mut call = self.entry_name(&printer);
        for (label, arg) in self.labels(args).into_iter().zip(args) {
            let arg = printer.argument(arg);
            call += &match label {
                Label::None => format!(" {arg}"),
                Label::Named(name) => format!(" ~{name}:{arg}"),
                Label::Optional(name) => format!(" ?{name}:{arg}"),
            };
        }
        // A type that a functor makes from a structure with no name cannot leave the `let`.
        let is_local = |ty: &Type| matches!(ty, Type::Con(id, _) if printer.is_aliased(&program.type_def(*id).path));
        let is_ignored = bindings
            .iter()
            .any(|(_, applied)| applied.contains("(struct ") || applied.contains(" ()"))
            && !printer.is_sml()
            && self.subject.result.any(&mut { is_local });
        if is_ignored {
            call = format!("ignore ({call})");
        }
        let call = printer.take_definitions() + &call;
        let call = for_functors
            + &bindings.iter().rfold(call, |inner, (name, applied)| match printer.is_sml() {
                true => format!("structure {name} = {applied}; {inner}"),
                false => format!("let module {name} = {applied} in {inner}"),
            });

        let caveat = printer.hidden.take().map(|name| {
            format!("`{name}` is shadowed or hidden by the end of the file, so this call cannot be run there")
        });

        self.machine.limits = if self.is_large { LARGE_RUN } else { LONG_RUN };
        self.machine.limits.steps = 2 * self.machine.limits.steps + CAVEAT_STEPS;
        self.machine.monitor.printer = Some(printer);
        // What follows the breach may rest on the built-in library, and then the result is unknown.
        let scrutiny = self.machine.monitor.scrutiny;
        self.machine.monitor.scrutiny = scrutiny.max(Scrutiny::Confirmation);
        let failure = self.attempt(input);
        self.machine.monitor.scrutiny = scrutiny;
        let printer = self.machine.monitor.printer.take()?;
        let Failure { fault, ending, value } = failure?;
        if self.is_outside_own_precondition(fault.breach) {
            return None;
        }
        let value = value.map(|value| printer.datum(&value)).unwrap_or_default();
        let (result, summary) = match ending {
            Ending::Returns if is_ignored => {
                (value.clone(), format!("in {call}, the result is {value}"))
            }
            Ending::Returns if args.is_empty() => (value.clone(), format!("{call} is {value}")),
            Ending::Returns => (value.clone(), format!("{call} returns {value}")),
            Ending::Raises => (format!("exception {value}"), format!("{call} raises {value}")),
            Ending::Unknown => ("unknown".to_owned(), format!("this happens in {call}")),
        };
        let notes = [summary]
            .into_iter()
            .chain(self.instances_note())
            .chain(fault.notes)
            .chain(caveat)
            .collect();
        Some(Counterexample { call, result, ending, breach: fault.breach, notes })
    }

    /// Whether the entry only stands for a functor's argument, and has no spec to say that it may be
    /// called in this way. The call that is shown would then break its own function's precondition.
    fn is_outside_own_precondition(&self, breach: Breach) -> bool {
        let (program, entry) = (self.machine.program, self.subject.entry);
        let Breach::Precondition { callee: Some(callee), .. } = breach else { return false };
        let code = self.machine.definitions.value(entry).map(|it| &it.kind);
        self.subject.spec.is_none()
            && program.variable(program.source_of(entry)).origin == Origin::Parameter
            && matches!(code, Some(ExprKind::Var(given)) if *given == callee)
    }

    /// What stands for a functor's parameter in an application goes by the argument's name.
    fn entry_name(&self, printer: &Printer) -> String {
        let (program, entry) = (self.machine.program, self.subject.entry);
        let own = program.variable(entry);
        let is_given =
            own.copy_of.is_some_and(|it| program.variable(it).origin == Origin::Parameter);
        let (mut path, mut name) = (own.path.to_vec(), &own.name);
        let mut is_hidden = program.hidden_values.contains(&entry);
        if let Some(ExprKind::Var(given)) = self.machine.definitions.value(entry).map(|it| &it.kind)
            && is_given
        {
            is_hidden = program.hidden_values.contains(given);
            let given = program.variable(*given);
            let file = (given.unit != own.unit).then(|| program.unit(given.unit).name.clone());
            let is_unnamed = file.is_none() && own.path.starts_with(&given.path);
            path = file
                .into_iter()
                .chain(given.path.iter().cloned())
                .filter(|_| !is_unnamed)
                .collect();
            name = &given.name;
        }
        let name = printer.qualified(&path, &printer.value_name(name));
        if is_hidden {
            printer.hidden.get_or_init(|| name.clone());
        }
        name
    }

    /// Types have no labels, so they are read off the closures as the arguments are given.
    fn labels(&mut self, args: &[Datum]) -> Vec<Label> {
        let entry = self.subject.entry;
        let watched = self.machine.monitor.target.take();
        // An argument that fails to match must not hide the labels after it.
        self.machine.schedule = Schedule::LatePatterns;
        let labels = self.machine.trial(|machine| {
            let mut function = machine.global(entry).ok();
            let mut labels = Vec::new();
            for (at, arg) in args.iter().enumerate() {
                labels.push(
                    function.and_then(|it| machine.label(it)).map_or(Label::None, Label::clone),
                );
                let pair = function.zip(machine.load(arg).ok()).filter(|_| at + 1 < args.len());
                function = pair.and_then(|(function, arg)| machine.apply(function, &[arg]).ok());
            }
            labels
        });
        (self.machine.monitor.target, self.machine.schedule) = (watched, Schedule::Usual);
        labels
    }

    /// Names an application of each functor around the entry, outermost first, and tells the printer.
    fn apply_functors(&self, printer: &mut Printer<'p>, values: &[Datum]) -> Vec<(String, String)> {
        let program = self.machine.program;
        let entry = program.variable(self.subject.entry);
        let arguments = self.functor_arguments(printer, values);
        let mut bindings = Vec::new();
        for depth in 1..=entry.path.len() {
            let functor = &entry.path[..depth];
            let ours = program.functors.iter().filter(|it| {
                it.depth == depth && it.body.contains(entry.span) && entry.copy_of.is_none()
            });
            let argument = |parameter: &Arc<str>| {
                let path = [functor, std::slice::from_ref(parameter)].concat();
                let found = arguments.iter().find(|it| it.path == path);
                found.map_or(" (struct end)".to_owned(), |it| it.text(printer.is_sml()))
            };
            let given: String =
                ours.map(|it| it.parameter.as_ref().map_or(" ()".to_owned(), argument)).collect();
            if !given.is_empty() {
                let applied =
                    printer.qualified(&functor[..depth - 1], &functor[depth - 1]) + &given;
                let name = format!("M{}", "'".repeat(bindings.len()));
                printer
                    .aliases
                    .push((functor.iter().map(|it| it.to_string()).collect(), name.clone()));
                bindings.push((name, applied));
            }
        }
        bindings
    }

    fn functor_arguments(&self, printer: &Printer, values: &[Datum]) -> Vec<Argument<'p>> {
        let program = self.machine.program;
        let entry = program.variable(self.subject.entry);
        if entry.copy_of.is_some() {
            return Vec::new();
        }
        let types = program.types.iter().filter(|it| matches!(it.kind, TypeKind::Parameter));
        let types =
            types.filter(|it| it.span.file == entry.span.file || self.is_parameter(&it.path));
        let mut items: Vec<_> = types
            .map(|it| {
                let params: Vec<_> =
                    (0..it.params.len()).map(|index| format!("'a{index}")).collect();
                let params = if params.is_empty() {
                    String::new()
                } else {
                    format!("({}) ", params.join(", "))
                };
                (&it.path[..], format!("type {params}{} = int", it.name))
            })
            .collect();
        let keyword = if printer.is_sml() { "val" } else { "let" };
        for ((var, _), value) in self.subject.parameters.iter().zip(values) {
            let variable = program.variable(*var);
            let (name, value) = (printer.value_name(&variable.name), printer.datum(value));
            items.push((&variable.path, format!("{keyword} {name} = {value}")));
        }
        let mut arguments: Vec<Argument> = Vec::new();
        for (path, item) in items {
            match arguments.iter_mut().find(|argument| argument.path == path) {
                Some(argument) if argument.items.contains(&item) => {}
                Some(argument) => argument.items.push(item),
                None => arguments.push(Argument { path, items: vec![item] }),
            }
        }
        arguments
    }

    fn is_parameter(&self, path: &[Arc<str>]) -> bool {
        self.subject
            .parameters
            .iter()
            .any(|(var, _)| *self.machine.program.variable(*var).path == *path)
    }

    fn instances_note(&self) -> Option<String> {
        let each = self.subject.instances.iter().filter_map(|(variable, instance)| {
            let RelationKind::Variable(name) = &*variable.kind else { return None };
            Some(format!("{} as {}", name.text, instance.name()))
        });
        let each: Vec<_> = each.collect();
        (!each.is_empty()).then(|| format!("taking {}", each.join(" and ")))
    }
}

impl Argument<'_> {
    fn text(&self, is_sml: bool) -> String {
        match self.items == ["type t = int", "let compare = compare"] && !is_sml {
            true => " (Int)".to_owned(),
            false => format!(" (struct {} end)", self.items.join(" ")),
        }
    }
}
