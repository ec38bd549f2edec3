# Prometheus as docker-compose.yml runs it. After a change: docker compose restart prometheus
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - prometheus-rules.yml

alerting:
  alertmanagers:
    - static_configs:
        - targets: ["alertmanager:9093"]

scrape_configs:
  - job_name: ruinwatch
    authorization:
      credentials_file: /run/secrets/read_token
    static_configs:
      - targets: ["monitor:8080", "ingest:8080"]
