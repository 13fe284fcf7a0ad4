//! The order in which fixpoint algorithms visit vertices.

use super::Adjacency;

const ABSENT: u32 = u32::MAX;

/// Some of a graph's vertices, with sources before targets as far as cycles allow.
#[derive(Debug, Clone)]
pub(crate) struct Order {
    vertices: Vec<u32>,
    /// By vertex.
    positions: Vec<u32>,
}

impl Order {
    /// The vertices that `root` reaches, in reverse postorder.
    pub(crate) fn new<T: Copy + Default>(
        edges: &Adjacency<T>,
        root: u32,
        target: impl Fn(&T) -> u32,
    ) -> Self {
        let mut seen = vec![false; edges.vertices()];
        let mut vertices = Vec::with_capacity(edges.vertices());
        let (mut path, mut vertex, mut rest) = (Vec::new(), root, edges.range(root));
        seen[root as usize] = true;
        loop {
            if let Some(next) =
                rest.by_ref().map(|at| target(&edges.items()[at])).find(|&next| !seen[next as usize])
            {
                seen[next as usize] = true;
                path.push((vertex, rest.start as u32, rest.end as u32));
                (vertex, rest) = (next, edges.range(next));
            } else {
                vertices.push(vertex);
                let Some((parent, start, end)) = path.pop() else { break };
                (vertex, rest) = (parent, start as usize..end as usize);
            }
        }
        vertices.reverse();
        Self::of(vertices, edges.vertices())
    }

    /// These vertices of a graph that has `total`.
    pub(crate) fn of(vertices: Vec<u32>, total: usize) -> Self {
        let mut positions = vec![ABSENT; total];
        vertices.iter().zip(0..).for_each(|(&vertex, position)| positions[vertex as usize] = position);
        Self { vertices, positions }
    }

    /// The same order over fewer vertices.
    pub(crate) fn only(&self, keep: impl Fn(u32) -> bool) -> Self {
        Self::of(self.vertices.iter().copied().filter(|&vertex| keep(vertex)).collect(), self.positions.len())
    }

    pub(crate) fn vertices(&self) -> &[u32] {
        &self.vertices
    }

    pub(crate) fn contains(&self, vertex: u32) -> bool {
        self.position(vertex) != ABSENT
    }

    #[inline]
    pub(crate) fn position(&self, vertex: u32) -> u32 {
        self.positions[vertex as usize]
    }

    /// From values by position to values by vertex.
    pub(crate) fn by_vertex<T: Clone>(&self, values: &[T], absent: &T) -> Vec<T> {
        self.positions
            .iter()
            .map(|&position| values.get(position as usize).unwrap_or(absent).clone())
            .collect()
    }
}
