# The monitor's settings under docker-compose.yml. After a change: docker compose restart monitor
# With no `rules` here, the default rules apply.
defaults:
  law: auto
  horizons: [3mo, 1y, 5y]
