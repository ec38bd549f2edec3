-- What people did about alerts. Like the log, it cannot be rebuilt.

-- +goose Up
-- A row names its alert by more than the id, which a replay of the ledger may change.
CREATE TABLE responses (
    id        bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    alert     bigint NOT NULL,
    portfolio integer NOT NULL,
    rule      text NOT NULL,
    condition jsonb NOT NULL,
    severity  text NOT NULL,
    since     timestamptz NOT NULL,
    action    text NOT NULL CHECK (action IN ('acknowledge', 'silence', 'unsilence')),
    comment   text NOT NULL,
    until     timestamptz,
    in_force  boolean NOT NULL, -- the latest word on a silence, whose end has yet to be acted on
    made_at   timestamptz NOT NULL DEFAULT clock_timestamp()
);
CREATE INDEX responses_by_rule ON responses (portfolio, rule);
CREATE INDEX responses_in_force ON responses (until) WHERE in_force;
