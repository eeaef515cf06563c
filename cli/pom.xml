<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.medallion</groupId>
    <artifactId>medallion</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>cli</artifactId>
  <description>The commands, which wire the other modules together.</description>

  <dependencies>
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>embedded</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>file-watcher</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>bronze-service</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>silver-service</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>gold-service</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>delta-sink</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>dashboard</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.medallion</groupId>
      <artifactId>object-stores</artifactId>
      <scope>runtime</scope>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>me.tongfei</groupId>
      <artifactId>progressbar</artifactId>
    </dependency>
    <dependency>
      <groupId>ch.qos.logback</groupId>
      <artifactId>logback-classic</artifactId>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
