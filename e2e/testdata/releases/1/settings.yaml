# Every key of the first release. The test puts a server of its own in place of receiver.invalid.
url: https://dashboard.invalid/
defaults:
  law: exponential
  window: 2y
  rate_window: 1y
  horizons: [3mo, 1y]
  target: 0.01
  silence: 30d
portfolios:
  fire: {description: Commercial fire, law: auto, window: all, above: 5, limit: 100}
  motor: {arrivals: renewal, horizons: [3mo], silence: off}
  marine: {interest: 0.03, horizons: [3mo]}
  crop: {reporting: 3mo, inflation: 0.04, horizons: [6mo]}
rules:
  - {name: insolvent, measure: surplus, below: 0, severity: critical}
  - {name: low, measure: surplus, below: 200, clear: 500, for: 5d, severity: info}
  - {name: ruin, measure: ruin, horizon: 1y, above: 0.005, clear: 0.003, min_claims: 20, portfolios: [fire]}
watchdog: {rejects: 1h, lag: 10min}
receivers:
  - {name: pager, alertmanager: "http://receiver.invalid"}
  - {name: desk, webhook: "http://receiver.invalid/hook", secret_env: HOOK_SECRET}
  - {nats: ruinwatch.alerts}
