/** The Neo4j plugin: arguments, reading the store, and rows. The procedures are its only stable interface. */
package org.cfpq.neo4j;
