# Example rules; `promtool test rules prometheus-rules-test.yml` tests them.
# Every monitor gives the same figures for a portfolio, so the rules leave out the instance and alert once.
groups:
  # What a monitor cannot say of itself.
  - name: ruinwatch-pipeline
    rules:
      - alert: RuinwatchDown
        expr: up{job="ruinwatch"} == 0 or absent(up{job="ruinwatch"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "ruinwatch does not answer, so nobody may be watching solvency."

      - alert: RuinwatchDatabaseDown
        expr: ruinwatch_database_up == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot read Postgres. Events wait in the stream."

      - alert: RuinwatchIngestStalled
        expr: max(ruinwatch_stream_backlog_messages) > 0 unless sum(rate(ruinwatch_ingest_events_total[5m])) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} messages wait in the stream, and none is being stored."

      - alert: RuinwatchReceiverDown
        expr: max by (receiver) (ruinwatch_receiver_waiting_seconds) > 600
        labels: {severity: critical}
        annotations:
          summary: "Notices for {{ $labels.receiver }} have waited {{ $value | humanizeDuration }}."

      - alert: RuinwatchAssessmentLagging
        expr: max by (portfolio) (ruinwatch_assessment_lag_seconds) > 300
        labels: {severity: warning}
        annotations:
          summary: "The figures of {{ $labels.portfolio }} are {{ $value | humanizeDuration }} behind its events."

  # These see samples, and so miss a dip between two scrapes. The monitor's own rules do not.
  - name: ruinwatch-solvency
    rules:
      - alert: RuinwatchInsolvent
        expr: min by (portfolio) (ruinwatch_surplus) < 0
        labels: {severity: critical}
        annotations:
          summary: "The surplus of {{ $labels.portfolio }} is below zero."

      - alert: RuinwatchCapitalShort
        expr: max by (portfolio) (ruinwatch_forecast_one_year_capital - ruinwatch_forecast_surplus) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.portfolio }} needs {{ $value | humanize }} more capital to meet its one-year target."

      - alert: RuinwatchRuinMayBeHigh
        expr: max by (portfolio) (ruinwatch_forecast_ruin_probability{horizon="1y"}) > 0.05
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "The chance that {{ $labels.portfolio }} is ruined within a year is forecast at {{ $value | humanizePercentage }}."
