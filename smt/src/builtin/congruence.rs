//! Equality with uninterpreted functions: a congruence closure that backtracks and explains.

use std::hash::{Hash, Hasher};

use batsat::Lit;
use rustc_hash::FxHasher;
use smallvec::SmallVec;

use crate::Op;

/// A term of the closure, as an index.
pub(super) type Node = usize;

pub(super) const FALSE: Node = 0;
pub(super) const TRUE: Node = 1;

/// Why something holds now.
#[derive(Clone, Copy, Debug)]
pub(super) enum Reason {
    Literal(Lit),
    /// The two nodes are in one class.
    Equal(Node, Node),
}

/// What a merge tells the rest of the solver.
pub(super) enum Consequence {
    Implied(Lit, Reason),
    /// Two nodes that arithmetic knows are now equal.
    SharedEqual(Node, Node),
    /// `true` and `false` were merged.
    Absurd,
}

pub(super) struct Congruence {
    /// Apart from `nodes`, because it is read far more often.
    roots: Vec<Node>,
    nodes: Vec<NodeData>,
    arguments: Vec<Node>,
    signatures: Signatures,
    /// Merges to make, each for a literal or else by congruence.
    pending: Vec<(Node, Node, Option<Lit>)>,
    merges: Vec<Merge>,
    /// The lengths of `merges` and of the signatures at each decision.
    levels: Vec<(usize, usize)>,
    stamp: u64,
    pub consequences: Vec<Consequence>,
}

#[derive(Default)]
struct NodeData {
    head: Option<Op>,
    arguments: std::ops::Range<usize>,
    parents: SmallVec<[Node; 4]>,
    /// The atoms `self = other`.
    equations: SmallVec<[(Node, Lit); 2]>,
    /// For a formula, the literal that stands for it.
    literal: Option<Lit>,
    is_shared: bool,
    /// The members of a class form a ring.
    next: Node,
    /// For a root: the class's size, and a member that arithmetic knows.
    size: usize,
    shared: Option<Node>,
    /// An edge of the proof forest, with its cause as in `pending`.
    proof: Option<(Node, Option<Lit>)>,
    on_path: u64,
    explained: u64,
}

struct Merge {
    absorbed: Node,
    edge: (Node, Node),
    shared_before: Option<Node>,
}

/// Applications by the hash of their head and their arguments' roots. An entry that a merge makes
/// stale stays, since it is right again once the merge is undone.
#[derive(Default)]
struct Signatures {
    buckets: Vec<Option<u32>>,
    entries: Vec<(u64, Node, Option<u32>)>,
}

impl Default for Congruence {
    fn default() -> Self {
        let mut closure = Congruence {
            roots: Vec::new(),
            nodes: Vec::new(),
            arguments: Vec::new(),
            signatures: Signatures::default(),
            pending: Vec::new(),
            merges: Vec::new(),
            levels: Vec::new(),
            stamp: 0,
            consequences: Vec::new(),
        };
        closure.leaf();
        closure.leaf();
        closure
    }
}

impl Congruence {
    /// Like everything that adds a node or shares one, this is for level 0 only.
    pub fn leaf(&mut self) -> Node {
        let node = self.nodes.len();
        self.roots.push(node);
        self.nodes.push(NodeData { next: node, size: 1, ..NodeData::default() });
        node
    }

    pub fn application(&mut self, head: Op, arguments: impl Iterator<Item = Node>) -> Node {
        let (node, start) = (self.leaf(), self.arguments.len());
        for argument in arguments {
            self.arguments.push(argument);
            self.nodes[argument].parents.push(node);
        }
        self.nodes[node].head = Some(head);
        self.nodes[node].arguments = start..self.arguments.len();
        self.file(node);
        node
    }

    /// Has `literal` implied whenever `node` joins `true`, and its negation when it joins `false`.
    pub fn watch_formula(&mut self, node: Node, literal: Lit) {
        self.nodes[node].literal = Some(literal);
    }

    /// Has `literal` implied whenever the two nodes are merged.
    pub fn watch_equation(&mut self, left: Node, right: Node, literal: Lit) {
        self.nodes[left].equations.push((right, literal));
        self.nodes[right].equations.push((left, literal));
    }

