//! Expressions and definitions of values, made by filling in the forms of the grammar.

use super::grammar::{Form, Kind, Role, is_use, letter};
use super::probes::Place;
use super::program::Generator;
use super::scope::{Member, Path, What, paths};
use super::text;

/// The kinds whose names are swapped around at each use of a form.
const BOUND_KINDS: [Kind; 3] = ['i', 'l', 'g'];

/// One use of a form.
#[derive(Default)]
pub struct Filling {
    /// What `$*` stands for.
    pub kind: Kind,
    /// What `NAME` stands for.
    pub name: &'static str,
    /// How many forms the holes share.
    pub size: usize,
    /// The module and the member that the first `@k` or `^k` of that kind must name.
    pub target: Option<(String, Member)>,
    /// The probe that `<<` logs to. A `SPEC` sets it.
    pub probe: Option<usize>,
}

impl Generator {
    pub fn expression(&mut self, kind: Kind, size: usize) -> String {
        let text = if size == 0 { self.leaf(kind) } else { self.compound(kind, size - 1) };
        let is_atom = text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'.');
        let text = if is_atom { text } else { format!("({text})") };
        let simplest = self.grammar.forms(Role::Expression, kind).first();
        match simplest.filter(|form| form.holes == 0).map(|form| form.tokens.concat()) {
            Some(simplest) if simplest != text => text::replaceable(&text, &simplest),
            _ => text,
        }
    }

    /// A definition of `member`, which is not yet put in scope.
    pub fn definition(&mut self, member: &Member, size: usize, is_item: bool) -> String {
        let forms = self.grammar.forms(Role::Definition, member.kind().unwrap());
        let form = self.choose(forms, |form| is_item || !form.is_item_only).unwrap();
        self.fill(form, &mut Filling { name: member.name, size, ..Filling::default() })
    }

    /// One of the paths that pass a test, most often to something recent.
    pub fn recent(&mut self, test: impl Fn(&Path) -> bool) -> Option<(String, Member)> {
        let mut found = paths(&self.scope);
        found.retain(test);
        let count = found.len().max(1);
        let path = found.get(self.rng.usize(..count).min(self.rng.usize(..count)))?;
        Some((path.prefix(), path.member.clone()))
    }

    fn leaf(&mut self, kind: Kind) -> String {
        let forms = self.grammar.forms(Role::Expression, kind);
        let wants_name = self.chance(70);
        match self.choose(forms, |form| form.holes == 0).filter(|_| !wants_name) {
            Some(form) => self.fill(form, &mut Filling::default()),
            None => match self.recent(|path| path.member.kind() == Some(kind)) {
                Some((prefix, member)) => prefix + member.name,
                None => {
                    let form = self.choose(forms, |form| form.holes == 0).unwrap();
                    self.fill(form, &mut Filling::default())
                }
            },
        }
    }

    /// Half the time it uses a recent definition, so that most of a program is run.
    fn compound(&mut self, kind: Kind, size: usize) -> String {
        let (own, general) =
            (self.grammar.forms(Role::Expression, kind), self.grammar.forms(Role::Expression, '*'));
        let mut filling = Filling { kind, size, ..Filling::default() };
        if self.chance(50) {
            let is_data = |kind| matches!(kind, 'i' | 'l' | 't');
            let built_in = self.scope[..self.grammar.list("built-in").len()].as_ptr_range();
            filling.target = self.recent(|path| {
                let is_ours = !built_in.contains(&std::ptr::from_ref(path.member));
                is_ours && path.member.kind().is_some_and(|kind| !is_data(kind))
            });
        }
        let target = filling.target.as_ref().and_then(|(_, member)| member.kind());
        let uses_target = |form: &Form| target.is_some_and(|kind| form.needs.contains(&kind));
        let form = target
            .and_then(|_| {
                self.choose(own, uses_target).or_else(|| self.choose(general, uses_target))
            })
            .or_else(|| {
                // Binders are captured when a form is nested in itself.
                let (form, _) = self.context.around.filter(|(_, of)| *of == kind)?;
                let is_repeated = form.tokens.contains(&"fun") || form.tokens.contains(&"fn");
                self.choose(std::slice::from_ref(form), |_| is_repeated).filter(|_| self.chance(40))
            })
            .or_else(|| {
                let forms = if self.chance(40) { general } else { own };
                self.choose(forms, |form| form.holes > 0 || !form.needs.is_empty())
            });
        match form {
            Some(form) => self.nested(|it| {
                it.context.around = Some((form, kind));
                it.fill(form, &mut filling)
            }),
            None => self.leaf(kind),
        }
    }

    /// A form that passes a test and can be used here, by weight.
    fn choose(
        &mut self,
        forms: &'static [Form],
        test: impl Fn(&Form) -> bool,
    ) -> Option<&'static Form> {
        let (may_fail, may_overflow) = (self.context.may_fail, self.flags.overflow);
        let is_allowed =
            |form: &Form| (may_fail || !form.is_partial) && (may_overflow || !form.overflows);
        let forms = forms.iter().filter(|form| test(form) && is_allowed(form));
        let mut forms: Vec<_> = forms.map(|form| (form, self.weight(form))).collect();
        let mut in_scope = None;
        while !forms.is_empty() {
            let mut ticket = self.rng.usize(..forms.iter().map(|it| it.1).sum::<usize>());
            let drawn = forms.iter().position(|(_, weight)| {
                let is_drawn = ticket < *weight;
                ticket = ticket.saturating_sub(*weight);
                is_drawn
            });
            let (form, _) = forms.swap_remove(drawn.unwrap());
            let is_met = |kind: &Kind| {
                let in_scope = in_scope.get_or_insert_with(|| paths(&self.scope));
                in_scope.iter().any(|path| path.member.kind() == Some(*kind))
            };
            if form.needs.iter().all(is_met) {
                return Some(form);
            }
        }
        None
    }

    pub fn fill(&mut self, form: &Form, filling: &mut Filling) -> String {
        let tokens = self.renamed(form, filling);
        let mut sizes = vec![0; form.holes];
        for _ in 0..filling.size {
            self.rng.choice(&mut sizes).into_iter().for_each(|share| *share += 1);
        }
        self.nested(|it| it.fill_tokens(&tokens, sizes, filling))
    }

    /// Rotates the names of each kind, so that nested forms sometimes shadow and sometimes do not.
    fn renamed(&mut self, form: &Form, filling: &Filling) -> Vec<&'static str> {
        // A watcher must use the names that its probe has.
        let turn = if filling.probe.is_some() { 0 } else { self.rng.usize(..12) };
        let other =
            self.grammar.names('g').iter().cycle().skip(turn).find(|it| **it != filling.name);
        let rename = |(at, token): (usize, &&'static str)| {
            let is_kind =
                at > 0 && matches!(form.tokens[at - 1], "$" | "@" | "^" | "%" | "~" | "\\");
            match self.grammar.kind_of(token).filter(|it| !is_kind && BOUND_KINDS.contains(it)) {
                Some(kind) => {
                    let names = self.grammar.names(kind);
                    names[(names.iter().position(|it| it == token).unwrap() + turn) % names.len()]
                }
                None if *token == "NAME" => filling.name,
                None if *token == "OTHER" => other.unwrap(),
                None => token,
            }
        };
        form.tokens.iter().enumerate().map(rename).collect()
    }

    fn fill_tokens(
        &mut self,
        tokens: &[&'static str],
        mut sizes: Vec<usize>,
        filling: &mut Filling,
    ) -> String {
        let (mut text, mut rest) = (String::new(), tokens);
        // SML looks up all the structures of one `open` before it opens any.
        let (mut opened, mut repeated, mut prefix) = (Vec::new(), None, None);
        while let [token, after @ ..] = rest {
            rest = after;
            if !matches!(*token, "OPEN" | " ") {
                self.scope.append(&mut opened);
            }
            text += &match (*token, after) {
                ("$", [hole, after @ ..]) => {
                    let (bound, after) = bracketed(after, "[", "]");
                    rest = after;
                    let size = sizes.pop().unwrap();
                    let mut make = |kind| self.hole(kind, size, bound);
                    match letter(hole) {
                        '*' => make(filling.kind),
                        kind @ 'a'..='z' => make(kind),
                        // A probe's claim can stand in one place only.
                        kind => repeated
                            .get_or_insert_with(|| {
                                self.hole(kind.to_ascii_lowercase(), size, &["-", "SPEC"])
                            })
                            .clone(),
                    }
                }
                (_, [kind, after @ ..]) if is_use(token, kind) => {
                    let kind = Some(letter(kind));
                    let mut find = || {
                        let target = filling.target.take_if(|(_, member)| member.kind() == kind);
                        // After an `open`, it is the unqualified names that are in doubt.
                        let deepest = if tokens.contains(&"OPEN") { 0 } else { usize::MAX };
                        let found = target
                            .or_else(|| {
                                self.recent(|it| it.member.kind() == kind && it.depth <= deepest)
                            })
                            .or_else(|| self.recent(|it| it.member.kind() == kind));
                        // An `OPEN` in this form may have shadowed it. The compiler then refuses.
                        found.unwrap_or_else(|| (String::new(), Member::value("shadowed", 'u')))
                    };
                    if *token == "@" {
                        rest = after;
                        let (prefix, member) = find();
                        prefix + member.name
                    } else {
                        rest = &after[1..];
                        prefix.get_or_insert_with(|| find().0).clone()
                    }
                }
                ("SPEC", ["%", result, after @ ..]) => {
                    let (template, after) = bracketed(after, "{", "}");
                    rest = after;
                    let place =
                        if tokens.contains(&"$") { Place::Definition } else { Place::Signature };
                    filling.probe =
                        self.probe(place, filling.name, template, letter(result), tokens);
                    filling.probe.map(text::probe).unwrap_or_default()
                }
                ("ASSERT", _) => {
                    let may_assert = self.flags.safety;
                    let probe =
                        may_assert.then(|| self.probe(Place::Assertion, "", &[], 'i', tokens));
                    probe.flatten().map_or("ignore v".to_owned(), |id| {
                        let log = format!("Probe.call {id} [] Probe.i (fun () -> v) |> ignore");
                        text::logging(&log) + &text::probe(id)
                    })
                }
                ("<", ["<", after @ ..]) => {
                    rest = after;
                    filling.probe.map(|id| self.start_of_logging(id)).unwrap_or_default()
                }
                (">", [">", after @ ..]) => {
                    rest = after;
                    filling.probe.map(|_| text::logging(")")).unwrap_or_default()
                }
                ("\\", ["n", after @ ..]) => {
                    rest = after;
                    "\n".to_owned()
                }
                ("OPEN", _) => {
                    let (path, members) = self.module_to_open();
                    opened.extend(members);
                    filling.target = None;
                    path
                }
                ("LOCAL", _) => self.local_definition(),
                ("MODULE", _) => self.local_module(),
                ("ITEMS", _) => self.local_items(),
                _ => (*token).to_owned(),
            };
        }
        text
    }

    /// An expression in the scope of the names that are `bound`. After `-`, a name is forbidden.
    fn hole(&mut self, kind: Kind, size: usize, bound: &[&'static str]) -> String {
        self.nested(|it| {
            for (at, &name) in bound.iter().enumerate() {
                if name == "SPEC" {
                    it.context.has_specs = false;
                } else if at > 0 && bound[at - 1] == "-" {
                    it.scope.push(Member { name, what: What::Forbidden });
                } else if let Some(kind) = it.grammar.kind_of(name) {
                    it.scope.push(Member::value(name, kind));
                }
            }
            it.expression(kind, size)
        })
    }

    fn local_definition(&mut self) -> String {
        let (member, size) = (self.any_value("locals"), self.local_size());
        let text = self.nested(|it| {
            it.context.depth = it.context.depth.saturating_sub(1);
            it.definition(&member, size, false)
        });
        self.scope.push(member);
        text
    }

    /// The size of a definition that is not the entry point.
    pub fn local_size(&mut self) -> usize {
        self.rng.usize(..=self.context.depth.min(2))
    }
}

/// The tokens between two brackets, if the first token opens them, and those that follow.
fn bracketed<'a, 't>(
    tokens: &'a [&'t str],
    open: &str,
    close: &str,
) -> (&'a [&'t str], &'a [&'t str]) {
    if tokens.first() != Some(&open) {
        return (&[], tokens);
    }
    let end = tokens.iter().position(|token| *token == close).unwrap();
    (&tokens[1..end], &tokens[end + 1..])
}
