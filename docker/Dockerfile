# Build from the repository's root: docker build -f docker/Dockerfile .
ARG NEO4J_VERSION=5.26.30

FROM rust:1-bookworm AS build
RUN apt-get update \
    && apt-get install --yes --no-install-recommends maven openjdk-17-jdk-headless python3-venv \
    && rm -rf /var/lib/apt/lists/*
WORKDIR /cfpq
COPY . .
# The tools link for glibc 2.28, so the library does not depend on the system that Neo4j's image is based on.
RUN make tools jar

FROM neo4j:${NEO4J_VERSION}
COPY --from=build --chown=neo4j:neo4j /cfpq/dist/cfpq-neo4j.jar /var/lib/neo4j/plugins/
COPY docker/start.sh /startup/cfpq.sh
ENV EXTENSION_SCRIPT=/startup/cfpq.sh \
    NEO4J_server_directories_plugins=/var/lib/neo4j/plugins
