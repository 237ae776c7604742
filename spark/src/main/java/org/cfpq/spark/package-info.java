/** Context-free path queries on Apache Spark. {@link org.cfpq.spark.Cfpq} and the format {@code cfpq} are all that is public. */
package org.cfpq.spark;