    /// Notes that arithmetic knows `node`, and so must hear of its equalities.
    pub fn share(&mut self, node: Node) {
        self.nodes[node].is_shared = true;
        match &mut self.nodes[self.roots[node]].shared {
            Some(other) => self.consequences.push(Consequence::SharedEqual(node, *other)),
            none => *none = Some(node),
        }
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn root(&self, node: Node) -> Node {
        self.roots[node]
    }

    /// A member of the node's class that arithmetic knows.
    pub fn shared(&self, node: Node) -> Option<Node> {
        self.nodes[self.roots[node]].shared
    }

    pub fn head(&self, node: Node) -> Option<Op> {
        self.nodes[node].head
    }

    pub fn arguments(&self, node: Node) -> &[Node] {
        &self.arguments[self.nodes[node].arguments.clone()]
    }

    pub fn parents(&self, node: Node) -> &[Node] {
        &self.nodes[node].parents
    }

    pub fn equations(&self, node: Node) -> &[(Node, Lit)] {
        &self.nodes[node].equations
    }

    pub fn request_merge(&mut self, left: Node, right: Node, because: Lit) {
        self.pending.push((left, right, Some(because)));
    }

    /// Makes one pending merge, if there is any.
    pub fn step(&mut self) -> bool {
        let Some((mut left, mut right, cause)) = self.pending.pop() else { return false };
        // `true` and `false` stay roots.
        let weight = |node: Node| (self.roots[node] <= TRUE, self.nodes[self.roots[node]].size);
        if weight(left) > weight(right) {
            (left, right) = (right, left);
        }
        if self.roots[left] != self.roots[right] {
            self.merge(left, right, cause);
        }
        true
    }

    pub fn push_level(&mut self) {
        self.levels.push((self.merges.len(), self.signatures.entries.len()));
    }

    pub fn pop_to_level(&mut self, level: usize) {
        let (merges, signatures) = self.levels[level];
        self.levels.truncate(level);
        self.pending.clear();
        self.consequences.clear();
        self.signatures.truncate(signatures);
        while self.merges.len() > merges {
            let Some(Merge { absorbed, edge: (a, b), shared_before }) = self.merges.pop() else {
                break;
            };
            let root = self.roots[absorbed];
            self.splice(absorbed, root);
            self.set_root(absorbed, absorbed);
            self.nodes[root].size -= self.nodes[absorbed].size;
            self.nodes[root].shared = shared_before;
            // Later merges may have turned the edge round.
            let from = if self.nodes[a].proof.is_some_and(|edge| edge.0 == b) { a } else { b };
            self.nodes[from].proof = None;
        }
    }

    /// Adds to `literals` some true ones that imply all of `reasons`, which it empties. They were all
    /// true when the reasons first held, because a path in the proof forest never changes.
    pub fn explain(&mut self, reasons: &mut Vec<Reason>, literals: &mut Vec<Lit>) {
        self.stamp += 1;
        let explanation = self.stamp;
        while let Some(reason) = reasons.pop() {
            let (left, right) = match reason {
                Reason::Equal(left, right) => (left, right),
                Reason::Literal(literal) => {
                    literals.push(literal);
                    continue;
                }
            };
            let ancestor = self.common_ancestor(left, right);
            for mut node in [left, right] {
                while node != ancestor {
                    let (next, cause) = self.nodes[node].proof.expect("the ancestor is above");
                    if std::mem::replace(&mut self.nodes[node].explained, explanation)
                        != explanation
                    {
                        let pairs = self.arguments(node).iter().zip(self.arguments(next));
                        match cause {
                            Some(literal) => literals.push(literal),
                            None => reasons.extend(pairs.map(|(&a, &b)| Reason::Equal(a, b))),
                        }
                    }
                    node = next;
                }
            }
        }
    }

    /// Moves the class of `left` into that of `right`.
    fn merge(&mut self, left: Node, right: Node, cause: Option<Lit>) {
        let (absorbed, root) = (self.roots[left], self.roots[right]);
        let mut edge = Some((right, cause));
        let mut node = left;
        while let Some((next, cause)) = std::mem::replace(&mut self.nodes[node].proof, edge) {
            (edge, node) = (Some((node, cause)), next);
        }
        let shared_before = self.nodes[root].shared;
        self.merges.push(Merge { absorbed, edge: (left, right), shared_before });
        self.nodes[root].size += self.nodes[absorbed].size;
        match (self.nodes[absorbed].shared, shared_before) {
            (Some(a), Some(b)) => {
                // The nodes that were equated are the same each time, and so is their simplex row.
                let [a, b] = [(left, a), (right, b)]
                    .map(|(own, other)| if self.nodes[own].is_shared { own } else { other });
                self.consequences.push(Consequence::SharedEqual(a, b));
            }
            (shared, None) => self.nodes[root].shared = shared,
            (None, Some(_)) => {}
        }
        if absorbed <= TRUE {
            self.consequences.push(Consequence::Absurd);
        }

        self.for_each_member(absorbed, |closure, member| closure.note_implied(member, root));
        self.set_root(absorbed, root);
        self.for_each_member(absorbed, |closure, member| {
            for index in 0..closure.nodes[member].parents.len() {
                closure.file(closure.nodes[member].parents[index]);
            }
        });
        self.splice(absorbed, root);
    }

    fn note_implied(&mut self, member: Node, new_root: Node) {
        let data = &self.nodes[member];
        if let (Some(literal), FALSE | TRUE) = (data.literal, new_root) {
            let implied = literal.apply_sign(new_root == TRUE);
            self.consequences.push(Consequence::Implied(implied, Reason::Equal(member, new_root)));
        }
        for &(other, literal) in &data.equations {
            if self.roots[other] == new_root {
                self.consequences.push(Consequence::Implied(literal, Reason::Equal(member, other)));
            }
        }
    }

    /// Finds an application congruent to `node` and merges them, or else enters it in the table.
    fn file(&mut self, node: Node) {
        let roots = |node: Node| self.arguments(node).iter().map(|&argument| self.roots[argument]);
        let mut hasher = FxHasher::default();
        self.head(node).hash(&mut hasher);
        roots(node).for_each(|root| hasher.write_usize(root));
        let hash = hasher.finish();
        let congruent =
            |other: Node| self.head(other) == self.head(node) && roots(other).eq(roots(node));
        match self.signatures.find(hash, congruent) {
            Some(other) if self.roots[other] == self.roots[node] => {}
            Some(other) => self.pending.push((node, other, None)),
            None => self.signatures.insert(hash, node),
        }
    }

    fn common_ancestor(&mut self, left: Node, right: Node) -> Node {
        self.stamp += 1;
        let mut above = Some(left);
        while let Some(node) = above {
            self.nodes[node].on_path = self.stamp;
            above = self.nodes[node].proof.map(|edge| edge.0);
        }
        let mut node = right;
        while self.nodes[node].on_path != self.stamp {
            node = self.nodes[node].proof.expect("the nodes are in one class").0;
        }
        node
    }

    fn for_each_member(&mut self, first: Node, mut visit: impl FnMut(&mut Self, Node)) {
        let mut member = first;
        loop {
            visit(self, member);
            member = self.nodes[member].next;
            if member == first {
                break;
            }
        }
    }

    fn set_root(&mut self, class: Node, root: Node) {
        self.for_each_member(class, |closure, member| closure.roots[member] = root);
    }

    /// Joins two rings, or parts them again.
    fn splice(&mut self, a: Node, b: Node) {
        (self.nodes[a].next, self.nodes[b].next) = (self.nodes[b].next, self.nodes[a].next);
    }
}

impl Signatures {
    fn find(&self, hash: u64, accept: impl Fn(Node) -> bool) -> Option<Node> {
        let mut next = *self.buckets.get(self.bucket(hash))?;
        while let Some(index) = next {
            let (other, node, older) = self.entries[index as usize];
            if other == hash && accept(node) {
                return Some(node);
            }
            next = older;
        }
        None
    }

    fn insert(&mut self, hash: u64, node: Node) {
        self.entries.push((hash, node, None));
        let mut first = self.entries.len() - 1;
        if self.entries.len() * 2 > self.buckets.len() {
            self.buckets = vec![None; (self.buckets.len() * 4).max(64)];
            first = 0;
        }
        for index in first..self.entries.len() {
            let bucket = self.bucket(self.entries[index].0);
            self.entries[index].2 = self.buckets[bucket].replace(index as u32);
        }
    }

    fn truncate(&mut self, length: usize) {
        for index in (length..self.entries.len()).rev() {
            let (hash, _, older) = self.entries[index];
            let bucket = self.bucket(hash);
            self.buckets[bucket] = older;
        }
        self.entries.truncate(length);
    }

    fn bucket(&self, hash: u64) -> usize {
        hash as usize & self.buckets.len().wrapping_sub(1)
    }
}
