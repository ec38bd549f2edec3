# The monitor's settings under docker-compose.yml. After a change: docker compose restart monitor
# With no `rules` here, the default rules apply: on the surplus, the one-year forecast.ruin and the loading.
defaults:
  law: auto
  horizons: [3mo, 1y, 5y]

url: http://127.0.0.1:8080 # where people reach the dashboard, for the links in notices
receivers:
  - {alertmanager: "http://alertmanager:9093", name: alertmanager}
