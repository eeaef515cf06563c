# docker build --build-arg IMAGE=silver -t medallion-silver .
# IMAGE is a folder of packaging/images/, whose pom.xml decides which jars go in.
ARG BUILD_BASE=maven:3.9-eclipse-temurin-17
ARG RUNTIME_BASE=eclipse-temurin:17-jre

FROM ${BUILD_BASE} AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.m2,sharing=locked \
    mvn -B -q -Dquick -Dmaven.test.skip -pl "$(ls -d packaging/images/*/pom.xml | xargs dirname | paste -sd ,)" -am package \
    && packaging/images/gather /images

FROM ${RUNTIME_BASE}
# A new volume takes the owner of its folder.
RUN install -d -o 65534 -g 65534 /state /lake
# The checkout's own modes may let only its owner read.
COPY --chmod=755 packaging/images/root/app /app
USER 65534:65534
ENV MALLOC_ARENA_MAX=2 MALLOC_MMAP_THRESHOLD_=8388608 MALLOC_TRIM_THRESHOLD_=33554432
ENTRYPOINT ["java", "@/app/jvm.options", "-cp", "/app/libs/*", "dev.medallion.cli.Medallion"]
# Last, so that the images share every layer above.
ARG IMAGE=all
COPY --from=build /images/${IMAGE} /app/libs
