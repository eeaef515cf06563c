/**
 * The commands, one class each. Results go to standard output and all else to standard error. A
 * command returns its {@link dev.medallion.cli.Exit} status, or throws a {@link
 * dev.medallion.schemas.MedallionException} whose message is shown.
 */
package dev.medallion.cli;
