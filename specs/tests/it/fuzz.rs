//! Damaged specs get messages, not panics, and what is accepted prints as text that means the same.

use catalyst_frontend::core::VarId;
use catalyst_frontend::{Loaded, MemoryProvider, load_text};
use catalyst_specs::{Options, Printer, elaborate};
use fastrand::Rng;

const CODE: &str = "type 'a t = Leaf | Node of 'a t * 'a * 'a t
type q = {front : int list; back : int list}
let f g (l : 'a list) (t : 'a t) (q : q) = match l with x :: _ -> ([g x], 0) | [] -> ([], 1)
module M = struct let n = 1 end";

const ITEMS: &[&str] = &[
    "relation ( Rroot R ) ( Node ( l , x , r ) ) = R ( x ) | Leaf = { }",
    "relation Rall = Rroot [ RId ] *",
    "bag B { front ; back = [ y ] | y :: _ } = Bmem ( front ) U { y }",
    "measure m Leaf = 0 | ( Node ( l , _ , r ) as t ) = 1 + max ( m ( l ) , m ( r ) )",
    "primitive relation P = \\ k . \\ x . { x } - { k }",
    "predicate p ( a , b ) = forall ( x , y ) in Robs ( a ) . x < y /\\ b",
    "module M { n : { v | v > 0 } }",
    "( Ra ) f : ( x -> { y | Ra ( y ) C= { x } } ) as g -> l -> t -> q -> { ( v , n ) | \
     Rmem [ Ra ] ( v ) = Rall ( t ) U Rmem ( l ) /\\ ( n = - m ( t ) * 2 \\/ not p ( q.front , true ) ) \
     /\\ exists x in Rmem [ P 1 ] ( q.back ) . if x > n then x :: [ ] <> q.back else t is Node }",
];

fn damaged(rng: &mut Rng) -> Vec<String> {
    let words: Vec<&str> = ITEMS.iter().flat_map(|item| item.split(' ')).collect();
    let strays =
        [";", ":", "\"", "'", "(*", "é", "~>", "9999999999999999999999999999999999999999", "."];
    let mut items: Vec<Vec<&str>> = ITEMS.iter().map(|item| item.split(' ').collect()).collect();
    for _ in 0..rng.usize(1..3) {
        let item = &mut items[rng.usize(..ITEMS.len() + 4).min(ITEMS.len() - 1)];
        let at = rng.usize(..item.len());
        match rng.u8(..8) {
            0 => drop(item.remove(at)),
            1 => item.insert(at, rng.choice(strays).unwrap()),
            2 => item.insert(at, rng.choice(&words).unwrap()),
            _ => {
                let kind = |word: &str| word.starts_with(char::is_alphanumeric);
                let alike: Vec<_> =
                    words.iter().filter(|word| kind(word) == kind(item[at])).collect();
                item[at] = rng.choice(alike).unwrap();
            }
        }
    }
    items.iter().map(|item| item.join(" ")).collect()
}

/// The spec of `f` as it is printed, if all the items are accepted.
fn printed((loaded, provider): &mut (Loaded, MemoryProvider), items: &[String]) -> Option<String> {
    let text = items.join(";\n");
    let options = Options { files: vec![provider.add("given.spec", &text)], safety: false };
    let (specs, diagnostics) = elaborate(loaded, provider, &options);
    for found in &diagnostics {
        assert!(text.get(found.span.range()).is_some(), "{found:?} in {text}");
    }
    let is_f = |var: &&VarId| &*loaded.program.variable(**var).name == "f";
    let var = specs.specs.keys().find(is_f).filter(|_| diagnostics.is_empty())?;
    Some(Printer::new(&loaded.program, &specs).spec("f", &specs.of(*var)[0]))
}

#[test]
fn damaged_specs_are_refused_or_print_back() {
    let mut code = load_text(CODE);
    let whole: Vec<String> = ITEMS.iter().map(|item| item.to_string()).collect();
    assert!(printed(&mut code, &whole).is_some());
    let (mut rng, mut accepted) = (Rng::with_seed(7), 0);
    for _ in 0..600 {
        let mut items = damaged(&mut rng);
        if let Some(once) = printed(&mut code, &items) {
            items[ITEMS.len() - 1] = once.clone();
            assert_eq!(printed(&mut code, &items), Some(once), "{items:#?}");
            accepted += 1;
        }
    }
    assert!((10..300).contains(&accepted), "{accepted}");
}
