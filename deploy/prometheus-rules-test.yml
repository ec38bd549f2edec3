# Each rule is seen quiet, and then firing. Samples are a minute apart.
rule_files: [prometheus-rules.yml]
evaluation_interval: 1m

tests:
  - name: the pipeline
    interval: 1m
    input_series:
      - {series: 'up{job="ruinwatch", instance="a"}', values: 1x9 0x20}
      - {series: 'ruinwatch_database_up{instance="b"}', values: 1x9 0x20}
      - {series: 'ruinwatch_stream_backlog_messages{instance="b"}', values: 40x30}
      - {series: 'ruinwatch_ingest_events_total{instance="b", result="accepted"}', values: 0+100x10 1000x20}
      - {series: 'ruinwatch_receiver_waiting_seconds{instance="b", receiver="desk"}', values: 0+60x30}
      - {series: 'ruinwatch_assessment_lag_seconds{instance="b", portfolio="fire"}', values: 0+30x30}
    promql_expr_test:
      - {expr: 'ALERTS{alertstate="firing"}', eval_time: 10m, exp_samples: []}
    alert_rule_test:
      - alertname: RuinwatchDown
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: critical, job: ruinwatch, instance: a}
            exp_annotations: {summary: "ruinwatch does not answer, so nobody may be watching solvency."}
      - alertname: RuinwatchDatabaseDown
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: critical, instance: b}
            exp_annotations: {summary: "b cannot read Postgres. Events wait in the stream."}
      - alertname: RuinwatchIngestStalled
        eval_time: 21m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "40 messages wait in the stream, and none is being stored."}
      - alertname: RuinwatchReceiverDown
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: critical, receiver: desk}
            exp_annotations: {summary: "Notices for desk have waited 12m 0s."}
      - alertname: RuinwatchAssessmentLagging
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: warning, portfolio: fire}
            exp_annotations: {summary: "The figures of fire are 6m 0s behind its events."}

  - name: solvency, as two monitors give it
    interval: 1m
    input_series:
      - {series: 'up{job="ruinwatch", instance="a"}', values: 1x40}
      - {series: 'ruinwatch_surplus{instance="a", portfolio="fire"}', values: 900x19 -100x20}
      - {series: 'ruinwatch_surplus{instance="b", portfolio="fire"}', values: 900x19 -100x20}
      - {series: 'ruinwatch_forecast_one_year_capital{instance="a", portfolio="fire"}', values: 800x40}
      - {series: 'ruinwatch_forecast_one_year_capital{instance="b", portfolio="fire"}', values: 800x40}
      - {series: 'ruinwatch_forecast_surplus{instance="a", portfolio="fire"}', values: 900x19 -100x20}
      - {series: 'ruinwatch_forecast_surplus{instance="b", portfolio="fire"}', values: 900x19 -100x20}
      - {series: 'ruinwatch_forecast_ruin_probability{instance="a", portfolio="fire", horizon="5y"}', values: 0.4x40}
      - {series: 'ruinwatch_forecast_ruin_probability{instance="a", portfolio="fire", horizon="1y"}', values: 0.01x19 0.2x20}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 19m, exp_samples: []}
    alert_rule_test:
      - alertname: RuinwatchInsolvent
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical, portfolio: fire}
            exp_annotations: {summary: "The surplus of fire is below zero."}
      - alertname: RuinwatchCapitalShort
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning, portfolio: fire}
            exp_annotations: {summary: "fire needs 900 more capital to meet its one-year target."}
      - alertname: RuinwatchRuinMayBeHigh
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning, portfolio: fire}
            exp_annotations: {summary: "The chance that fire is ruined within a year is forecast at 20%."}
