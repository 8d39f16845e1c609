//! First-order terms, stored once each, so that equal terms have equal handles.
//!
//! Terms can be millions of levels deep, so nothing that walks them is recursive.

use std::borrow::Cow;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);

/// A term's handle is greater than those of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// Any name in a term as written; a constant in a term that has been checked.
    Name(Symbol),
    /// A variable made by the checker, distinct from every other.
    Variable(usize),
}

/// Maps variables to their replacements.
pub type Substitution = FxHashMap<Term, Term>;

#[derive(Clone, Default)]
pub struct Terms {
    names: Vec<Rc<str>>,
    symbols: FxHashMap<Rc<str>, Symbol>,
    nodes: Vec<Node>,
    handles: FxHashMap<(Head, Rc<[Term]>), Term>,
}

#[derive(Clone)]
struct Node {
    head: Head,
    arguments: Rc<[Term]>,
    ground: bool,
}

impl Terms {
    pub fn symbol(&mut self, name: &str) -> Symbol {
        if let Some(&symbol) = self.symbols.get(name) {
            return symbol;
        }
        let (symbol, name) = (Symbol(self.names.len() as u32), Rc::<str>::from(name));
        self.names.push(name.clone());
        self.symbols.insert(name, symbol);
        symbol
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.0 as usize]
    }

    pub fn make(&mut self, head: Head, arguments: &[Term]) -> Term {
        let ground = matches!(head, Head::Name(_)) && arguments.iter().all(|&a| self.is_ground(a));
        let arguments = Rc::<[Term]>::from(arguments);
        *self.handles.entry((head, arguments.clone())).or_insert_with(|| {
            self.nodes.push(Node { head, arguments, ground });
            Term(self.nodes.len() as u32 - 1)
        })
    }

    pub fn apply(&mut self, name: Symbol, arguments: &[Term]) -> Term {
        self.make(Head::Name(name), arguments)
    }

    pub fn head(&self, term: Term) -> Head {
        self.nodes[term.0 as usize].head
    }

    pub fn arguments(&self, term: Term) -> &Rc<[Term]> {
        &self.nodes[term.0 as usize].arguments
    }

    pub fn is_ground(&self, term: Term) -> bool {
        self.nodes[term.0 as usize].ground
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// The distinct subterms reached through those that `enter` accepts, arguments first.
    pub fn subterms(&self, root: Term, enter: impl Fn(Term) -> bool) -> Vec<Term> {
        let (mut seen, mut found, mut pending) = (FxHashSet::default(), Vec::new(), vec![root]);
        while let Some(term) = pending.pop() {
            if enter(term) && seen.insert(term) {
                found.push(term);
                pending.extend(self.arguments(term).iter());
            }
        }
        found.sort_unstable();
        found
    }

    /// Replaces leaves all at once. The replacements are not themselves rewritten.
    pub fn substitute(&mut self, root: Term, substitution: &Substitution) -> Term {
        if self.is_ground(root) {
            return root;
        }
        let mut done = Substitution::default();
        for term in self.subterms(root, |term| !self.is_ground(term)) {
            let result = substitution.get(&term).copied().unwrap_or_else(|| {
                let new = |argument| *done.get(argument).unwrap_or(argument);
                let arguments: Vec<Term> = self.arguments(term).iter().map(new).collect();
                self.make(self.head(term), &arguments)
            });
            done.insert(term, result);
        }
        done[&root]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// `cons(succ(zero), nil)`
    Prolog,
    /// `cons (succ zero) nil`
    Lf,
    /// As `Lf`, in brackets if it has arguments.
    LfArgument,
}

/// Appends a tree to `out`, giving up (with `false`) once `out` is longer than `limit`.
/// `view` gives a node's name and pushes its children.
pub fn write_tree<'a, T>(
    out: &mut String,
    root: T,
    notation: Notation,
    limit: usize,
    mut view: impl FnMut(T, &mut Vec<T>) -> Cow<'a, str>,
) -> bool {
    // A node still to write, the text before it, and how many brackets close after it.
    let mut pending = vec![(root, "", 0)];
    let mut children = Vec::new();
    while let Some((node, before, mut closers)) = pending.pop() {
        let name = view(node, &mut children);
        let inner = !before.is_empty() || notation == Notation::LfArgument;
        out.push_str(before);
        if !children.is_empty() && notation != Notation::Prolog && inner {
            out.push('(');
            closers += 1;
        }
        out.push_str(&name);
        if children.is_empty() {
            out.extend(std::iter::repeat_n(')', closers));
        } else if notation == Notation::Prolog {
            closers += 1;
        }
        while let Some(child) = children.pop() {
            let before = match notation {
                Notation::Prolog if children.is_empty() => "(",
                Notation::Prolog => ", ",
                Notation::Lf | Notation::LfArgument => " ",
            };
            pending.push((child, before, std::mem::take(&mut closers)));
        }
        if out.len() > limit {
            return false;
        }
    }
    true
}
