# Neo4j with the plugin, reachable from this machine alone:
#   CFPQ_BOLT_PASSWORD=... docker compose -f docker/compose.yaml up --build
name: cfpq

services:
  neo4j:
    build:
      context: ..
      dockerfile: docker/Dockerfile
      args:
        NEO4J_VERSION: ${NEO4J_VERSION:-5.26.30}
    ports:
      - "127.0.0.1:${CFPQ_BOLT_PORT:-7687}:7687"
      - "127.0.0.1:${CFPQ_HTTP_PORT:-7474}:7474"
    environment:
      CFPQ_BOLT_PASSWORD: ${CFPQ_BOLT_PASSWORD:?choose a password of at least 8 characters}
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      # From 2026.05 on, discovery broadcasts to the network. Earlier releases do not know its keys, and would not start.
      NEO4J_server_fleet__discovery_enabled: "false"
      NEO4J_dbms_fleet__manager_enabled: "false"
      NEO4J_server_config_strict__validation_enabled: "false"
    volumes:
      - data:/data
    healthcheck:
      test: ["CMD-SHELL", "cypher-shell -u neo4j --password=\"$$CFPQ_BOLT_PASSWORD\" 'RETURN cfpq.version()'"]
      interval: 5s
      timeout: 20s
      retries: 40

volumes:
  data:
