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
    - forbidigo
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
            - "**/internal/{alert,judge}/**"
            - "**/internal/backtest/**"
            - "**/internal/estimators/**"
            - "**/internal/event/**"
            - "**/internal/{reinsurance,surplus}/**"
            - "**/internal/book/**"
            - "**/internal/notice/**"
            - "**/internal/history/**"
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
        # The layers, from the lowest. A "$" ends an exact path.
        ledger:
          list-mode: lax
          files:
            - "**/internal/{years,human,event,reinsurance,surplus,alert,book,history}/**"
            - "!$test"
          allow:
            - github.com/ruinwatch/ruinwatch/internal/years
            - github.com/ruinwatch/ruinwatch/internal/human
            - github.com/ruinwatch/ruinwatch/internal/event$
            - github.com/ruinwatch/ruinwatch/internal/reinsurance
            - github.com/ruinwatch/ruinwatch/internal/surplus
            - github.com/ruinwatch/ruinwatch/internal/alert
            - github.com/ruinwatch/ruinwatch/internal/book
          deny:
            - {pkg: github.com/ruinwatch/ruinwatch/internal, desc: the log and the ledger lie under all else}
        laws:
          list-mode: lax
          files:
            - "**/internal/estimators/{root,figure,tail,law}/**"
            - "!$test"
          allow:
            - github.com/ruinwatch/ruinwatch/internal/years
            - github.com/ruinwatch/ruinwatch/internal/human
            - github.com/ruinwatch/ruinwatch/internal/estimators/root
            - github.com/ruinwatch/ruinwatch/internal/estimators/tail
          deny:
            - {pkg: github.com/ruinwatch/ruinwatch/internal, desc: these lie under the fits and the solvers}
        # Every package under estimators that no other rule names.
        solvers:
          list-mode: lax
          files:
            - "**/internal/estimators/*/**"
            - "!**/internal/estimators/{model,engine,experience,uncertainty,scenario}/**"
            - "!$test"
          deny:
            - {pkg: github.com/ruinwatch/ruinwatch/internal/estimators/model, desc: a solver knows no model or engine}
            - {pkg: github.com/ruinwatch/ruinwatch/internal/estimators/engine, desc: a solver knows no model or engine}
            - {pkg: github.com/ruinwatch/ruinwatch/internal/estimators/experience, desc: a solver knows no model or engine}
            - {pkg: github.com/ruinwatch/ruinwatch/internal/estimators/uncertainty, desc: a solver knows no model or engine}
        model:
          list-mode: lax
          files:
            - "**/internal/estimators/model/**"
            - "!$test"
          deny:
            - {pkg: github.com/ruinwatch/ruinwatch/internal/estimators/engine, desc: a model lies under the engines}
            - {pkg: github.com/ruinwatch/ruinwatch/internal/estimators/experience, desc: a model lies under the engines}
        parts:
          list-mode: lax
          files:
            - "**/internal/estimators/*/**"
            - "!**/internal/estimators/scenario/**"
            - "!$test"
          deny:
            - {pkg: github.com/ruinwatch/ruinwatch/internal/estimators$, desc: the assessment lies over its parts}
            - {pkg: github.com/ruinwatch/ruinwatch/internal/estimators/scenario, desc: the assessment lies over its parts}
        estimators:
          list-mode: lax
          files:
            - "**/internal/estimators/*.go"
            - "!$test"
          deny:
            - {pkg: github.com/ruinwatch/ruinwatch/internal/estimators/scenario, desc: scenarios lie over the assessment}
        mathematics:
          list-mode: lax
          files:
            - "**/internal/estimators/**"
            - "!$test"
          allow:
            - github.com/ruinwatch/ruinwatch/internal/years
            - github.com/ruinwatch/ruinwatch/internal/human
            - github.com/ruinwatch/ruinwatch/internal/event$
            - github.com/ruinwatch/ruinwatch/internal/reinsurance
            - github.com/ruinwatch/ruinwatch/internal/surplus
            - github.com/ruinwatch/ruinwatch/internal/history
            - github.com/ruinwatch/ruinwatch/internal/reinsurance
            - github.com/ruinwatch/ruinwatch/internal/estimators
          deny:
            - {pkg: github.com/ruinwatch/ruinwatch/internal, desc: the estimators know only the log and the ledger}
        notice:
          list-mode: lax
          files:
            - "**/internal/{notice,judge}/**"
            - "!$test"
          allow:
            - github.com/ruinwatch/ruinwatch/internal/years
            - github.com/ruinwatch/ruinwatch/internal/human
            - github.com/ruinwatch/ruinwatch/internal/event$
            - github.com/ruinwatch/ruinwatch/internal/alert
            - github.com/ruinwatch/ruinwatch/internal/estimators
          deny:
            - {pkg: github.com/ruinwatch/ruinwatch/internal, desc: a notice or a judgement knows only alerts and assessments}
        backtest:
          list-mode: lax
          files:
            - "**/internal/backtest/**"
            - "!**/internal/backtest/report/**"
            - "!$test"
          allow:
            - github.com/ruinwatch/ruinwatch/internal/years
            - github.com/ruinwatch/ruinwatch/internal/human
            - github.com/ruinwatch/ruinwatch/internal/event$
            - github.com/ruinwatch/ruinwatch/internal/reinsurance
            - github.com/ruinwatch/ruinwatch/internal/surplus
            - github.com/ruinwatch/ruinwatch/internal/alert
            - github.com/ruinwatch/ruinwatch/internal/book
            - github.com/ruinwatch/ruinwatch/internal/history
            - github.com/ruinwatch/ruinwatch/internal/estimators
            - github.com/ruinwatch/ruinwatch/internal/notice
            - github.com/ruinwatch/ruinwatch/internal/judge
            - github.com/ruinwatch/ruinwatch/internal/backtest/honesty
          deny:
            - {pkg: github.com/ruinwatch/ruinwatch/internal, desc: the core imports nothing from outside it}
        adapters:
          list-mode: lax
          files:
            - "**/internal/{access,charset,eventfile,local,metrics,postgres,receiver,report,settings,sheet,stream}/**"
            - "!$test"
          deny:
            - {pkg: github.com/ruinwatch/ruinwatch/internal/backtest, desc: an adapter knows no driver}
            - {pkg: github.com/ruinwatch/ruinwatch/internal/ingest, desc: an adapter knows no driver}
            - {pkg: github.com/ruinwatch/ruinwatch/internal/worker, desc: an adapter knows no driver}
            - {pkg: github.com/ruinwatch/ruinwatch/internal/verify, desc: an adapter knows no driver}
            - {pkg: github.com/ruinwatch/ruinwatch/internal/web, desc: an adapter knows no driver}
        web:
          list-mode: lax
          files:
            - "**/internal/web/**"
            - "!$test"
          deny:
            - {pkg: github.com/ruinwatch/ruinwatch/internal/backtest, desc: the server reads only what is stored}
            - {pkg: github.com/ruinwatch/ruinwatch/internal/report, desc: the server reads only what is stored}
            - {pkg: github.com/ruinwatch/ruinwatch/internal/worker, desc: the server reads only what is stored}
            - {pkg: github.com/ruinwatch/ruinwatch/internal/verify, desc: the server reads only what is stored}
        drivers:
          list-mode: lax
          files:
            - "**/internal/{board,ingest,upload,worker}/**"
            - "!$test"
          deny:
            - {pkg: github.com/ruinwatch/ruinwatch/internal/backtest, desc: a driver knows none of its readers}
            - {pkg: github.com/ruinwatch/ruinwatch/internal/report, desc: a driver knows none of its readers}
            - {pkg: github.com/ruinwatch/ruinwatch/internal/verify, desc: a driver knows none of its readers}
            - {pkg: github.com/ruinwatch/ruinwatch/internal/web, desc: a driver knows none of its readers}
        wiring:
          list-mode: lax
          files:
            - "**/internal/**"
            - "!**/internal/{command,demo,service,testrig}/**"
            - "!$test"
          deny:
            - {pkg: github.com/ruinwatch/ruinwatch/internal/command, desc: wiring and test rigs lie over all else}
            - {pkg: github.com/ruinwatch/ruinwatch/internal/demo, desc: wiring and test rigs lie over all else}
            - {pkg: github.com/ruinwatch/ruinwatch/internal/service, desc: wiring and test rigs lie over all else}
            - {pkg: github.com/ruinwatch/ruinwatch/internal/testrig, desc: wiring and test rigs lie over all else}
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^time\.(Now|Since|Until|Sleep|After|AfterFunc|Tick|NewTicker|NewTimer)$
          msg: the core reads no clock; take the time as an argument
        - pattern: ^context\.With(Timeout|Deadline)(Cause)?$
          msg: the core reads no clock; bound the work by a count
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
    rules:
      - linters: [forbidigo]
        path-except: ^internal/(alert|backtest|book|estimators|event|history|human|judge|notice|reinsurance|surplus|years)/
      - linters: [forbidigo]
        path: _test\.go$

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
