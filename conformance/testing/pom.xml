<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.medallion</groupId>
    <artifactId>medallion</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>testing</artifactId>
  <description>Drivers and a broker for the other modules' tests. Never shipped.</description>

  <dependencies>
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>embedded</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka-streams-test-utils</artifactId>
    </dependency>
  </dependencies>
</project>
