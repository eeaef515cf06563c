<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.medallion</groupId>
    <artifactId>images</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>medallion-broker</artifactId>

  <dependencies>
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>embedded</artifactId>
    </dependency>
  </dependencies>
</project>
