# Alertmanager as docker-compose.yml runs it. After a change: docker compose restart alertmanager
route:
  receiver: desk
  group_by: [alertname, portfolio]
  group_wait: 5s # Nobody is told of an alert that resolves sooner.

receivers:
  # As it stands, this tells nobody. Give it email_configs, slack_configs, pagerduty_configs or the like.
  - name: desk
