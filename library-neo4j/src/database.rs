//! Opens a store, and reads it with Cypher.

use std::collections::HashMap;
use std::io::Write;
use std::path::Path;

use cfpq::{Direction, Error, Result, Source};
use j4rs::errors::Result as JavaResult;
use j4rs::{Instance, InvocationArg, JavaClass, Jvm};
use serde_json::Value;

use crate::entity::Entity;
use crate::{Node, Relationship, jvm};

const NO_ARGUMENTS: &[InvocationArg] = &[];

/// Nothing listens, reports or broadcasts. Older releases do not know the last two keys, hence the first.
const SETTINGS: &str = "
server.config.strict_validation.enabled=false
server.default_listen_address=127.0.0.1
server.bolt.enabled=false
dbms.usage_report.enabled=false
client.allow_telemetry=false
server.fleet_discovery.enabled=false
dbms.fleet_manager.enabled=false
";

/// The default database of a Neo4j that runs in this process, and shuts down when this is dropped.
pub struct Database {
    database: Instance,
    service: Instance,
    /// Last, since dropping an instance needs it.
    jvm: Jvm,
}

impl Database {
    /// Opens the store under `home`, or creates it. No server may be using it.
    ///
    /// Each of `libraries` is one of Neo4j's jars, or a folder of them such as an installation's `lib`.
    pub fn open(home: impl AsRef<Path>, libraries: impl IntoIterator<Item: AsRef<Path>>) -> Result<Self> {
        let jvm = jvm::start(libraries)?;
        let home = std::path::absolute(home).map_err(Error::new)?;
        let mut settings = tempfile::NamedTempFile::new().map_err(Error::new)?;
        settings.write_all(SETTINGS.as_bytes()).map_err(Error::new)?;
        let path = |path: &Path| -> JavaResult<[InvocationArg; 1]> {
            let file = jvm.create_instance("java.io.File", &[InvocationArg::try_from(&*path.to_string_lossy())?])?;
            Ok([jvm.invoke(&file, "toPath", NO_ARGUMENTS)?.into()])
        };
        let build = || {
            let builder = jvm.create_instance("org.neo4j.dbms.api.DatabaseManagementServiceBuilder", &path(&home)?)?;
            jvm.invoke(&builder, "loadPropertiesFromFile", &path(settings.path())?)?;
            let service = jvm.invoke(&builder, "build", NO_ARGUMENTS)?;
            Ok((jvm.invoke(&service, "database", &[InvocationArg::try_from("neo4j")?])?, service))
        };
        let (database, service) = readable(build())?;
        Ok(Self { database, service, jvm })
    }

    /// Runs a Cypher statement in a transaction of its own, and commits it.
    pub fn execute(&self, statement: &str) -> Result<()> {
        let statement = readable(InvocationArg::try_from(statement))?;
        readable(self.jvm.invoke(&self.database, "executeTransactionally", &[statement])).map(drop)
    }

    /// The nodes that a Cypher query returns in its column `node`.
    pub fn nodes(&self, query: &str) -> Result<Vec<Node>> {
        let mut nodes = Vec::new();
        self.each_node(query, &mut |node| nodes.push(node))?;
        Ok(nodes)
    }

    fn each_node(&self, query: &str, visit: &mut dyn FnMut(Node)) -> Result<()> {
        let query = format!("CALL () {{ {query}\n}} RETURN {} AS node", Entity::expression("node", "labels(node)"));
        self.read(&query, "", |row| Entity::parse(&mut row["node"]).map(|node| visit(Node(node))))
    }

    /// Runs `query` with `$id`, in a transaction that is rolled back.
    fn read(&self, query: &str, id: &str, mut visit: impl FnMut(&mut Value) -> Result<()>) -> Result<()> {
        let call = |object: &Instance, method: &str| self.jvm.invoke(object, method, NO_ARGUMENTS);
        let transaction = readable(call(&self.database, "beginTx"))?;
        let begin = || {
            let parameters = self.jvm.java_map(JavaClass::String, JavaClass::String, HashMap::from([("id", id)]))?;
            self.jvm.invoke(&transaction, "execute", &[InvocationArg::try_from(query)?, parameters.into()])
        };
        let next = |rows: &Instance| -> JavaResult<Option<Value>> {
            let has_next: bool = self.jvm.to_rust(call(rows, "hasNext")?)?;
            has_next.then(|| self.jvm.to_rust(call(rows, "next")?)).transpose()
        };
        let outcome = readable(begin()).and_then(|rows| {
            while let Some(mut row) = readable(next(&rows))? {
                visit(&mut row)?;
            }
            Ok(())
        });
        outcome.and(readable(call(&transaction, "close")).map(drop))
    }
}

impl Source for Database {
    type Vertex = Node;
    type Edge = Relationship;

    fn vertices(&self, visit: &mut dyn FnMut(Node)) -> Result<()> {
        self.each_node("MATCH (node) RETURN node", visit)
    }

    fn edges(&self, node: &Node, direction: Direction, visit: &mut dyn FnMut(Relationship, Node)) -> Result<()> {
        let step = if direction == Direction::Outgoing { "-[edge]->" } else { "<-[edge]-" };
        let (edge, other) = (Entity::expression("edge", "[type(edge)]"), Entity::expression("other", "labels(other)"));
        let query = format!("MATCH (n){step}(other) WHERE elementId(n) = $id RETURN {edge} AS edge, {other} AS other");
        self.read(&query, node.id(), |row| {
            visit(Relationship(Entity::parse(&mut row["edge"])?), Node(Entity::parse(&mut row["other"])?));
            Ok(())
        })
    }

    fn vertex_has_label(&self, node: &Node, label: &str) -> Result<bool> {
        Ok(node.has_label(label))
    }

    fn vertex_has_any_label(&self, node: &Node) -> Result<bool> {
        Ok(node.has_any_label())
    }

    fn vertex_property(&self, node: &Node, key: &str) -> Result<cfpq::Value> {
        node.0.typed_property(key)
    }

    fn edge_property(&self, relationship: &Relationship, key: &str) -> Result<cfpq::Value> {
        relationship.0.typed_property(key)
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        // Neo4j recovers a store that did not shut down.
        _ = self.jvm.invoke(&self.service, "shutdown", NO_ARGUMENTS);
    }
}

/// j4rs reports a whole stack trace. Its last cause says what went wrong.
fn readable<T>(outcome: JavaResult<T>) -> Result<T> {
    outcome.map_err(|error| {
        let trace = error.to_string();
        let cause = trace.rsplit("Caused by: ").next().unwrap_or(&trace);
        Error::new(cause.split("\n\tat ").next().unwrap_or(cause).trim())
    })
}
