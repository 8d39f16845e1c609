//! The use of a variable that each written instantiation follows.

use catalyst_frontend::Loaded;
use catalyst_frontend::core::{Expr, ExprKind, UnitId};
use catalyst_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::read::{Texts, files_of};
use crate::codes;
use crate::elaborate::{Call, Elaborator};
use crate::syntax::Comment;
use crate::table::{Scope, Site};

/// Gives a warning for each one that follows no variable.
pub fn instantiate(loaded: &Loaded, texts: &Texts, elaborator: &mut Elaborator) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for (id, unit) in (0..).map(UnitId).zip(&loaded.program.units) {
        let mut uses = None;
        let comments = files_of(loaded, id).filter_map(|file| texts.comments.get(&file));
        for (comment, parsed) in comments.flatten() {
            let Comment::Instantiation(written) = parsed else { continue };
            if comment.file != unit.file {
                warnings.push(misplaced(*comment));
                continue;
            }
            let end = texts.sources[&unit.file][..comment.start as usize].trim_end().len() as u32;
            let place = loaded.scopes.place(loaded.scopes.root(id), *comment);
            let opaque = &loaded.scopes.region(place.region).opaque;
            match uses.get_or_insert_with(|| uses_by_end(loaded, id)).get(&end) {
                Some(Expr { kind: ExprKind::Var(callee), ty, span }) => {
                    let (scope, language) = (Scope::Region(place.region), unit.language);
                    let site = Site { scope, place: Some(place), unit: Some(id), language };
                    let call = Call { callee: *callee, ty, span: *span, comment: *comment };
                    elaborator.instantiation(&call, written, &site);
                }
                None if !opaque.iter().any(|text| text.span.contains(*comment)) => {
                    warnings.push(misplaced(*comment));
                }
                _ => {}
            }
        }
    }
    warnings
}

/// A functor's own text comes before its copies, so it is the one that is kept.
fn uses_by_end(loaded: &Loaded, id: UnitId) -> FxHashMap<u32, &Expr> {
    let unit = loaded.program.unit(id);
    let mut uses = FxHashMap::default();
    for statement in &unit.statements {
        statement.for_each_value(&mut |value| {
            value.walk(&mut |expr| {
                let is_name = matches!(expr.kind, ExprKind::Var(_) | ExprKind::Foreign { .. });
                if is_name && expr.span.file == unit.file {
                    uses.entry(expr.span.end).or_insert(expr);
                }
            });
        });
    }
    uses
}

fn misplaced(comment: Span) -> Diagnostic {
    let message = "this instantiation is ignored: it does not directly follow a function's name";
    Diagnostic::warning(codes::IGNORED, comment, message).with_note("write `map (*: [R] *) f l`")
}
