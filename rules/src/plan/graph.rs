//! Directed graphs on the numbers from 0, as lists of successors.

use std::collections::VecDeque;

/// The strongly connected component of each node. A component's number is greater than those of
/// the components that it reaches. This is Tarjan's algorithm, with its own stack.
pub fn components(successors: &[Vec<usize>]) -> Vec<usize> {
    const NONE: usize = usize::MAX;
    let size = successors.len();
    let (mut order, mut low, mut component) = (vec![NONE; size], vec![0; size], vec![NONE; size]);
    let (mut open, mut path, mut visited, mut count) = (vec![], vec![], 0, 0);
    for root in 0..size {
        if order[root] == NONE {
            path.push((root, 0));
        }
        while let Some((node, taken)) = path.pop() {
            if order[node] == NONE {
                (order[node], low[node]) = (visited, visited);
                visited += 1;
                open.push(node);
            }
            match successors[node].get(taken) {
                Some(&next) if order[next] == NONE => path.extend([(node, taken), (next, 0)]),
                Some(&next) => {
                    if component[next] == NONE {
                        low[node] = low[node].min(low[next]);
                    }
                    path.push((node, taken + 1));
                }
                None if low[node] == order[node] => {
                    let first = open.iter().rposition(|it| *it == node).unwrap_or(0);
                    open.drain(first..).for_each(|member| component[member] = count);
                    count += 1;
                }
                None => {}
            }
        }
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
