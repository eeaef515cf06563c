# docker build --build-arg IMAGE=silver -t medallion-silver .
# IMAGE is a folder of packaging/images/, whose pom.xml decides which jars go in.
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.m2,sharing=locked \
    mvn -B -q -Dquick -Dmaven.test.skip -pl "$(ls -d packaging/images/*/pom.xml | xargs dirname | paste -sd ,)" -am package \
    && packaging/images/gather /images

FROM eclipse-temurin:17-jre
ARG IMAGE=all
COPY packaging/images/root/app /app
COPY --from=build /images/${IMAGE} /app/libs
# A new volume takes the owner of its folder.
RUN install -d -o 65534 -g 65534 /state /lake
USER 65534:65534
ENV MALLOC_ARENA_MAX=2 MALLOC_MMAP_THRESHOLD_=8388608 MALLOC_TRIM_THRESHOLD_=33554432
ENTRYPOINT ["java", "@/app/jvm.options", "-cp", "/app/libs/*", "dev.medallion.cli.Medallion"]
