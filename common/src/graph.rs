//! Directed graphs on the numbers from 0, as lists of successors.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

/// The strongly connected components, each in ascending order and after those that it reaches.
///
/// ```
/// use catalyst_common::graph::components;
///
/// assert_eq!(components(&[vec![1], vec![0, 2], vec![]]), [vec![2], vec![0, 1]]);
/// assert_eq!(components(&[vec![], vec![]]), [[0], [1]]);
///
/// let chain: Vec<_> = (1..200_000).map(|next| vec![next]).chain([vec![]]).collect();
/// assert_eq!(components(&chain)[0], [199_999]);
/// ```
pub fn components(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    // Kosaraju's algorithm does not recurse, as petgraph's Tarjan does. It lists unrelated nodes
    // backwards, so they are numbered backwards.
    let mirrored = |node: usize| successors.len() - 1 - node;
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = successors.iter().map(|_| graph.add_node(())).collect();
    for (from, all) in successors.iter().enumerate() {
        graph.extend_with_edges(all.iter().map(|&to| (nodes[mirrored(from)], nodes[mirrored(to)])));
    }
    let numbers = |component: Vec<NodeIndex>| {
        let mut members: Vec<_> = component.iter().map(|node| mirrored(node.index())).collect();
        members.sort_unstable();
        members
    };
    kosaraju_scc(&graph).into_iter().map(numbers).collect()
}
