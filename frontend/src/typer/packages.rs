//! First-class modules. Code that makes or unpacks one is opaque, so nothing is learnt from the
//! specs of its type. But one that is made must meet them, and one that is unpacked may be called.

use catalyst_syntax::{FileId, Span, ast};

use super::Typer;
use super::mentions::Mentions;
use super::reach::{Reach, Side};
use crate::core::Statement;
use crate::env::{Signature, Within};

/// What one unit knows of first-class modules.
#[derive(Default)]
pub(super) struct Packages {
    /// The module types with specs that such a module may have, here or in a unit that this uses.
    pub types: Vec<Signature>,
    /// The modules that the current item packs, under their types.
    pub proofs: Vec<Statement>,
}

impl Typer<'_> {
    /// A type owes nothing itself, but later code may give it to a module without naming it.
    pub(super) fn note_package_types(&mut self, mentions: &Mentions) {
        let named = self.signatures_in(&[Within::Scope(self.env())], &mentions.package_types);
        self.note_signatures(&named);
    }

    /// The current unit uses the one whose first file is `unit`.
    pub(super) fn inherit_package_types(&mut self, unit: FileId) {
        for signature in self.session.package_types.get(&unit).cloned().unwrap_or_default() {
            self.add_package_type(signature);
        }
    }

    /// Adds the values of each module type that opaque code may give to a module or unpack.
    pub(super) fn reach_module_types(
        &mut self,
        mentions: &Mentions,
        scopes: &[Within],
        reach: &mut Reach,
    ) {
        let mut paths = mentions.signatures.clone();
        let named = self.signatures_in(scopes, &paths);
        self.note_signatures(&named);
        if !named.is_empty() && !mentions.changes_scope {
            for (span, names) in &mentions.packs {
                if names.iter().all(|name| !mentions.bound.contains(name)) && self.prove_pack(*span)
                {
                    paths.retain(|path| !span.contains(path.span));
                }
            }
        }
        let given = if paths.len() == mentions.signatures.len() {
            named
        } else {
            self.signatures_in(scopes, &paths)
        };
        let used = self.signatures_in(scopes, &mentions.package_types);
        self.note_signatures(&used);
        for (side, mut signatures, inferred) in [
            (Side::Given, given, mentions.inferred_pack),
            (Side::Used, used, mentions.inferred_unpack),
        ] {
            if let Some(at) = inferred {
                signatures.extend(self.cx.packages.types.iter().map(|it| (it.clone(), at)));
            }
            self.reach_signatures(signatures, side, reach);
        }
    }

    /// Reads `(module M : S)`, which names nothing that the code around it binds, as `(M : S)`.
    fn prove_pack(&mut self, span: Span) -> bool {
        if self.cx.packages.types.is_empty() {
            return false;
        }
        let (text, saved) = (self.provider.text(span.file), self.provider.saved(span.file));
        let Some(module) = saved.parse_package(&text, span) else { return false };
        let ast::ModuleExprKind::Constrained(_, tree) = &module.kind else { return false };
        if !self.has_specs(tree, self.env()) {
            return false;
        }
        let mut statements = Vec::new();
        self.restoring(|typer| {
            typer.cx.here.quiet = true;
            typer.module(&module, None, &mut statements);
        });
        // As with a functor's body, no later code may count on its having run.
        self.cx.packages.proofs.push(Statement::Functor(statements));
        true
    }

    fn note_signatures(&mut self, signatures: &[(Signature, Span)]) {
        for (signature, _) in signatures {
            if self.has_specs(&signature.tree, signature.env) {
                self.add_package_type(signature.clone());
            }
        }
    }

    fn add_package_type(&mut self, new: Signature) {
        let types = &mut self.cx.packages.types;
        if !types.iter().any(|it| it.tree.span == new.tree.span && it.env.frame == new.env.frame) {
            types.push(new);
        }
    }
}
