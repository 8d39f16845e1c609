//! Accounts for every spec that was read, so that none is ignored or trusted in silence.
//!
//! The ledger does not rely on the rules that place specs. It lists what the texts hold, looks for
//! each entry in what those rules produced, and reports whatever is left over.

use std::sync::Arc;

use catalyst_frontend::core::{
    ExprKind, Origin, PatternKind, Program, Role, Statement, UnitId, VarId,
};
use catalyst_frontend::{Loaded, RegionKind, SignatureUse};
use catalyst_syntax::{Diagnostic, Severity, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::place::{Job, Subject};
use super::read::{About, Texts};
use crate::codes;
use crate::logic::{Specs, Trust, Unreachable};
use crate::syntax::Comment;
use crate::syntax::ast::{Item, Shape, ShapeKind, Signature};
use crate::table::Scope;

/// A spec as it was written.
struct Entry<'a> {
    signature: &'a Signature,
    /// The names of the `module` items around it.
    within: Vec<(String, Span)>,
}

/// What became of a spec.
enum Outcome {
    /// It is attached to a value, or it has been reported.
    Settled,
    /// It is a `safe` spec, and safety is not being checked.
    NotDemanded,
    /// It is in a module type that nothing in its file has.
    InUnusedType,
    LeftOver,
}

/// What placing and elaborating the specs has produced.
pub struct Ledger<'a> {
    pub loaded: &'a Loaded,
    pub texts: &'a Texts,
    pub jobs: &'a [Job],
    /// The comments in module types that nothing in their own file has.
    pub unused: &'a [Span],
    /// The specs that could not be elaborated. Each has an error, in it or in what it uses.
    pub failed: &'a FxHashSet<Span>,
    pub safety: bool,
}

impl Ledger<'_> {
    /// Makes each claim that is left over `unsupported`, and adds a warning for each other spec
    /// that has no effect.
    pub fn settle(&self, specs: &mut Specs, diagnostics: &mut Vec<Diagnostic>) {
        let entries = self.entries();
        if entries.is_empty() {
            return;
        }
        let attached = self.attached(specs);
        let errors = diagnostics.iter().filter(|found| found.severity == Severity::Error);
        let reported: FxHashSet<Span> = (errors.map(|error| error.span))
            .chain(specs.unreachable.iter().map(|claim| claim.span))
            .collect();
        let mut unused_types = FxHashSet::default();
        for entry in entries {
            let Signature { span, trust, ref target, ref ty, .. } = *entry.signature;
            if trust == Trust::Safety && has_postcondition(ty) {
                diagnostics.push(safe_postcondition(span));
            }
            match self.outcome(&entry, &attached, &reported) {
                Outcome::Settled | Outcome::NotDemanded => {}
                Outcome::InUnusedType => {
                    let name = self.module_type_around(span);
                    if unused_types.insert((span.file, name)) {
                        diagnostics.push(unused_type(span, name));
                    }
                }
                Outcome::LeftOver if trust == Trust::Claimed => {
                    let outer = entry.within.iter().map(|(name, _)| name.clone());
                    let name = outer.chain([target.text()]).collect::<Vec<_>>().join(".");
                    let reason = self.reason(span);
                    specs.unreachable.push(Unreachable { name, span: target.span, reason });
                }
                Outcome::LeftOver => diagnostics.push(ignored(span, &self.reason(span))),
            }
        }
        specs.unreachable.sort_by_key(|claim| claim.span);
        diagnostics.extend(self.passed_to_arguments(specs));
    }

    /// A functor's result may export a value of its parameter. A claim that a signature makes of it
    /// is proved of each argument instead, and the body relies on it: it is one more precondition.
    fn passed_to_arguments(&self, specs: &Specs) -> Vec<Diagnostic> {
        let Loaded { program, scopes, .. } = self.loaded;
        let of_parameters =
            self.jobs.iter().filter_map(|job| match (&job.subject, &job.site.scope) {
                (&Subject::Variable(var), &Scope::Region(region))
                    if program.variable(var).origin == Origin::Parameter =>
                {
                    let region = scopes.region(region);
                    // The type of a functor constrains its parameter too, under the same name.
                    let is_result =
                        matches!(region.kind, RegionKind::Signature(SignatureUse::Constraint(_)))
                            && region.name.as_ref() != program.variable(var).path.last();
                    Some((var, &job.signature, is_result))
                }
                _ => None,
            });
        let (claims, demands): (Vec<_>, Vec<_>) = of_parameters.partition(|it| it.2);
        let text = |span: Span| self.texts.sources[&span.file][span.range()].split_whitespace();
        let is_demanded = |var: VarId, claim: Span| {
            demands.iter().any(|it| it.0 == var && text(it.1.span).eq(text(claim)))
        };
        let is_new = |(var, claim, _): &&(VarId, &Arc<Signature>, bool)| {
            claim.trust == Trust::Claimed
                && !specs.of(*var).is_empty()
                && !is_demanded(*var, claim.span)
        };
        claims.iter().filter(is_new).map(|(_, claim, _)| new_precondition(claim)).collect()
    }

    fn outcome(
        &self,
        entry: &Entry,
        attached: &FxHashSet<Span>,
        reported: &FxHashSet<Span>,
    ) -> Outcome {
        let Signature { span, trust, ref target, .. } = *entry.signature;
        let mut names = entry.within.iter().map(|(_, span)| span).chain([&target.span]);
        if self.failed.contains(&span) || names.any(|name| reported.contains(name)) {
            Outcome::Settled
        } else if trust == Trust::Safety && !self.safety {
            Outcome::NotDemanded
        } else if self.unused.iter().any(|comment| comment.contains(span)) {
            Outcome::InUnusedType
        } else if attached.contains(&span) {
            Outcome::Settled
        } else {
            Outcome::LeftOver
        }
    }

    /// The specs in the texts of the checked units. Another unit's are for the run that checks it.
    fn entries(&self) -> Vec<Entry<'_>> {
        let is_checked = |file| {
            let owner = self.texts.owners.get(&file);
            owner.is_some_and(|&unit| self.loaded.program.unit(unit).role == Role::Checked)
        };
        let mut entries = Vec::new();
        for (_, comments) in self.texts.comments.iter().filter(|(file, _)| is_checked(**file)) {
            for (_, comment) in comments {
                if let Comment::Items(items) = comment {
                    list(items, &[], &mut entries);
                }
            }
        }
        let files = self.texts.files.iter().filter(|file| is_checked(file.file));
        let files = files.filter(|file| !matches!(file.about, About::Foreign(..)));
        files.for_each(|file| list(&file.items, &[], &mut entries));
        entries.sort_by_key(|entry| entry.signature.span);
        entries
    }

    /// The specs of values that the checker will come to: no proof is sought for a variable whose
    /// code the front end has read but left out of the program.
    fn attached(&self, specs: &Specs) -> FxHashSet<Span> {
        let program = &self.loaded.program;
        let mut bound = FxHashMap::default();
        let mut exists = |var: VarId| {
            let variable = program.variable(var);
            variable.origin != Origin::Bound
                || program.unit(variable.unit).role != Role::Checked
                || (bound.entry(variable.unit))
                    .or_insert_with(|| bound_in(program, variable.unit))
                    .contains(&var)
        };
        let of_variables = specs.specs.iter().filter(|(var, _)| exists(**var)).map(|(_, all)| all);
        of_variables.chain(specs.foreign.values()).flatten().map(|spec| spec.span).collect()
    }

    /// Completes "the code around it uses ...".
    fn reason(&self, spec: Span) -> String {
        let mut opaque = self.loaded.scopes.regions().flat_map(|(_, region)| &region.opaque);
        let around = opaque.find(|text| text.span.contains(spec));
        around.map_or("a form of module or signature that is not read", |it| &it.reason).to_owned()
    }

    fn module_type_around(&self, spec: Span) -> Option<&str> {
        let regions = self.loaded.scopes.regions().map(|(_, region)| region);
        let around =
            regions.filter(|it| it.kind == RegionKind::ModuleType && it.span.contains(spec));
        around.max_by_key(|region| region.span.start)?.name.as_deref()
    }
}

