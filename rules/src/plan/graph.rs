//! Directed graphs on the numbers from 0, as lists of successors.

use std::collections::VecDeque;

use catalyst_common::graph;

/// The strongly connected component of each node. A component's number is greater than those of
/// the components that it reaches.
pub fn components(successors: &[Vec<usize>]) -> Vec<usize> {
    let mut component = vec![0; successors.len()];
    for (number, members) in graph::components(successors).into_iter().enumerate() {
        members.into_iter().for_each(|member| component[member] = number);
    }
    component
}

/// For each node that `starts` reach, the node before it on a shortest path. A start has itself.
pub fn search(successors: &[Vec<usize>], starts: &[usize]) -> Vec<Option<usize>> {
    let mut before = vec![None; successors.len()];
    starts.iter().for_each(|start| before[*start] = Some(*start));
    let mut queue: VecDeque<_> = starts.iter().copied().collect();
    while let Some(node) = queue.pop_front() {
        for &next in &successors[node] {
            if before[next].is_none() {
                before[next] = Some(node);
                queue.push_back(next);
            }
        }
    }
    before
}
