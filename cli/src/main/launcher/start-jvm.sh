# Sourced by both launchers, with the user's arguments. Needs MEDALLION_CLASSPATH, and
# MEDALLION_BUILD: a file that is renewed whenever the jars are.
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
options=(-Xmx1g -XX:+UseSerialGC -XX:-UsePerfData -Dfile.encoding=UTF-8 -XX:TieredStopAtLevel=1)
read -r -a own <<<"${MEDALLION_JAVA_OPTS:-}"
exec "$java" "${options[@]}" ${own[@]+"${own[@]}"} -cp "$MEDALLION_CLASSPATH" dev.medallion.cli.Medallion "$@"
