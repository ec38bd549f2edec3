-- +goose Up
-- An assessment is withdrawn when a void turns its portfolio's clock back to before it.
ALTER TABLE assessments ADD COLUMN withdrawn boolean NOT NULL DEFAULT false;

UPDATE assessments a SET withdrawn = true
FROM estimates e JOIN assessments latest ON latest.id = e.assessment
WHERE a.portfolio = e.portfolio AND a.as_of > latest.as_of;

CREATE VIEW standing_assessments AS SELECT id, portfolio, as_of, made_at, brief, body FROM assessments WHERE NOT withdrawn;
