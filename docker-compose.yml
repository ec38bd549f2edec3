# ruinwatch as separate services; see docs/install.md. Write four secrets to .env, then start it:
#
#   (umask 077; set -C; for name in POSTGRES_PASSWORD NATS_PASSWORD READ_TOKEN WRITE_TOKEN; do
#     echo "$name=$(openssl rand -hex 24)"; done >.env)
#   docker compose up --build --wait
name: ruinwatch

x-ruinwatch: &ruinwatch
  build: .
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  stop_grace_period: 30s
  depends_on:
    nats: {condition: service_healthy}
    postgres: {condition: service_healthy}
  healthcheck: &healthcheck
    test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8080/readyz"]
    interval: 5s
    timeout: 3s
    retries: 5
    start_period: 1m

x-environment: &environment
  RUINWATCH_NATS: nats://ruinwatch:${NATS_PASSWORD:?set it in .env, in letters and digits}@nats:4222
  RUINWATCH_POSTGRES: postgres://ruinwatch@postgres:5432/ruinwatch?sslmode=disable
  PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
  RUINWATCH_LISTEN: 0.0.0.0:8080 # inside the container; `ports` decides who reaches it
  RUINWATCH_READ_TOKEN: ${READ_TOKEN:?set it in .env}

services:
  nats:
    image: nats:2.15.3-alpine
    command: [--config, /etc/nats/ruinwatch.conf]
    restart: unless-stopped
    environment:
      # NATS parses the value as it does its file, so without quotes 12e4 would be a number.
      NATS_PASSWORD: '"${NATS_PASSWORD:?set it in .env, in letters and digits}"'
    ports: ["127.0.0.1:4222:4222"]
    volumes:
      - nats:/data
      - ./deploy/nats.conf:/etc/nats/ruinwatch.conf:ro
    healthcheck:
      <<: *healthcheck
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8222/healthz"]

  postgres:
    image: postgres:16.14-alpine
    restart: unless-stopped
    shm_size: 256mb
    stop_grace_period: 1m
    environment:
      POSTGRES_USER: ruinwatch
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C --data-checksums
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      <<: *healthcheck
      # Over TCP, since the image's first start runs a passing server on the socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=ruinwatch]

  ingest:
    <<: *ruinwatch
    command: [ingest, serve]
    environment: *environment

  monitor:
    <<: *ruinwatch
    command: [monitor, serve]
    environment:
      <<: *environment
      RUINWATCH_WRITE_TOKEN: ${WRITE_TOKEN:?set it in .env}
      RUINWATCH_CONFIG: /etc/ruinwatch/settings.yaml
    ports: ["127.0.0.1:8080:8080"]
    volumes:
      - ./deploy/settings.yaml:/etc/ruinwatch/settings.yaml:ro

  # Prometheus and Alertmanager hold the figures and ask for no password, so neither has a port.
  prometheus:
    image: prom/prometheus:v3.5.0
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --web.listen-address=0.0.0.0:9090
    restart: unless-stopped
    cap_drop: [ALL]
    secrets: [read_token] # Compose copies it in, so this container cannot be read_only.
    volumes:
      - prometheus:/prometheus
      - ./deploy/prometheus-compose.yml:/etc/prometheus/prometheus.yml:ro
      - ./deploy/prometheus-rules.yml:/etc/prometheus/prometheus-rules.yml:ro
    healthcheck:
      <<: *healthcheck
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:9090/-/ready"]

  alertmanager:
    image: prom/alertmanager:v0.28.1
    command:
      - --config.file=/etc/alertmanager/alertmanager.yml
      - --storage.path=/alertmanager
      - --web.listen-address=0.0.0.0:9093
      - --cluster.listen-address= # one instance needs no cluster port
    restart: unless-stopped
    cap_drop: [ALL]
    volumes:
      - alertmanager:/alertmanager
      - ./deploy/alertmanager.yml:/etc/alertmanager/alertmanager.yml:ro
    healthcheck:
      <<: *healthcheck
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:9093/-/ready"]

secrets:
  read_token: {environment: READ_TOKEN}

volumes:
  nats:
  postgres:
  prometheus:
  alertmanager:
