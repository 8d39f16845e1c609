//! The project's files as they would be with inferred specs inserted.

use std::sync::Arc;

use catalyst_frontend::core::VarId;
use catalyst_frontend::{ModuleFiles, Provider};
use catalyst_specs::SpecProvider;
use catalyst_syntax::{FileId, Saved, Span};

use crate::annotate::{self, Insertion};
use crate::project::Project;

#[derive(Default)]
pub(super) struct Overlay {
    /// In order, each with the function that it is for.
    comments: Vec<(FileId, Insertion, VarId)>,
}

pub(super) struct Overlaid<'a> {
    overlay: &'a Overlay,
    project: &'a mut Project,
}

impl Overlay {
    pub fn insert(&mut self, file: FileId, comment: Insertion, var: VarId) {
        let entry = (file, comment, var);
        self.comments.insert(self.comments.partition_point(|other| *other < entry), entry);
    }

    pub fn over<'a>(&'a self, project: &'a mut Project) -> Overlaid<'a> {
        Overlaid { overlay: self, project }
    }

    /// If a span of the new text is in a comment, that comment's function and the span's text.
    pub fn inserted_at(&self, span: Span) -> Option<(VarId, String)> {
        self.placed(span.file).find_map(|(start, text, var)| {
            let first = (span.start as usize).checked_sub(start)?;
            Some((var, text.get(first..span.end as usize - start)?.to_owned()))
        })
    }

    /// Where a span of the new text, outside the comments, is in the old.
    pub fn original(&self, span: Span) -> Span {
        let before = self.placed(span.file).filter(|(start, ..)| *start < span.start as usize);
        let shift: u32 = before.map(|(_, text, _)| text.len() as u32).sum();
        Span { start: span.start - shift, end: span.end - shift, ..span }
    }

    /// A file's comments, each with its offset in the new text.
    fn placed(&self, file: FileId) -> impl Iterator<Item = (usize, &str, VarId)> {
        let own = self.comments.iter().filter(move |(own, ..)| *own == file);
        own.scan(0, |added, (_, (offset, text), var)| {
            *added += text.len();
            Some((offset + *added - text.len(), &**text, *var))
        })
    }
}

impl Provider for Overlaid<'_> {
    fn text(&self, file: FileId) -> Arc<str> {
        let own = self.overlay.comments.iter().filter(|(own, ..)| *own == file);
        let comments: Vec<Insertion> = own.map(|(_, comment, _)| comment.clone()).collect();
        let text = self.project.text(file);
        if comments.is_empty() { text } else { annotate::apply(&text, &comments).into() }
    }

    fn saved(&self, file: FileId) -> Saved {
        self.project.saved(file).after_editing()
    }

    fn sml_neighbours(&mut self, user: FileId) -> Vec<ModuleFiles> {
        self.project.sml_neighbours(user)
    }

    fn find(&mut self, name: &str, user: FileId) -> Option<ModuleFiles> {
        self.project.find(name, user)
    }

    fn is_beside(&self, name: &str, user: FileId) -> bool {
        self.project.is_beside(name, user)
    }

    fn add_library(&mut self, name: &str, text: &'static str) -> FileId {
        self.project.add_library(name, text)
    }

    fn implicit_opens(&mut self, file: FileId) -> Vec<String> {
        self.project.implicit_opens(file)
    }
}

impl SpecProvider for Overlaid<'_> {
    fn spec_file(&mut self, module: &str, near: FileId) -> Option<FileId> {
        self.project.spec_file(module, near)
    }

    fn other_spec_files(&mut self, source: FileId) -> Vec<FileId> {
        self.project.other_spec_files(source)
    }
}
