# The second release. The test puts a server of its own in place of receiver.invalid.
url: https://dashboard.invalid/
defaults:
  law: exponential
  window: 2y
  rate_window: 1y
  horizons: [3mo, 1y]
  target: 0.01
  silence: 30d
  forecast: {tail_shape: 0.3, tail_shape_error: 0.1, largest_loss: 100000, storms: coded}
portfolios:
  fire: {description: Commercial fire, law: auto, window: all, above: 5, limit: 100, floor: 100, scenarios: {storm: {loss: 500}, dearer: {size_factor: 1.1}}}
  motor:
    currency: DKK
    horizons: [3mo]
    silence: off
    reinsurance:
      - {layer: 30xs60, reinstatements: 2, price: 50}
      - {share: 0.7, commission: 0.25, from: 2016-01-01}
      - {stop_loss: 200xs400, price: 20, until: 2017-01-01}
  marine: {currency: DKK, interest: 0.03, horizons: [3mo]}
  crop: {reporting: 3mo, inflation: 0.04, horizons: [6mo]}
groups:
  company: {members: [motor, marine], currency: DKK}
rules:
  - {name: insolvent, measure: surplus, below: 0, severity: critical}
  - {name: low, measure: surplus, below: 200, clear: 500, for: 5d, severity: info}
  - {name: ruin, measure: forecast.ruin, horizon: 1y, above: 0.005, clear: 0.003, min_claims: 20, portfolios: [fire]}
  - {name: storm, measure: scenarios.storm.solvency_ratio, below: 1, portfolios: [fire]}
  - {name: cover, measure: reinsurance.cover_left, below: 30, portfolios: [motor]}
watchdog: {rejects: 1h, lag: 10min}
receivers:
  - {name: pager, alertmanager: "http://receiver.invalid", match: {severity: [critical]}}
  - {name: desk, webhook: "http://receiver.invalid/hook", secret_env: HOOK_SECRET}
  - {nats: ruinwatch.alerts}
