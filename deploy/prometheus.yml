# Scrapes a monitor on this machine, and evaluates the example rules:
#
#   prometheus --config.file=deploy/prometheus.yml --web.listen-address=127.0.0.1:9090
#
# To be told of what fires, add an `alerting` section that names your Alertmanagers.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - prometheus-rules.yml

scrape_configs:
  - job_name: ruinwatch
    static_configs:
      # List every monitor, and every `ingest serve` that has --listen.
      - targets: ["127.0.0.1:8080"]
