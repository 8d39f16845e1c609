//! Modules outside the subset, whose `include` may hide the definition that a `.spec` file names.

use std::sync::Arc;

use catalyst_frontend::core::Role;
use catalyst_frontend::{Loaded, OpaqueText};

use super::SpecProvider;

/// A recursive or first-class module.
pub struct OpaqueModule {
    /// Its words, if they show every name that it exports.
    words: Option<Vec<String>>,
}

impl OpaqueModule {
    pub fn all(loaded: &Loaded, provider: &dyn SpecProvider) -> Vec<OpaqueModule> {
        let regions = loaded.scopes.regions().map(|(_, region)| region);
        let written = regions.filter(|it| loaded.program.unit(it.unit).role != Role::Library);
        let is_module = |text: &&OpaqueText| {
            text.var.is_none() && (!text.modules.is_empty() || text.reason.contains("module"))
        };
        let texts = written.flat_map(|region| &region.opaque).filter(is_module);
        texts.map(|text| Self::read(text, &provider.text(text.span.file))).collect()
    }

    pub fn may_export(&self, name: &str) -> bool {
        let is_word = name.chars().all(is_in_word);
        self.words.as_ref().is_none_or(|words| !is_word || words.iter().any(|word| word == name))
    }

    /// Its signatures show its names if they are all written out, and take none from elsewhere.
    fn read(text: &OpaqueText, source: &str) -> OpaqueModule {
        let code = source.get(text.span.range()).unwrap_or_default();
        let words: Vec<_> = code.split(|c| !is_in_word(c)).filter(|it| !it.is_empty()).collect();
        let has_signature = |name: &Arc<str>| {
            words.windows(3).any(|it| matches!(it, ["rec" | "and", own, "sig"] if *own == &**name))
        };
        let has_submodule = words.iter().skip(1).any(|word| matches!(*word, "include" | "module"));
        let is_plain =
            !text.modules.is_empty() && text.modules.iter().all(has_signature) && !has_submodule;
        OpaqueModule { words: is_plain.then(|| words.into_iter().map(str::to_owned).collect()) }
    }
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}
