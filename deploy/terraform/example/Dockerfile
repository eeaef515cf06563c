# The pipeline's own image. Also copy what its file names, such as .sql files and JDBC drivers.
ARG BASE=medallion-all
FROM ${BASE}
COPY --chown=65534:65534 pipeline.yaml /pipeline/
