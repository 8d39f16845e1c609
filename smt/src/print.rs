//! Terms as SMT-LIB text.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Function, Op, Sort, Term, Terms, numeral};

impl Terms {
    /// A script that declares what `assertions` use, asserts them and ends with `(check-sat)`.
    pub fn script(&self, assertions: &[Term]) -> String {
        format!("(set-logic ALL)\n{}(check-sat)\n", self.commands(assertions))
    }

    /// The declarations and assertions of [`Terms::script`], to go between a `push` and a `pop`.
    pub fn commands(&self, assertions: &[Term]) -> String {
        let mut seen = FxHashSet::default();
        let quantified = assertions
            .iter()
            .flat_map(|&assertion| self.ground_subterms(assertion, &mut seen))
            .any(|term| self.op(term) == Op::Forall);
        let mut printer = Printer { axiomatic_order: quantified, ..Printer::default() };
        let mut text = String::new();
        for &assertion in assertions {
            let formula = printer.print(self, assertion, &mut text);
            let _ = writeln!(text, "(assert {formula})");
        }
        text
    }

    /// One term, for a person to read.
    pub fn display(&self, term: Term) -> String {
        Printer { axiomatic_order: true, ..Printer::default() }.print(
            self,
            term,
            &mut String::new(),
        )
    }
}

/// Prints terms, and declares each symbol before its first use.
///
/// Every name is a hint reduced to safe characters, `!` and a count. No hint can then clash with
/// another or with a word of some theory, and a name does not depend on unrelated terms.
#[derive(Default)]
pub(crate) struct Printer {
    /// Whether an order is a predicate with axioms, which keeps a script in EPR. Otherwise it is an
    /// injection into the integers, which keeps a script free of quantifiers.
    axiomatic_order: bool,
    hint_counts: FxHashMap<String, u32>,
    functions: FxHashMap<Function, String>,
    sorts: FxHashMap<Sort, String>,
    ordered_sorts: FxHashSet<Sort>,
    /// The ground terms on which the injection has been asserted to be one.
    ranked: FxHashSet<Term>,
    /// The sorts on which it has been asserted to be one everywhere.
    ranked_sorts: FxHashSet<Sort>,
    unranked: Vec<Term>,
}

enum Piece {
    Term(Term),
    Text(&'static str),
}

impl Printer {
    /// The text of `term`. The commands that must come before it are added to `commands`.
    pub fn print(&mut self, terms: &Terms, term: Term, commands: &mut String) -> String {
        let text = self.shared(terms, term, &[], commands);
        while let Some(element) = self.unranked.pop() {
            let text = self.shared(terms, element, &[], commands);
            let sort = &self.sorts[&terms.sort_of(element)];
            let _ = writeln!(
                commands,
                "(assert (let ((?x {text})) (= (unrank!{sort} (rank!{sort} ?x)) ?x)))"
            );
        }
        text
    }

    /// The integer that places `element` in its order, if any assertion compares it.
    pub fn rank(&mut self, terms: &Terms, element: Term) -> Option<String> {
        let sort = terms.sort_of(element);
        (self.ranked.contains(&element) || self.ranked_sorts.contains(&sort)).then(|| {
            let text = self.shared(terms, element, &[], &mut String::new());
            format!("(rank!{} {text})", self.sorts[&sort])
        })
    }

    /// Prints `root` with a `let` for each large subterm that it uses twice.
    fn shared(
        &mut self,
        terms: &Terms,
        root: Term,
        bound: &[Term],
        commands: &mut String,
    ) -> String {
        let subterms = terms.ground_subterms(root, &mut FxHashSet::default());
        let mut uses: FxHashMap<Term, u32> = FxHashMap::default();
        let mut names: FxHashMap<Term, String> = FxHashMap::default();
        for &term in &subterms {
            self.declare(terms, term, bound, commands);
            if terms.op(term) != Op::Forall {
                for &argument in terms.arguments(term) {
                    *uses.entry(argument).or_default() += 1;
                }
            }
        }
        let mut text = String::new();
        let mut lets = 0;
        for &term in &subterms {
            let is_small = terms.arguments(term).iter().all(|&a| terms.arguments(a).is_empty());
            if terms.op(term) == Op::Forall {
                names.insert(term, self.quantifier(terms, term, bound, commands));
            }
            if !is_small && uses.get(&term).is_some_and(|&count| count > 1) {
                lets += 1;
                let _ = write!(text, "(let ((?{lets} ");
                self.tree(terms, term, &names, &mut text);
                text.push_str(")) ");
                names.insert(term, format!("?{lets}"));
            }
        }
        self.tree(terms, root, &names, &mut text);
        text.extend(std::iter::repeat_n(')', lets));
        text
    }

    fn quantifier(
        &mut self,
        terms: &Terms,
        term: Term,
        outer: &[Term],
        commands: &mut String,
    ) -> String {
        let (&body, constants) = terms.arguments(term).split_last().expect("it has a body");
        let mut binders = Vec::new();
        for &constant in constants {
            // Declared as well as bound, because it may be free elsewhere.
            self.declare(terms, constant, &[], commands);
            let mut binder = String::from("(");
            self.tree(terms, constant, &FxHashMap::default(), &mut binder);
            binders
                .push(format!("{binder} {})", self.sort(terms, terms.sort_of(constant), commands)));
        }
        let body = self.shared(terms, body, &[outer, constants].concat(), commands);
        format!("(forall ({}) {body})", binders.join(" "))
    }

