package dev.medallion.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.sun.net.httpserver.HttpServer;
import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.File;
import java.nio.file.Files;
import java.security.MessageDigest;
import org.junit.jupiter.api.Test;

/** Jobs that one class does for all the others. */
class SingleMechanismsTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("dev.medallion");

  @Test
  void oneClassServesHttp() {
    only("WebServer", HttpServer.class, "create");
  }

  @Test
  void oneClassMakesTemporaryFiles() {
    only("TempFolder", Files.class, "createTempFile|createTempDirectory");
    only("TempFolder", File.class, "createTempFile");
  }

  /** HashFunctions holds md5, sha1 and sha2 for users' expressions. */
  @Test
  void oneClassMakesDigests() {
    only("Sha256|HashFunctions", MessageDigest.class, "getInstance");
  }

  @Test
  void oneClassSleeps() {
    only("Waiting", Thread.class, "sleep");
  }

  /** Both names are regular expressions. */
  private static void only(String callers, Class<?> owner, String methods) {
    DescribedPredicate<JavaAccess<?>> guarded =
        DescribedPredicate.describe(
            owner.getSimpleName() + "." + methods,
            access ->
                access.getTargetOwner().isAssignableTo(owner) && access.getName().matches(methods));
    noClasses()
        .that()
        .haveNameNotMatching(".*\\.(" + callers + ")")
        .should()
        .accessTargetWhere(guarded)
        .check(CLASSES);
  }
}
