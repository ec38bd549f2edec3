version: "2"

run:
  timeout: 10m
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - gocritic
    - misspell
    - nolintlint
    - revive
    - unconvert
    - usestdlibvars
  settings:
    depguard:
      rules:
        core:
          files:
            - "**/internal/alert/**"
            - "**/internal/backtest/**"
            - "**/internal/estimators/**"
            - "**/internal/event/**"
            - "**/internal/surplus/**"
            - "**/internal/book/**"
            - "**/internal/notice/**"
            - "**/internal/human/**"
            - "**/internal/years/**"
            - "!**/internal/backtest/report/**"
            - "!$test"
          deny:
            - {pkg: net, desc: the core reads no network}
            - {pkg: os, desc: the core reads no file or environment}
            - {pkg: syscall, desc: the core calls no operating system}
            - {pkg: crypto/rand, desc: the core's random numbers come from a seed}
            - {pkg: database, desc: the core reads no database}
            - {pkg: github.com/jackc, desc: the core reads no database}
            - {pkg: github.com/nats-io, desc: the core reads no stream}
            - {pkg: github.com/prometheus, desc: the services export the metrics}
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    paths:
      - node_modules

formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - github.com/ruinwatch/ruinwatch
  exclusions:
    paths:
      - node_modules

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
