/** openCypher's path patterns inside whole statements, translated to calls of the plugin's procedures. */
package org.cfpq.neo4j.cypher;
