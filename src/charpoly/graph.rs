//! Strongly connected components, by Tarjan's algorithm.

/// The components that hold a cycle, each in increasing order. `successors` is called once for each vertex.
pub(crate) fn cyclic_components<I: Iterator<Item = usize>>(
    count: usize,
    successors: impl Fn(usize) -> I,
) -> Vec<Vec<usize>> {
    const UNSEEN: usize = 0;
    const FINISHED: usize = usize::MAX;
    /// A vertex on the path of the search.
    struct Visit<I> {
        vertex: usize,
        successors: I,
        /// The least depth in `open` that it is known to reach.
        lowest: usize,
        has_loop: bool,
    }
    // For a vertex whose component is not finished, its position in `open`, from 1.
    let mut depths = vec![UNSEEN; count];
    let mut open = Vec::new();
    let mut path: Vec<Visit<I>> = Vec::new();
    let mut components = Vec::new();
    for start in 0..count {
        let mut entered = (depths[start] == UNSEEN).then_some(start);
        loop {
            if let Some(vertex) = entered.take() {
                open.push(vertex);
                depths[vertex] = open.len();
                path.push(Visit { vertex, successors: successors(vertex), lowest: open.len(), has_loop: false });
            }
            let Some(visit) = path.last_mut() else { break };
            let Visit { vertex, mut lowest, mut has_loop, .. } = *visit;
            entered = visit.successors.find(|&next| {
                if depths[next] != UNSEEN {
                    lowest = lowest.min(depths[next]);
                    has_loop |= next == vertex;
                }
                depths[next] == UNSEEN
            });
            if entered.is_some() {
                visit.lowest = lowest;
                visit.has_loop = has_loop;
                continue;
            }
            path.pop();
            if lowest == depths[vertex] {
                let mut component = open.split_off(lowest - 1);
                for &member in &component {
                    depths[member] = FINISHED;
                }
                component.sort_unstable();
                components.extend((has_loop || component.len() > 1).then_some(component));
            } else if let Some(parent) = path.last_mut() {
                parent.lowest = parent.lowest.min(lowest);
            }
        }
    }
    components
}
