# docker compose up --build runs examples/taxi as separate services. See docs/deploy.md.

x-container: &container
  restart: unless-stopped
  stop_grace_period: 20s
  mem_limit: 2g
  cap_drop: [ALL]

x-probe: &probe
  interval: 10s
  timeout: 10s
  start_period: 2m

x-service: &service
  <<: *container
  expose: ["8080"]
  volumes:
    - ./examples/taxi:/pipeline:ro
    - state:/state
  healthcheck:
    <<: *probe
    test: [CMD, bash, /app/probe, "8080", /ready]

# Nothing has depends_on: each service waits for what it needs.
services:
  kafka:
    <<: *container
    build: {context: ., args: {IMAGE: broker}}
    command:
      - broker
      - --state=/state
      - --host=0.0.0.0
      - --port=9092
      - --advertise=kafka
      - --log-format=json
      # A second listener, for clients on the host.
      - --property=listeners=CLIENT://0.0.0.0:9092,HOST://0.0.0.0:29092,CONTROLLER://127.0.0.1:9093
      - --property=advertised.listeners=CLIENT://kafka:9092,HOST://127.0.0.1:29092
      - --property=listener.security.protocol.map=CLIENT:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      - --property=controller.quorum.voters=1@127.0.0.1:9093
    ports: ["127.0.0.1:29092:29092"]
    expose: ["9092", "9093"]
    volumes:
      - kafka:/state
    healthcheck:
      <<: *probe
      test: [CMD, bash, /app/probe, "9092"]

  registry:
    <<: *container
    build: {context: ., args: {IMAGE: registry}}
    command: registry --bootstrap=kafka:9092 --host=0.0.0.0 --port=8081 --log-format=json
    ports: ["127.0.0.1:8081:8081"]
    healthcheck:
      <<: *probe
      test: [CMD, bash, /app/probe, "8081", /ready]

  file-watcher:
    <<: *service
    build: {context: ., args: {IMAGE: file-watcher}}
    command: >-
      run /pipeline/pipeline.yaml --env=docker --only=file-watcher
      --http-host=0.0.0.0 --http-port=8080 --log-format=json

  bronze:
    <<: *service
    build: {context: ., args: {IMAGE: bronze}}
    command: >-
      run /pipeline/pipeline.yaml --env=docker --only=bronze
      --http-host=0.0.0.0 --http-port=8080 --log-format=json

  silver:
    <<: *service
    build: {context: ., args: {IMAGE: silver}}
    command: >-
      run /pipeline/pipeline.yaml --env=docker --only=silver
      --http-host=0.0.0.0 --http-port=8080 --log-format=json

  gold:
    <<: *service
    build: {context: ., args: {IMAGE: gold}}
    command: >-
      run /pipeline/pipeline.yaml --env=docker --only=gold
      --http-host=0.0.0.0 --http-port=8080 --log-format=json

  delta-sink:
    <<: *service
    build: {context: ., args: {IMAGE: delta-sink}}
    command: >-
      run /pipeline/pipeline.yaml --env=docker --only=delta-sink
      --http-host=0.0.0.0 --http-port=8080 --log-format=json
    volumes:
      - ./examples/taxi:/pipeline:ro
      - state:/state
      - lake:/lake

  dashboard:
    <<: *container
    build: {context: ., args: {IMAGE: dashboard}}
    command: dashboard /pipeline/pipeline.yaml --env=docker --host=0.0.0.0 --port=4040
    environment:
      MEDALLION_DASHBOARD_TOKEN: ${MEDALLION_DASHBOARD_TOKEN:-taxi-example}
    ports: ["127.0.0.1:4040:4040"]
    volumes:
      - ./examples/taxi:/pipeline:ro
      - lake:/lake:ro
    healthcheck:
      <<: *probe
      test: [CMD, bash, /app/probe, "4040", /ready]

volumes:
  kafka:
  state:
  lake:
