@echo off
rem Runs Medallion from an unpacked package. Kafka does not support its broker on Windows: prefer WSL.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
"%JAVA%" -Xmx1g -XX:+UseSerialGC -Dfile.encoding=UTF-8 --enable-native-access=ALL-UNNAMED -Dsun.misc.unsafe.memory.access=allow %MEDALLION_JAVA_OPTS% -cp "%~dp0..\lib\*" dev.medallion.cli.Medallion %*
exit /b %ERRORLEVEL%
