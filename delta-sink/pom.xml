<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.medallion</groupId>
    <artifactId>medallion</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>delta-sink</artifactId>
  <description>Writes topics into Delta tables, and recomputes SQL tables.</description>

  <dependencies>
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>lake</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>jdbc-export</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>testing</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
