# Sourced by both launchers, with the user's arguments. They set:
#   classpath   the jars
#   built       a file that is renewed whenever the jars are
#   archive     where the class-data archive may be kept
#   prepare     "yes" if this command may take the time to make that archive
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
if ! java=$(command -v "$java"); then
  echo "Medallion needs Java 17 or later. Install it, or set JAVA_HOME." >&2
  exit 1
fi

# Java reads file names by the locale, and under the C locale can open only ASCII ones.
case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
  C | POSIX) export LC_ALL=C.UTF-8 ;;
esac
# Keeps the C library from holding a pool of memory for each of the many threads.
export MALLOC_ARENA_MAX=${MALLOC_ARENA_MAX:-2}
# zstd takes megabytes for each batch. Given back to the system, they fault in again for the next.
export MALLOC_MMAP_THRESHOLD_=${MALLOC_MMAP_THRESHOLD_:-8388608}
export MALLOC_TRIM_THRESHOLD_=${MALLOC_TRIM_THRESHOLD_:-33554432}

collector=(-XX:+UseSerialGC)
options=(-XX:-UsePerfData -Xshare:auto -Xlog:disable -Dfile.encoding=UTF-8)
# Java 24 and later warn of libraries that load native code or use sun.misc.Unsafe. The second is
# the property behind --sun-misc-unsafe-memory-access, an option that Java 17 would refuse.
options+=(--enable-native-access=ALL-UNNAMED -Dsun.misc.unsafe.memory.access=allow)
case ${1:-} in
  # Kafka's start makes thousands of methods warm, and optimising those would take half of all the
  # processor time. These thresholds leave only the work that is done for each row.
  run | replay | broker)
    options+=(-Xmx1g -Xms320m -Xmn240m
      -XX:Tier3InvocationThreshold=1000 -XX:Tier3MinInvocationThreshold=500 -XX:Tier3CompileThreshold=6000
      -XX:Tier4InvocationThreshold=60000 -XX:Tier4MinInvocationThreshold=30000
      -XX:Tier4CompileThreshold=120000 -XX:Tier4BackEdgeThreshold=600000)
    # With the usual limits, one operator's code is compiled anew into each of its callers. These
    # halve the optimising compiler's work, and rows pass nearly as fast.
    options+=(-XX:InlineSmallCode=1000 -XX:FreqInlineSize=150)
    # The quick compiler's code is soon replaced or seldom run, so it too may inline less.
    options+=(-XX:C1MaxInlineSize=10 -XX:C1MaxInlineLevel=3)
    # The serial collector leaves the other cores idle while it works.
    collector=(-XX:+UseParallelGC -XX:-UseGCOverheadLimit)
    # Rows on their way to the broker outlive a young collection. Left alone, the collector gives
    # half of the young generation to survivors, and so runs half again as often.
    collector+=(-XX:MinSurvivorRatio=10 -XX:InitialSurvivorRatio=10)
    # The first use of a page is slow, above all in a virtual machine. So the young generation
    # starts small, and grows in steps for as long as there is work.
    collector+=(-XX:NewSize=48m -XX:YoungGenerationSizeSupplement=0)
    # Among a dozen busy threads, one compiler thread gets too small a share to finish early. Java
    # starts the others only when methods queue up, which matters since each method wakes them all.
    options+=(-XX:CICompilerCount=6)
    # Kafka's producer takes a lock for each byte of a record's header. Only Java 17 has this flag.
    options+=(-XX:-PrintWarnings -XX:+IgnoreUnrecognizedVMOptions -XX:+UseBiasedLocking)
    if [ -e /sys/kernel/mm/transparent_hugepage/enabled ]; then options+=(-XX:+UseTransparentHugePages); fi
    ;;
  # The rest are over before the optimising compiler would pay.
  *) options+=(-Xmx1g -XX:TieredStopAtLevel=1) ;;
esac
# Java refuses two collectors, so one that the user turns on replaces ours. A user who turns one
# off, or keeps options in a file that is not read here, can count on the serial one being set.
given=" ${MEDALLION_JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-} ${_JAVA_OPTIONS:-}"
any_collector='Use(Serial|Parallel|G1|Z|Shenandoah|Epsilon)GC'
options_file="[[:space:]][\"']?@|-XX:(VMOptionsFile|Flags)="
if [[ $given =~ -XX:[+]$any_collector ]]; then
  collector=()
elif [[ $given =~ $any_collector|$options_file ]]; then
  collector=(-XX:+UseSerialGC)
fi
options+=(${collector[@]+"${collector[@]}"})
[ -t 1 ] && terminal_out=true || terminal_out=false
[ -t 2 ] && [ "${TERM:-}" != dumb ] && terminal_err=true || terminal_err=false
options+=("-Dmedallion.terminal.out=$terminal_out" "-Dmedallion.terminal.err=$terminal_err")

# A training run lists the classes that real commands load, and Java stores them parsed and verified.
# That halves the start. If it fails, an empty archive keeps it from being tried on every start.
make_archive() {
  mkdir -p "$(dirname "$archive")" 2>/dev/null && [ -w "$(dirname "$archive")" ] || return 0
  echo "Preparing quick starts. This happens once for each build." >&2
  draft=$archive.$$
  trap 'rm -f "$draft" "$draft.classes"; exit 1' INT TERM
  {
    "$java" "${options[@]}" -XX:TieredStopAtLevel=1 "-XX:DumpLoadedClassList=$draft.classes" \
      -cp "$classpath" dev.medallion.cli.TrainingRun &&
      "$java" -Xshare:dump -XX:+UseSerialGC -Xmx1g --enable-native-access=ALL-UNNAMED \
        "-XX:SharedClassListFile=$draft.classes" "-XX:SharedArchiveFile=$draft" -cp "$classpath"
  } </dev/null >"$archive.log" 2>&1 || { rm -f "$draft" && : >"$draft"; }
  rm -f "$draft.classes"
  mv -f "$draft" "$archive"
  trap - INT TERM
}

# An archive fits only the Java that made it.
runtime=$(readlink -f "$java" 2>/dev/null || echo "$java")
archive=${archive%.jsa}-$(cksum <<<"$runtime" | cut -d ' ' -f 1).jsa

is_archived() { [ "$archive" -nt "$built" ] && [ "$archive" -nt "$java" ]; }

if [ -z "${MEDALLION_NO_ARCHIVE:-}" ]; then
  is_archived || [ "$prepare" != yes ] || make_archive
  if is_archived && [ -s "$archive" ]; then options+=("-XX:SharedArchiveFile=$archive"); fi
fi

read -r -a own <<<"${MEDALLION_JAVA_OPTS:-}"
exec "$java" "${options[@]}" ${own[@]+"${own[@]}"} -cp "$classpath" dev.medallion.cli.Medallion "$@"
