<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.medallion</groupId>
    <artifactId>images</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>medallion-silver</artifactId>

  <dependencies>
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>silver-service</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka-streams</artifactId>
    </dependency>
  </dependencies>
</project>
