//! The compiler flags of a stanza, as far as they change what code means.

use std::collections::BTreeSet;

use super::sets::Site;
use super::sexp::{Problem, Sexp, Word, field, fields};
use super::tree::Dir;

/// Each compiler gets `flags`, and then one of these.
const MODES: [&str; 3] = ["ocamlc_flags", "ocamlopt_flags", "melange.compile_flags"];

/// The options that take the next word, beside those that `Flags::read` looks into.
const WITH_ARGUMENT: &str = "-w -warn-error -alert -ccopt -cclib -cc -dllib -dllpath -color \
    -error-style -inline -for-pack -runtime-variant -rounds -unbox-closures-factor";

/// The options that change the meaning of code in ways that catalyst does not follow.
const NOT_FOLLOWED: &str =
    "-args -args0 -nolabels -unsafe-string -plugin -intf-suffix -intf_suffix -cmi-file -keywords";

/// What may hold under any profile and with any compiler.
#[derive(Clone, Default)]
pub struct Flags {
    /// The modules of `-open`, in order.
    pub opens: Vec<String>,
    pub no_pervasives: bool,
    pub unchecked_bounds: bool,
    pub no_asserts: bool,
    /// A `-pp` or a `-ppx`.
    pub rewriter: Option<Problem>,
    /// Why names may mean something else than `opens` says.
    pub unknown_names: Option<Problem>,
}

/// Two are equal if dune's `\` would take them to be.
#[derive(Clone)]
struct Flag(Sexp);

impl Flags {
    /// `items` are the fields of the stanza.
    pub fn of(site: Site, items: &[Sexp]) -> Result<Self, Problem> {
        let mut all = None;
        for root in site.tree.roots(site.dir) {
            Self::add_builds(&mut all, site, root, items)?;
        }
        let mut flags = all.unwrap_or_default();
        // dune's manual forbids only a few stanzas in a generated file, and `env` is not among them.
        let mut above = site.tree.upwards(site.dir).flat_map(|dir| &dir.stanzas);
        if let Some(stanza) =
            above.find(|it| it.call().is_some_and(|call| call.0 == "dynamic_include"))
        {
            (flags.unchecked_bounds, flags.no_asserts) = (true, true);
            flags
                .unknown_names
                .get_or_insert(stanza.problem("these stanzas are made by the build"));
        }
        Ok(flags)
    }

    /// Joins the flags of each profile, context and compiler of the workspace at `root` to `all`.
    fn add_builds(
        all: &mut Option<Self>,
        site: Site,
        root: &Dir,
        items: &[Sexp],
    ) -> Result<(), Problem> {
        let layers = layers(site, root);
        let cases = layers.iter().flat_map(|(_, cases)| *cases).filter_map(Sexp::call);
        let profiles: BTreeSet<_> = cases.map(|(profile, _)| profile).chain(["_"]).collect();
        let contexts = contexts(root);
        for (context, profile) in contexts.iter().flat_map(|c| profiles.iter().map(move |p| (c, p)))
        {
            let is_active =
                |index: &usize| !contexts.contains(&Some(*index)) || Some(*index) == *context;
            let active = (0..layers.len()).filter(is_active).map(|index| layers[index]);
            let mut settings: Vec<_> =
                active.filter_map(|(site, cases)| Some((site, case(cases, profile)?))).collect();
            settings.push((site, items));
            check_variables(&settings)?;
            let common = words(&settings, "flags")?;
            for mode in MODES {
                let own = match mode == MODES[2] && field(items, "compile_flags").is_some() {
                    true => words(&settings, "compile_flags")?,
                    false => words(&settings, mode)?,
                };
                let (flags, last_open) = Self::read(&[&*common, &own].concat())?;
                match all {
                    Some(all) => all.join(flags, last_open.as_ref().or(items.first())),
                    None => *all = Some(flags),
                }
            }
        }
        Ok(())
    }

    /// Also gives the last `-open`.
    fn read(words: &[Flag]) -> Result<(Self, Option<Sexp>), Problem> {
        let (mut flags, mut last_open, mut words) = (Self::default(), None, words.iter());
        let unknown = |flag: &Sexp| flag.problem("this flag is not known before the build");
        while let Some(Flag(flag)) = words.next() {
            if flag.is_keyword("%{dune-warnings}") {
                continue;
            }
            let text = flag.literal().ok_or_else(|| unknown(flag))?;
            let (name, joined) = text.split_once('=').map_or((text, None), |(a, b)| (a, Some(b)));
            let is_in = |names: &str| names.split(' ').any(|known| known == name);
            let mut argument = || match joined {
                Some(text) => Ok(Word { text: text.to_owned(), ..Word::default() }),
                None => words.next().and_then(Flag::one_word).ok_or_else(|| unknown(flag)),
            };
            match name {
                "-unsafe" => flags.unchecked_bounds = true,
                "-noassert" => flags.no_asserts = true,
                "-nopervasives" => flags.no_pervasives = true,
                "-pp" | "-ppx" => {
                    argument()?;
                    flags.rewriter = Some(flag.problem(format!("`{name}` rewrites the code")));
                }
                "-open" => {
                    let module = argument()?;
                    flags.opens.push(
                        (!module.has_variable)
                            .then_some(module.text)
                            .ok_or_else(|| unknown(flag))?,
                    );
                    last_open = Some(flag.clone());
                }
                // dune keeps compiled modules in `.name.objs` and `.name.eobjs`.
                "-I" | "-H" => {
                    let has_modules = argument()?.text.contains("objs");
                    let problem =
                        has_modules.then(|| flag.problem("this flag adds unknown modules"));
                    flags.unknown_names = flags.unknown_names.or(problem);
                }
                _ if is_in(WITH_ARGUMENT) => drop(argument()?),
                _ if is_in(NOT_FOLLOWED) => {
                    return Err(flag.problem(format!("catalyst does not follow `{name}`")));
                }
                _ => {}
            }
        }
        Ok((flags, last_open))
    }

