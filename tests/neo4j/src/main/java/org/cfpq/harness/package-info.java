/**
 * Starts real Neo4j databases, embedded or as servers, that load the finished jar from their plugins folder.
 *
 * <p>Everything here expects the repository's root as its working directory, and the files that the Makefile builds.
 */
package org.cfpq.harness;
