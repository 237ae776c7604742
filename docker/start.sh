# Sourced by the entry point of Neo4j's image, just before it starts the server.
# shellcheck shell=sh disable=SC2154

# The image would use a folder mounted at /plugins in place of its own, which holds our jar. So its jars are linked in.
mounted=${CFPQ_MOUNTED_PLUGINS:-/plugins}
find "$NEO4J_HOME/plugins" -maxdepth 1 -type l -lname "$mounted/*" -delete
for jar in "$mounted"/*.jar; do
    if [ -f "$jar" ] && [ ! -e "$NEO4J_HOME/plugins/${jar##*/}" ]; then
        ln -s "$jar" "$NEO4J_HOME/plugins/"
    fi
done

# NEO4J_AUTH cannot hold a password with a slash. Once the database has users, this changes nothing.
if [ -n "${CFPQ_BOLT_PASSWORD:-}" ]; then
    # shellcheck disable=SC2086 # The command is several words.
    $neo4j_admin_cmd dbms set-initial-password -- "$CFPQ_BOLT_PASSWORD"
fi
