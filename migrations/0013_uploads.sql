-- Files that were uploaded, and portfolios that are archived.

-- +goose Up
ALTER TABLE portfolios ADD COLUMN archived boolean NOT NULL DEFAULT false;
ALTER TABLE alerts ADD COLUMN retired boolean NOT NULL DEFAULT false;

-- An upload is one version of its portfolio's log, and the events of that version belong to its source.
CREATE TABLE uploads (
    id             bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    portfolio      integer NOT NULL REFERENCES portfolios,
    version        bigint NOT NULL,
    source         text NOT NULL,
    name           text NOT NULL,
    replaces       boolean NOT NULL,
    as_of          timestamptz,
    added          bigint NOT NULL,
    changed        bigint NOT NULL,
    withdrawn      bigint NOT NULL,
    unchanged      bigint NOT NULL,
    surplus_change numeric NOT NULL,
    undone         boolean NOT NULL DEFAULT false,
    made_at        timestamptz NOT NULL DEFAULT clock_timestamp()
);
CREATE INDEX uploads_by_portfolio ON uploads (portfolio, id);

-- The other events of a source: those that were sent before a file of it held them, and those that an undo put back.
CREATE TABLE source_events (
    portfolio  integer NOT NULL,
    id         text COLLATE "C" NOT NULL,
    source     text NOT NULL,
    made_by    bigint NOT NULL, -- the upload whose undoing voids it, or 0
    adopted_by bigint NOT NULL, -- the upload whose undoing lets it go, or 0
    PRIMARY KEY (portfolio, id)
);
