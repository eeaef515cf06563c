<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.medallion</groupId>
    <artifactId>medallion</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>gold-service</artifactId>
  <description>Joins and aggregates rows incrementally.</description>

  <dependencies>
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>operators</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>testing</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
