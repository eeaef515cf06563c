package dev.medallion.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

/** Who may use whom. docs/architecture.md gives the same table. */
class ModuleRulesTest {
  private static final String ROOT = "dev.medallion.";
  private static final Set<String> SHARED = Set.of("schemas", "pipeline", "runtime");
  private static final Set<String> WITH_LAKE = Set.of("schemas", "pipeline", "runtime", "lake");
  private static final Set<String> WITH_OPERATORS =
      Set.of("schemas", "pipeline", "runtime", "operators");
  private static final Map<String, Set<String>> MAY_USE =
      Map.ofEntries(
          Map.entry("schemas", Set.of()),
          Map.entry("pipeline", Set.of("schemas")),
          Map.entry("runtime", Set.of("schemas", "pipeline")),
          Map.entry("operators", SHARED),
          Map.entry("embedded", SHARED),
          Map.entry("stores", SHARED),
          Map.entry("watcher", SHARED),
          Map.entry("bronze", SHARED),
          Map.entry("silver", WITH_OPERATORS),
          Map.entry("gold", WITH_OPERATORS),
          Map.entry("lake", SHARED),
          Map.entry("sink", WITH_LAKE),
          Map.entry("dashboard", WITH_LAKE));
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("dev.medallion");

  private static String moduleOf(JavaClass type) {
    return type.getPackageName().substring(ROOT.length()).split("\\.", -1)[0];
  }

  @Test
  void eachModuleUsesOnlyThoseItMay() {
    Set<String> breaches = new TreeSet<>();
    for (JavaClass type : CLASSES) {
      String module = moduleOf(type);
      if (!module.equals("cli")) {
        assertThat(MAY_USE).containsKey(module);
        type.getDirectDependenciesFromSelf().stream()
            .map(dependency -> dependency.getTargetClass().getBaseComponentType())
            .filter(used -> used.getPackageName().startsWith(ROOT))
            .filter(
                used ->
                    !moduleOf(used).equals(module) && !MAY_USE.get(module).contains(moduleOf(used)))
            .forEach(used -> breaches.add(type.getName() + " uses " + used.getName()));
      }
    }
    assertThat(CLASSES.stream().map(ModuleRulesTest::moduleOf))
        .contains("watcher", "bronze", "silver", "gold", "sink");
    assertThat(breaches).isEmpty();
  }

  @Test
  void deltaStandaloneStaysBehindOneClass() {
    noClasses()
        .that()
        .haveNameNotMatching(ROOT + "lake\\.(StandaloneCommit|CondensedLog).*")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.delta..")
        .check(CLASSES);
  }

  @Test
  void kafkaStreamsInternalsStayBehindOneClass() {
    noClasses()
        .that()
        .haveNameNotMatching(ROOT + "runtime\\.host\\.CommitHook.*")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.kafka.streams..internals..")
        .check(CLASSES);
  }
}
