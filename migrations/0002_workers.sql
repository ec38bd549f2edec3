-- What the workers derive from the log, and how they share the work.

-- +goose Up
-- The settings that were loaded last. Every worker follows them, so that no two disagree.
CREATE TABLE settings (
    generation bigint NOT NULL,
    source     bytea NOT NULL
);
INSERT INTO settings VALUES (1, '');

-- What each version of a log touched. A row goes once it has been assessed.
CREATE TABLE changes (
    portfolio integer NOT NULL,
    version   bigint NOT NULL,
    earliest  timestamptz, -- what was derived up to this time still holds, but for new events at it
    voided    text[] COLLATE "C",
    made_at   timestamptz NOT NULL DEFAULT clock_timestamp(),
    PRIMARY KEY (portfolio, version)
);

-- A worker claims a portfolio by locking its row here.
CREATE TABLE ledgers (
    portfolio  integer PRIMARY KEY REFERENCES portfolios,
    version    bigint NOT NULL DEFAULT 0,
    generation bigint NOT NULL DEFAULT 0,
    events     bigint NOT NULL DEFAULT 0,
    clock      timestamptz,
    rules_key  text NOT NULL DEFAULT '',
    state      bytea,
    retry_at   timestamptz NOT NULL DEFAULT '-infinity', -- after a failure
    updated_at timestamptz NOT NULL DEFAULT '-infinity'
) WITH (fillfactor = 50);

CREATE TABLE checkpoints (
    portfolio integer NOT NULL,
    at        timestamptz NOT NULL,
    version   bigint NOT NULL,
    low_at    timestamptz NOT NULL,
    low       double precision NOT NULL,
    high_at   timestamptz NOT NULL,
    high      double precision NOT NULL,
    state     bytea NOT NULL,
    PRIMARY KEY (portfolio, at)
);

CREATE TABLE assessments (
    id        bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    portfolio integer NOT NULL,
    as_of     timestamptz NOT NULL,
    made_at   timestamptz NOT NULL DEFAULT clock_timestamp(),
    thinned   smallint NOT NULL DEFAULT 0, -- how many thinnings it has outlasted
    brief     json NOT NULL, -- the headline figures, for lists and charts
    body      json NOT NULL
);
CREATE INDEX assessments_by_clock ON assessments (portfolio, as_of, id);
CREATE INDEX assessments_to_thin ON assessments (thinned, made_at) WHERE thinned < 2;

-- The same for the estimators, which follow the ledger at their own pace.
CREATE TABLE estimates (
    portfolio  integer PRIMARY KEY REFERENCES portfolios,
    version    bigint NOT NULL DEFAULT 0,
    generation bigint NOT NULL DEFAULT 0,
    events     bigint NOT NULL DEFAULT 0,
    glanced    bigint NOT NULL DEFAULT 0, -- the version at which the rules were last tried, with or without an assessment
    tally_key  text NOT NULL DEFAULT '',
    tally      bytea,
    assessment bigint,
    experience json, -- what that assessment rests on, beside the tally
    failure    text NOT NULL DEFAULT '',
    retry_at   timestamptz NOT NULL DEFAULT '-infinity',
    updated_at timestamptz NOT NULL DEFAULT '-infinity'
) WITH (fillfactor = 50);

-- And for the intervals, which follow the assessments.
CREATE TABLE intervals (
    portfolio  integer PRIMARY KEY REFERENCES portfolios,
    assessment bigint NOT NULL DEFAULT 0,
    updated_at timestamptz NOT NULL DEFAULT '-infinity'
) WITH (fillfactor = 50);

CREATE TABLE alerts (
    id        bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    portfolio integer NOT NULL, -- 0 for none
    rule      text NOT NULL,
    source    text NOT NULL, -- the worker that looks after it
    condition json NOT NULL,
    severity  text NOT NULL,
    state     text NOT NULL CHECK (state IN ('pending', 'firing', 'resolved')),
    since     timestamptz NOT NULL,
    fired_at  timestamptz,
    until     timestamptz,
    value     double precision NOT NULL,
    history   boolean NOT NULL,
    withdrawn boolean NOT NULL
);
CREATE INDEX alerts_newest ON alerts (since, id);
CREATE INDEX alerts_by_end ON alerts (portfolio, source, coalesce(until, 'infinity'));
CREATE INDEX alerts_open ON alerts (portfolio, state) WHERE state <> 'resolved';
