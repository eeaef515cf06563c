/** What the small HTTP servers of the services share. */
package dev.medallion.runtime.http;
