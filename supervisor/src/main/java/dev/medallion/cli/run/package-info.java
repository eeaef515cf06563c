/**
 * The supervisor: starts the services that one process is to run, watches them, and stops them
 * cleanly. {@link dev.medallion.cli.run.Run} is the way in. It knows nothing of flags or terminals;
 * the package has {@code cli} in its name only because it was released so.
 */
package dev.medallion.cli.run;
