-- The levels of surplus that an assessment leaves for the ledger to watch.

-- +goose Up
-- Whoever changes the alerts on a portfolio's assessments locks its row here.
CREATE TABLE levels (
    portfolio  integer PRIMARY KEY REFERENCES portfolios,
    generation bigint NOT NULL,
    levels     json NOT NULL,
    raised     bigint NOT NULL DEFAULT 0 -- the version of the log at which the ledger last raised such an alert
) WITH (fillfactor = 50);
