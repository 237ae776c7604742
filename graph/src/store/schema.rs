//! The names in a graph, against which a grammar's are checked.

use cfpq_core::output::explain::Schema;
use cfpq_core::rsm::terminal::Terminal;
use cfpq_core::text::spelling::cite;

use super::Graph;

impl Graph {
    pub fn with_schema<T>(&self, apply: impl FnOnce(&Schema<'_>) -> T) -> T {
        let labels: Vec<String> = self.node_labels.keys().cloned().collect();
        let columns = self.edge_properties.columns().iter().chain(self.node_properties.columns());
        let keys: Vec<String> = columns.map(|column| column.key.clone()).collect();
        apply(&Schema { types: &self.types, has_edges: &|_| true, labels: &labels, keys: &keys })
    }

    /// Warnings of what `terminals` mean in this graph, where that is probably not what their writer meant.
    pub fn doubts(&self, terminals: &[Terminal]) -> Vec<String> {
        [self.shared_names(terminals), self.mismatches(terminals)].concat()
    }

    /// A warning for each local name in `terminals` that stands for more than one predicate.
    fn shared_names(&self, terminals: &[Terminal]) -> Vec<String> {
        let mut shared = Vec::new();
        for terminal in terminals {
            if let Terminal::Edge(test) = terminal
                && !test.types.is_empty()
                && test.excluded_types().is_none()
            {
                let types = self.types.resolve(test, |_| true).into_iter().map(|found| found.id);
                shared.extend(types.filter(|&id| self.labels_of(id).len() > 1));
            }
        }
        shared.sort_unstable();
        shared.dedup();
        let warning = |id: u32| {
            let (name, iris) = (cite(&self.types.names()[id as usize]), Vec::from_iter(self.labels_of(id)).join(", "));
            format!(
                "{name} is the local name of several predicates, and matches them all: {iris}; an IRI in backticks picks one"
            )
        };
        shared.into_iter().map(warning).collect()
    }
}
