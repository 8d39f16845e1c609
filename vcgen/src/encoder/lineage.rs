//! Where terms come from. An instance can make new terms, as the existential of a bind equation
//! does, and those can make new instances without end. Lineage is what bounds that.

use catalyst_smt as smt;

use super::Encoder;

#[derive(Clone, Copy, Default)]
pub(super) struct Lineage {
    /// The length of the chain of instances that made the term.
    pub generation: u8,
    /// A bit for the family of each existential on that chain.
    pub families: u64,
}

#[derive(Default)]
pub(super) struct Lineages {
    /// By term. Terms past its end have the current lineage.
    of_terms: Vec<Lineage>,
    pub current: Lineage,
    /// The universals of one fact or lemma are a family. It gets a bit when it first needs one.
    pub family: Option<u64>,
    families: u32,
}

impl Lineage {
    pub fn join(self, other: Lineage) -> Lineage {
        Lineage {
            generation: self.generation.max(other.generation),
            families: self.families | other.families,
        }
    }
}

impl Lineages {
    pub fn start_family(&mut self) {
        self.family = None;
    }

    /// The bits repeat after 64, which can only block an instance.
    pub fn family_bit(&mut self) -> u64 {
        *self.family.get_or_insert_with(|| {
            self.families += 1;
            1u64.rotate_left(self.families)
        })
    }
}

impl Encoder<'_> {
    pub(super) fn lineage_of(&self, terms: &[smt::Term]) -> Lineage {
        let of = |term: &smt::Term| {
            self.lineages.of_terms.get(term.index()).copied().unwrap_or(self.lineages.current)
        };
        terms.iter().map(of).fold(Lineage::default(), Lineage::join)
    }

    /// Gives this lineage to the terms that `action` makes.
    pub(super) fn in_lineage<T>(
        &mut self,
        lineage: Lineage,
        action: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.lineages.current, lineage);
        self.lineages.of_terms.resize(self.terms.count(), outer);
        let result = action(self);
        self.lineages.of_terms.resize(self.terms.count(), lineage);
        self.lineages.current = outer;
        result
    }
}
