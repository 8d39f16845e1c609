//! The specs of the name at a place, or in M, its definition and a value of it.

use catalyst_frontend::core::{ExprKind, VarId};
use catalyst_specs::logic::Trust;
use catalyst_syntax::{FileId, Span};

use crate::check::{Analysis, Check};

/// The name's span, and Markdown.
pub fn spec_at(
    analysis: &Analysis,
    check: &mut Check,
    file: FileId,
    offset: u32,
) -> Option<(Span, String)> {
    let cursor = Span { file, start: offset, end: offset };
    if let Some(hover) = analysis.hovers.iter().rfind(|hover| hover.span.contains(cursor)) {
        return Some((hover.span, format!("```\n{}\n```\n{}", hover.code, hover.remark)));
    }
    let variables = (0..).map(VarId).zip(&analysis.program.variables);
    let mut names: Vec<_> = variables.map(|(var, variable)| (variable.span, var)).collect();
    let units = analysis.program.units.iter().filter(|unit| unit.file == file);
    for statement in units.flat_map(|unit| &unit.statements) {
        statement.for_each_value(&mut |value| {
            value.walk(&mut |expr| {
                if let ExprKind::Var(var) = expr.kind {
                    names.push((expr.span, var));
                }
            });
        });
    }
    names.retain(|(span, _)| span.contains(cursor));
    // Between two names, the cursor is on the later.
    names.sort_by_key(|(span, _)| (span.end == offset, span.end - span.start));
    names.into_iter().find_map(|(span, var)| Some((span, describe(analysis, check, var)?)))
}

/// A spec is inferred only when it is asked for, so that typing costs no more than a check.
fn describe(analysis: &Analysis, check: &mut Check, var: VarId) -> Option<String> {
    let variable = analysis.program.variable(var);
    let inferred = match variable.ty.as_arrow().filter(|_| analysis.specs.of(var).is_empty()) {
        Some(_) => check.infer(Some(analysis.program.source_of(var))).unwrap_or_default().items,
        None => Vec::new(),
    };
    let sources = &check.project.sources;
    let written = analysis.specs.of(var).iter().map(|spec| {
        let text = sources.text(spec.span.file)[spec.span.range()].trim();
        let lines: Vec<_> = text.lines().map(str::trim).collect();
        let remark = match spec.trust {
            Trust::Claimed => "",
            Trust::Assumed => "\nAssumed, not proved.",
            Trust::Safety => "\nRequired by `--safety`.",
        };
        format!("```\n{}\n```{remark}", lines.join("\n  "))
    });
    let inferred = inferred.iter().map(|(_, item)| format!("```\n{item}\n```\nInferred."));
    let mut blocks: Vec<_> = written.chain(inferred).collect();
    blocks.dedup();
    (!blocks.is_empty()).then(|| blocks.join("\n\n"))
}
