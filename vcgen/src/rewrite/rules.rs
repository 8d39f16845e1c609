//! The language of the e-graph, and its rewrites.
//!
//! Every expression denotes a bag of rows, and a set is a bag that has each row once. The operands
//! of the set operators are always sets, so `a U a = a` holds while `a + a = a` does not. Each rule
//! holds whatever the widths of the rows, since one `empty` serves for all.

use std::sync::LazyLock;

use egg::{Id, Rewrite, define_language, rewrite};

define_language! {
    pub(super) enum Algebra {
        "empty" = Empty,
        "U" = Union([Id; 2]),
        "inter" = Intersection([Id; 2]),
        "-" = Difference([Id; 2]),
        "X" = Product([Id; 2]),
        "bag+" = BagSum([Id; 2]),
        "bag-inter" = BagIntersection([Id; 2]),
        "bag-" = BagDifference([Id; 2]),
        "bag-X" = BagProduct([Id; 2]),
        "true" = True,
        "=" = Equal([Id; 2]),
        "C=" = Included([Id; 2]),
        // Any other set, by its position in a table.
        Atom(u32),
    }
}

/// Those that remove something come first, so that they run before the graph is full.
#[rustfmt::skip]
pub(super) static RULES: LazyLock<Vec<Rewrite<Algebra, ()>>> = LazyLock::new(|| vec![
    rewrite!("equal-self"; "(= ?a ?a)" => "true"),
    rewrite!("included-self"; "(C= ?a ?a)" => "true"),
    rewrite!("empty-included"; "(C= empty ?a)" => "true"),
    rewrite!("included-in-union"; "(C= ?a (U ?a ?b))" => "true"),
    rewrite!("included-in-sum"; "(C= ?a (bag+ ?a ?b))" => "true"),
    rewrite!("intersection-included"; "(C= (inter ?a ?b) ?a)" => "true"),
    rewrite!("difference-included"; "(C= (- ?a ?b) ?a)" => "true"),
    rewrite!("included-in-empty"; "(C= ?a empty)" => "(= ?a empty)"),
    rewrite!("included-cancel"; "(C= (U ?a ?b) ?a)" => "(C= ?b ?a)"),
    rewrite!("included-cancel-in-union"; "(C= (U ?a ?b) (U ?a ?c))" => "(C= ?b (U ?a ?c))"),
    rewrite!("included-cancel-in-sum"; "(C= (bag+ ?a ?b) (bag+ ?a ?c))" => "(C= ?b ?c)"),
    rewrite!("equal-cancel-in-sum"; "(= (bag+ ?a ?b) (bag+ ?a ?c))" => "(= ?b ?c)"),
    rewrite!("empty-difference-is-inclusion"; "(= (- ?a ?b) empty)" => "(C= ?a ?b)"),
    rewrite!("union-is-inclusion"; "(= (U ?a ?b) ?b)" => "(C= ?a ?b)"),
    rewrite!("intersection-is-inclusion"; "(= (inter ?a ?b) ?a)" => "(C= ?a ?b)"),

    rewrite!("union-empty"; "(U ?a empty)" => "?a"),
    rewrite!("union-self"; "(U ?a ?a)" => "?a"),
    rewrite!("union-absorb"; "(U ?a (inter ?a ?b))" => "?a"),
    rewrite!("union-absorb-difference"; "(U ?a (- ?a ?b))" => "?a"),
    rewrite!("union-restore"; "(U ?a (- ?b ?a))" => "(U ?a ?b)"),
    rewrite!("union-of-parts"; "(U (inter ?a ?b) (- ?a ?b))" => "?a"),
    rewrite!("intersection-empty"; "(inter ?a empty)" => "empty"),
    rewrite!("intersection-self"; "(inter ?a ?a)" => "?a"),
    rewrite!("intersection-absorb"; "(inter ?a (U ?a ?b))" => "?a"),
    rewrite!("intersection-of-removed"; "(inter ?a (- ?b ?a))" => "empty"),
    rewrite!("difference-empty"; "(- ?a empty)" => "?a"),
    rewrite!("difference-of-empty"; "(- empty ?a)" => "empty"),
    rewrite!("difference-self"; "(- ?a ?a)" => "empty"),
    rewrite!("difference-cancel"; "(- (U ?a ?b) ?b)" => "(- ?a ?b)"),
    rewrite!("difference-of-common"; "(- ?a (inter ?a ?b))" => "(- ?a ?b)"),
    rewrite!("difference-twice"; "(- ?a (- ?a ?b))" => "(inter ?a ?b)"),
    rewrite!("product-empty-left"; "(X empty ?a)" => "empty"),
    rewrite!("product-empty-right"; "(X ?a empty)" => "empty"),

    rewrite!("sum-empty"; "(bag+ ?a empty)" => "?a"),
    rewrite!("bag-intersection-empty"; "(bag-inter ?a empty)" => "empty"),
    rewrite!("bag-intersection-self"; "(bag-inter ?a ?a)" => "?a"),
    rewrite!("bag-difference-empty"; "(bag- ?a empty)" => "?a"),
    rewrite!("bag-difference-of-empty"; "(bag- empty ?a)" => "empty"),
    rewrite!("bag-difference-self"; "(bag- ?a ?a)" => "empty"),
    rewrite!("bag-difference-cancel"; "(bag- (bag+ ?a ?b) ?b)" => "?a"),
    rewrite!("bag-product-empty-left"; "(bag-X empty ?a)" => "empty"),
    rewrite!("bag-product-empty-right"; "(bag-X ?a empty)" => "empty"),

    rewrite!("factor-left"; "(U (X ?a ?b) (X ?a ?c))" => "(X ?a (U ?b ?c))"),
    rewrite!("factor-right"; "(U (X ?a ?c) (X ?b ?c))" => "(X (U ?a ?b) ?c)"),
    rewrite!("factor-intersection"; "(U (inter ?a ?b) (inter ?a ?c))" => "(inter ?a (U ?b ?c))"),
    rewrite!("factor-difference"; "(U (- ?a ?c) (- ?b ?c))" => "(- (U ?a ?b) ?c)"),
    rewrite!("distribute-left"; "(X ?a (U ?b ?c))" => "(U (X ?a ?b) (X ?a ?c))"),
    rewrite!("distribute-right"; "(X (U ?a ?b) ?c)" => "(U (X ?a ?c) (X ?b ?c))"),

    rewrite!("equal-commute"; "(= ?a ?b)" => "(= ?b ?a)"),
    rewrite!("union-commute"; "(U ?a ?b)" => "(U ?b ?a)"),
    rewrite!("intersection-commute"; "(inter ?a ?b)" => "(inter ?b ?a)"),
    rewrite!("sum-commute"; "(bag+ ?a ?b)" => "(bag+ ?b ?a)"),
    rewrite!("bag-intersection-commute"; "(bag-inter ?a ?b)" => "(bag-inter ?b ?a)"),
    rewrite!("union-associate"; "(U (U ?a ?b) ?c)" => "(U ?a (U ?b ?c))"),
    rewrite!("intersection-associate"; "(inter (inter ?a ?b) ?c)" => "(inter ?a (inter ?b ?c))"),
    rewrite!("sum-associate"; "(bag+ (bag+ ?a ?b) ?c)" => "(bag+ ?a (bag+ ?b ?c))"),
]);