    fn tree(&self, terms: &Terms, root: Term, names: &FxHashMap<Term, String>, text: &mut String) {
        let mut stack = vec![Piece::Term(root)];
        while let Some(piece) = stack.pop() {
            match piece {
                Piece::Text(piece) => text.push_str(piece),
                Piece::Term(term) => match names.get(&term) {
                    Some(name) => text.push_str(name),
                    None => self.head(terms, term, &mut stack, text),
                },
            }
        }
    }

    /// Writes the start of `term`, and leaves the rest on `stack`.
    fn head(&self, terms: &Terms, term: Term, stack: &mut Vec<Piece>, text: &mut String) {
        let arguments = terms.arguments(term);
        let owned;
        let head = match terms.op(term) {
            Op::Bool(true) => "true",
            Op::Bool(false) => "false",
            Op::Int(_) => {
                owned = numeral(terms.as_int(term).expect("it is a numeral").clone());
                &owned
            }
            Op::Apply(function) => &self.functions[&function],
            Op::Not => "not",
            Op::And => "and",
            Op::Or => "or",
            Op::Ite => "ite",
            Op::Eq => "=",
            Op::Le => match self.sorts.get(&terms.sort_of(arguments[0])) {
                Some(sort) => {
                    owned = format!("le!{sort}");
                    &owned
                }
                None => "<=",
            },
            Op::Add => "+",
            Op::Mul => "*",
            Op::Div => "div",
            Op::Mod => "mod",
            Op::Forall => unreachable!("quantifiers are printed first"),
        };
        if !arguments.is_empty() {
            text.push('(');
            stack.push(Piece::Text(")"));
            stack.extend(arguments.iter().rev().flat_map(|&a| [Piece::Term(a), Piece::Text(" ")]));
        }
        text.push_str(head);
    }

    fn declare(&mut self, terms: &Terms, term: Term, bound: &[Term], commands: &mut String) {
        match (terms.op(term), terms.arguments(term)) {
            (Op::Apply(function), _) if !self.functions.contains_key(&function) => {
                let parameters = terms.parameters(function).iter();
                let parameters: Vec<_> =
                    parameters.map(|&s| self.sort(terms, s, commands)).collect();
                let result = self.sort(terms, terms.result(function), commands);
                let name = self.fresh_name(terms.name(function));
                let _ =
                    writeln!(commands, "(declare-fun {name} ({}) {result})", parameters.join(" "));
                self.functions.insert(function, name);
            }
            (Op::Le, &[left, right]) if terms.sort_of(left) != Sort::Int => {
                let sort = terms.sort_of(left);
                let name = self.sort(terms, sort, commands);
                if self.ordered_sorts.insert(sort) {
                    commands.push_str(&self.order(&name));
                }
                if self.axiomatic_order {
                    return;
                }
                if bound.is_empty() {
                    self.unranked
                        .extend([left, right].into_iter().filter(|&t| self.ranked.insert(t)));
                } else if self.ranked_sorts.insert(sort) {
                    let _ = writeln!(
                        commands,
                        "(assert (forall ((x {name})) (= (unrank!{name} (rank!{name} x)) x)))"
                    );
                }
            }
            _ => {}
        }
    }

    fn order(&self, s: &str) -> String {
        if self.axiomatic_order {
            format!(
                "(declare-fun le!{s} ({s} {s}) Bool)\n\
                 (assert (forall ((x {s}) (y {s})) (or (le!{s} x y) (le!{s} y x))))\n\
                 (assert (forall ((x {s}) (y {s})) (=> (and (le!{s} x y) (le!{s} y x)) (= x y))))\n\
                 (assert (forall ((x {s}) (y {s}) (z {s})) \
                 (=> (and (le!{s} x y) (le!{s} y z)) (le!{s} x z))))\n"
            )
        } else {
            format!(
                "(declare-fun rank!{s} ({s}) Int)\n\
                 (declare-fun unrank!{s} (Int) {s})\n\
                 (define-fun le!{s} ((x {s}) (y {s})) Bool (<= (rank!{s} x) (rank!{s} y)))\n"
            )
        }
    }

    fn sort(&mut self, terms: &Terms, sort: Sort, commands: &mut String) -> String {
        if !matches!(sort, Sort::Uninterpreted(_)) {
            return terms.sort_name(sort).to_owned();
        }
        if !self.sorts.contains_key(&sort) {
            let name = self.fresh_name(terms.sort_name(sort));
            let _ = writeln!(commands, "(declare-sort {name} 0)");
            self.sorts.insert(sort, name);
        }
        self.sorts[&sort].clone()
    }

    fn fresh_name(&mut self, hint: &str) -> String {
        let safe = |c: char| if c.is_ascii_alphanumeric() || c == '.' { c } else { '_' };
        let mut name: String = hint.chars().take(60).map(safe).collect();
        if !name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
            name.insert(0, '_');
        }
        let count = self.hint_counts.entry(name.clone()).or_default();
        *count += 1;
        format!("{name}!{count}")
    }
}
