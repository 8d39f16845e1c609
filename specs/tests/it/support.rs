use catalyst_frontend::core::VarId;
use catalyst_frontend::{Loaded, MemoryProvider, load};
use catalyst_specs::logic::{RelationDef, Specs};
use catalyst_specs::{Options, Printer, elaborate};
use catalyst_syntax::Diagnostic;

pub struct Read {
    pub loaded: Loaded,
    pub specs: Specs,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn read(source: &str) -> Read {
    read_files(&[("main.ml", source)])
}

/// Checks the module `Main`. A file `given.spec` is as if passed with `--spec`.
pub fn read_files(files: &[(&str, &str)]) -> Read {
    let mut provider = MemoryProvider::default();
    for (name, text) in files {
        provider.add(name, text);
    }
    let mut loaded = load(provider.module("Main").as_slice(), &mut provider);
    assert_eq!(loaded.diagnostics, [], "in {files:?}");
    let options =
        Options { files: provider.file("given.spec").into_iter().collect(), safety: true };
    let (specs, diagnostics) = elaborate(&mut loaded, &mut provider, &options);
    Read { loaded, specs, diagnostics }
}

#[track_caller]
pub fn accepted(source: &str) -> Read {
    read(source).clean()
}

/// The first passes, and the near copy gets one message, with this code and this phrase.
#[track_caller]
pub fn twins(source: &str, change: (&str, &str), code: &str, phrase: &str) {
    accepted(source);
    assert!(source.contains(change.0));
    read(&source.replacen(change.0, change.1, 1)).says(code, phrase);
}

impl Read {
    #[track_caller]
    pub fn clean(self) -> Read {
        assert_eq!(self.diagnostics, []);
        self
    }

    #[track_caller]
    pub fn says(&self, code: &str, phrase: &str) {
        let [only] = &self.diagnostics[..] else { panic!("not one: {:#?}", self.diagnostics) };
        let text = format!("{}\n{}", only.message, only.notes.join("\n"));
        assert!(only.code == code && text.contains(phrase), "{only:#?}");
    }

    /// The variables with this qualified name that have specs, in the order they were made.
    pub fn specified(&self, name: &str) -> Vec<VarId> {
        let mut vars: Vec<VarId> = self.specs.specs.keys().copied().collect();
        vars.retain(|&var| self.loaded.program.variable(var).qualified_name() == name);
        vars.sort();
        vars
    }

    /// The refinement types of everything with this name.
    pub fn shown(&self, name: &str) -> Vec<String> {
        let printer = Printer::new(&self.loaded.program, &self.specs);
        let specs = self.specified(name).into_iter().flat_map(|var| self.specs.of(var));
        specs.map(|spec| printer.refined(&spec.refined)).collect()
    }

    #[track_caller]
    pub fn relation(&self, name: &str) -> &RelationDef {
        self.specs.relations.iter().rfind(|def| &*def.name == name).expect(name)
    }

    pub fn body(&self, name: &str) -> String {
        Printer::new(&self.loaded.program, &self.specs).set(&self.relation(name).body)
    }
}
