-- The log of record. Everything in the later files can be rebuilt from it.

-- +goose Up
CREATE TABLE portfolios (
    id          integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    name        text COLLATE "C" NOT NULL UNIQUE,
    -- Goes up with each batch that adds events. The events up to a version never change,
    -- so a reader gets a steady view of the log by naming one, with no lock.
    version     bigint NOT NULL DEFAULT 0,
    events      bigint NOT NULL DEFAULT 0,
    received_at timestamptz NOT NULL DEFAULT now(),
    bulk_at     timestamptz NOT NULL DEFAULT '-infinity' -- when many events last came at once
) WITH (fillfactor = 50);

CREATE TYPE event_type AS ENUM ('claim', 'premium', 'premium_rate', 'capital', 'tick', 'void');

-- Rows are only ever added. There is no foreign key, which would cost a lookup a row.
CREATE TABLE events (
    time      timestamptz,
    version   bigint NOT NULL,
    portfolio integer NOT NULL,
    type      event_type NOT NULL,
    id        text COLLATE "C" NOT NULL,
    amount    numeric NOT NULL,
    ref       text COLLATE "C",
    until     timestamptz,
    PRIMARY KEY (portfolio, id)
);
CREATE INDEX events_by_time ON events (portfolio, time, version);
CREATE INDEX events_by_until ON events (portfolio, until) WHERE until > time;
CREATE INDEX claims_by_ref ON events (portfolio, ref) WHERE type = 'claim' AND ref IS NOT NULL;
CREATE INDEX voids_by_ref ON events (portfolio, ref, version) WHERE type = 'void';

-- The events that count at a version of a portfolio's log. OFFSET 0 keeps the look for a
-- void a probe of an index for each row, whatever the planner believes about the table.
-- +goose StatementBegin
CREATE FUNCTION standing_events(of_portfolio integer, at_version bigint) RETURNS SETOF events
LANGUAGE sql STABLE AS $$
    SELECT * FROM events e
    WHERE e.portfolio = of_portfolio AND e.version <= at_version AND e.type <> 'void'
      AND NOT EXISTS (
          SELECT FROM events v
          WHERE v.type = 'void' AND v.portfolio = of_portfolio AND v.ref = e.id AND v.version <= at_version
          OFFSET 0)
$$;
-- +goose StatementEnd

CREATE TABLE rejects (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    digest      bytea NOT NULL UNIQUE, -- so that a repeat, or a redelivery, is kept once
    portfolio   text COLLATE "C" NOT NULL,
    reason      text NOT NULL,
    raw         bytea NOT NULL, -- text cannot hold a NUL or invalid UTF-8
    received_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX rejects_by_portfolio ON rejects (portfolio, id);
CREATE INDEX rejects_by_time ON rejects (received_at);
