/** Drives the native engine over any graph. Internal: it changes with the plugin that it is packed with. */
package org.cfpq.bridge;
