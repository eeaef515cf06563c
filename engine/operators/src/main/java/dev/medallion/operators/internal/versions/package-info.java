/** What Latest and History share: rows become versions, and go to the task that owns their key. */
package dev.medallion.operators.internal.versions;
