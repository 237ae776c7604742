<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.cfpq</groupId>
    <artifactId>cfpq-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>cfpq-bridge</artifactId>
  <description>The engine's native library and the Java classes that drive it. It knows nothing of Neo4j.</description>

  <properties>
    <!-- One folder a platform, such as linux-x86_64/libcfpq_jni.so. All that are there go into the jar. -->
    <cfpq.native.dir>${project.basedir}/../target/native</cfpq.native.dir>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
        <filtering>true</filtering>
      </resource>
      <resource>
        <directory>${cfpq.native.dir}</directory>
        <targetPath>org/cfpq/bridge/native</targetPath>
      </resource>
    </resources>
  </build>
</project>