    fn join(&mut self, other: Self, blamed: Option<&Sexp>) {
        if self.opens != other.opens {
            let what = "`-open` is not the same for every profile and compiler";
            self.unknown_names = self.unknown_names.take().or(blamed.map(|it| it.problem(what)));
            let new: Vec<_> =
                other.opens.into_iter().filter(|it| !self.opens.contains(it)).collect();
            self.opens.extend(new);
        }
        self.no_pervasives |= other.no_pervasives;
        self.unchecked_bounds |= other.unchecked_bounds;
        self.no_asserts |= other.no_asserts;
        self.rewriter = self.rewriter.take().or(other.rewriter);
        self.unknown_names = self.unknown_names.take().or(other.unknown_names);
    }
}

impl Flag {
    /// There is none if it may expand to several words.
    fn one_word(&self) -> Option<Word> {
        let is_list = |word: &Word| {
            ["%{read-lines:", "%{read-strings:"].iter().any(|it| word.text.contains(it))
        };
        self.0.word().filter(|word| word.is_quoted || !is_list(word)).cloned()
    }
}

impl PartialEq for Flag {
    fn eq(&self, other: &Self) -> bool {
        self.0.word().map(|word| &word.text) == other.0.word().map(|word| &word.text)
    }
}

/// The cases of each `env` that may apply, outermost first, with the place of each.
fn layers<'a>(site: Site<'a>, root: &'a Dir) -> Vec<(Site<'a>, &'a [Sexp])> {
    let top = Site { dir: root, ..site };
    let shared = field(&root.workspace, "env").unwrap_or_default();
    let of_workspace = [shared].into_iter().chain(context_envs(root)).map(|cases| (top, cases));
    let mut dirs: Vec<_> = site.tree.upwards(site.dir).collect();
    dirs.reverse();
    let of_dirs = dirs.into_iter().flat_map(|dir| {
        fields(&dir.stanzas, "env").map(move |cases| (Site { dir, ..site }, cases))
    });
    of_workspace.chain(of_dirs).collect()
}

/// The cases of the `env` of each build context.
fn context_envs(root: &Dir) -> impl Iterator<Item = &[Sexp]> {
    let contexts = fields(&root.workspace, "context").filter_map(<[Sexp]>::first);
    contexts.map(|context| field(context.list().unwrap_or_default(), "env").unwrap_or_default())
}

/// For each build context, where its `env` is among the layers.
fn contexts(root: &Dir) -> Vec<Option<usize>> {
    match context_envs(root).count() {
        0 => vec![None],
        count => (1..=count).map(Some).collect(),
    }
}

/// The settings of the first case that a profile matches.
fn case<'a>(cases: &'a [Sexp], profile: &str) -> Option<&'a [Sexp]> {
    let found = cases.iter().filter_map(Sexp::call).find(|(name, _)| ["_", profile].contains(name));
    found.map(|(_, settings)| settings)
}

/// The value of a field, where each of the settings takes the one before as `:standard`.
fn words(settings: &[(Site, &[Sexp])], name: &str) -> Result<Vec<Flag>, Problem> {
    let mut value = vec![];
    for (site, items) in settings {
        let Some(set) = field(items, name) else { continue };
        value = site.ordered_set(set, &value, &|word| Ok(vec![Flag(word.clone())]))?;
    }
    Ok(value)
}

/// The compilers take flags from the variable `OCAMLPARAM` too.
fn check_variables(settings: &[(Site, &[Sexp])]) -> Result<(), Problem> {
    let lists = settings
        .iter()
        .flat_map(|(_, items)| fields(items, "env-vars").chain(fields(items, "env_vars")));
    match lists.flatten().find(|binding| binding.call().is_some_and(|call| call.0 == "OCAMLPARAM"))
    {
        Some(binding) => Err(binding.problem("catalyst does not follow `OCAMLPARAM`")),
        None => Ok(()),
    }
}
