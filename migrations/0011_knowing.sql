-- +goose Up

-- What a built-in alert found, in words.
ALTER TABLE alerts ADD COLUMN reason text NOT NULL DEFAULT '';

-- The clock at which the feed last paused. What happened since is news, however long ago that was. It is null during a first load.
ALTER TABLE ledgers ADD COLUMN news_from timestamptz;

-- Ledgers are folded again under the rule on silent claims.
UPDATE settings SET generation = generation + 1;