fn list<'a>(items: &'a [Item], within: &[(String, Span)], entries: &mut Vec<Entry<'a>>) {
    for item in items {
        match item {
            Item::Signature(signature) => {
                entries.push(Entry { signature, within: within.to_vec() })
            }
            Item::Module(name, items) => {
                list(items, &[within, &[(name.text(), name.span)]].concat(), entries);
            }
            Item::Definition(_) | Item::Broken(_) => {}
        }
    }
}

/// The variables that the `let`s of a unit define, local ones too.
fn bound_in(program: &Program, unit: UnitId) -> FxHashSet<VarId> {
    let (mut bound, statements) = (FxHashSet::default(), &program.unit(unit).statements);
    add_bound(statements, &mut bound);
    for statement in statements {
        statement.for_each_value(&mut |value| {
            value.walk(&mut |expr| {
                if let ExprKind::Block { statements, .. } = &expr.kind {
                    add_bound(statements, &mut bound);
                }
            });
        });
    }
    bound
}

fn add_bound(statements: &[Statement], bound: &mut FxHashSet<VarId>) {
    for statement in statements {
        match statement {
            Statement::Let(bindings) => bindings.iter().for_each(|binding| {
                binding.pattern.walk(&mut |pattern| {
                    if let PatternKind::Bind(var, _) = pattern.kind {
                        bound.insert(var);
                    }
                });
            }),
            Statement::Rec(group) => bound.extend(group.iter().map(|(var, _)| *var)),
            Statement::Functor(body) => add_bound(body, bound),
            Statement::Exception { .. } => {}
        }
    }
}

fn has_postcondition(shape: &Shape) -> bool {
    match &shape.kind {
        ShapeKind::Base(_, condition) => condition.is_some(),
        ShapeKind::Tuple(parts) => parts.iter().any(has_postcondition),
        ShapeKind::Function { result, .. } => has_postcondition(result),
    }
}

fn safe_postcondition(span: Span) -> Diagnostic {
    let message = "the condition on the result of a `safe` spec is ignored";
    Diagnostic::warning(codes::IGNORED, span, message)
        .with_note("to have it proved, write it in a second spec without `safe`")
}

fn unused_type(span: Span, name: Option<&str>) -> Diagnostic {
    let ty = name.map_or("this module type".to_owned(), |name| format!("`{name}`"));
    let message = format!("the specs of {ty} are not proved: nothing in this file has that type");
    Diagnostic::warning(codes::UNUSED, span, message)
        .with_note("they are proved of each module or functor argument that is given the type")
}

fn new_precondition(claim: &Signature) -> Diagnostic {
    let name = claim.target.text();
    let message =
        format!("this spec is not proved here: `{name}` comes from a functor's parameter");
    Diagnostic::warning(codes::IGNORED, claim.span, message).with_note(
        "it is demanded of each argument; to say so, write it in the parameter's signature too",
    )
}

fn ignored(span: Span, reason: &str) -> Diagnostic {
    let message = format!("this spec is ignored: the code around its value uses {reason}");
    Diagnostic::warning(codes::IGNORED, span, message)
}
